"""The foam-covered sea of Zhang, Yang and Kong, with the sky that it reflects.

Azimuths and signs are those of `two_scale`. The foam is taken as opaque.
"""

from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.foam.scattering_layer import ScatteringLayer
from l2proc.physics.foam.stogryn import stogryn_coverage
from l2proc.physics.foam.thin_film import ThinFilmBubbles
from l2proc.physics.tilting import Facets, level_facet
from l2proc.physics.two_scale import Sky, Surface, TwoScaleSea
from l2proc.physics.waves import durden_vesecky
from l2proc.physics.waves.friction import PIERSON, friction_velocity, wind_at_height

# The paper's sea: Durden and Vesecky's waves with no upper cutoff, divided at a fifth of k0.
PAPER_SURFACE = Surface(
    durden_vesecky,
    lower_cutoff=0.2,
    upper_cutoff=1000.0,
    gram_charlier=True,
    modulation_strength=0.4,
)
PAPER_BUBBLES = ThinFilmBubbles()

_FOAM_INCIDENCES = np.linspace(0.0, 89.9, 46)


class Contributions(NamedTuple):
    """Brightness in K at the surface, shaped (Stokes parameter, *azimuth's shape). They add."""

    water: Array
    foam: Array


class CompositeSea:
    """Rough water and Stogryn's coverage of thin-film bubbles, at one temperature.

    The wind is given at 10 m. The coverage takes it at 19.5 m, as the paper does.
    """

    def __init__(
        self,
        permittivity: complex,
        temperature: float,
        wind_speed: float,
        frequency: float,
        sky: Sky,
        surface: Surface = PAPER_SURFACE,
        bubbles: ThinFilmBubbles = PAPER_BUBBLES,
    ) -> None:
        wind_aloft = wind_at_height(friction_velocity(wind_speed, PIERSON), 19.5, PIERSON)
        self.coverage = stogryn_coverage(wind_aloft, frequency)
        self._temperature, self._sky = temperature, sky
        self._sea = TwoScaleSea(permittivity, wind_speed, surface, frequency)
        layer = ScatteringLayer(permittivity, bubbles, frequency, _FOAM_INCIDENCES)
        self._foam = temperature * layer.emissivity() + layer.scattered_sky(sky)

    def one_scale(self, incidence: float, azimuth: Real) -> Contributions:
        """Short waves and foam on a level surface (32)."""
        return self._mix(level_facet(incidence, azimuth), self.coverage)

    def two_scale(self, incidence: float, azimuth: Real) -> Contributions:
        """The same on tilted facets, with the foam on the steepest (101, 112)."""
        facets = self._sea.facets(incidence, azimuth)
        return self._mix(facets, steepest_facets(facets, self.coverage))

    def _mix(self, facets: Facets, foam_share: Real) -> Contributions:
        water = self._sea.facet_brightness(facets, self._temperature, self._sky)
        foam = np.zeros_like(water)
        foam[0], foam[1] = (np.interp(facets.incidence, _FOAM_INCIDENCES, p) for p in self._foam)
        return Contributions(
            facets.average((1.0 - foam_share) * water), facets.average(foam_share * foam)
        )


def steepest_facets(facets: Facets, coverage: float) -> Array:
    """1 above the slope threshold that leaves `coverage` of the view, and 0 below it.

    The facets on the threshold get the fraction that makes the coverage exact.
    """
    steepness = np.hypot(facets.along, facets.across).reshape(-1, facets.weight.shape[-1])[0]
    steepness = np.round(steepness, 12)  # mirror images must tie
    steeper = facets.weight @ (steepness[:, None] > steepness)
    as_steep = facets.weight @ (steepness[:, None] == steepness)
    return np.clip((coverage - steeper) / np.maximum(as_steep, 1e-300), 0.0, 1.0)
