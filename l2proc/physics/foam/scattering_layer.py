"""Radiative transfer in a layer of thin-film bubbles, to first order (Zhang, Yang and Kong, 29).

Light scattered twice is lost. That costs nothing at L band, where the albedo is 0.004, but about
a quarter of the brightness at 19 GHz, where it is 0.5.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import exprel

from l2proc.arrays import Array, Real
from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.foam import thin_film
from l2proc.physics.foam.thin_film import ThinFilmBubbles
from l2proc.physics.fresnel import flat_emissivity

_OPAQUE = 700.0  # an optical depth that stands for infinity
_COSINES, _STEPS = gauss_legendre(0.0, 1.0, 24)
_ZENITHS = np.degrees(np.arccos(_COSINES))
_AZIMUTHS = np.arange(7.5, 180.0, 15.0)


class ScatteringLayer:
    """The layer as seen at some incidences below 90°. Results are shaped (V and H, ...).

    Thickness is in m, and broadcasts with the incidence. Its default gives the thick limit (30).
    """

    def __init__(
        self, water: complex, bubbles: ThinFilmBubbles, frequency: float, incidence: Real
    ) -> None:
        self._water, self._incidence = water, np.asarray(incidence)
        self._secant = 1.0 / np.cos(np.radians(self._incidence))
        absorption = thin_film.absorption_coefficient(water, bubbles, frequency)
        self._extinction = absorption + thin_film.scattering_coefficient(water, bubbles, frequency)
        self._absorbed_share = absorption / self._extinction

        def share_scattered_from(zenith: Array) -> Array:
            matrix = thin_film.phase_matrix(
                water, bubbles, frequency, self._incidence[..., None, None], zenith, _AZIMUTHS
            )
            around = 2.0 * np.pi * matrix[:2, :2].sum(axis=1).mean(axis=-1)
            return around * _STEPS / self._extinction

        self._from_below = share_scattered_from(_ZENITHS[:, None])
        self._from_above = share_scattered_from(180.0 - _ZENITHS[:, None])

    def emissivity(self, thickness: Real = np.inf) -> Array:
        """The bubbles' own emission, with nothing beneath them as in the paper."""
        depth = self._optical_depth(thickness)[..., None]
        outwards, inwards = depth * self._secant[..., None], depth / _COSINES
        direct = -np.expm1(-outwards)
        both = np.exp(-np.minimum(outwards, inwards)) * exprel(-np.abs(outwards - inwards))
        upwards = _weigh(self._from_below, direct - outwards * both)
        downwards = _weigh(self._from_above, direct - self._returned(thickness))
        return self._absorbed_share * (direct[..., 0] + upwards + downwards)

    def scattered_sky(self, sky: Callable[[Array], Array], thickness: Real = np.inf) -> Array:
        """The brightness sent back from an unpolarised sky, a function of the zenith angle."""
        return _weigh(self._from_above, sky(_ZENITHS) * self._returned(thickness))

    def emissivity_on_water(self, thickness: Real) -> Array:
        """With a flat sea beneath, which shows through a thin layer and mirrors its emission."""
        own = self.emissivity(thickness)
        transmittance = np.exp(-self._optical_depth(thickness) * self._secant)
        sea = zip(own, flat_emissivity(self._water, self._incidence), strict=True)
        return own + transmittance * np.array([flat + (1.0 - flat) * foam for foam, flat in sea])

    def _optical_depth(self, thickness: Real) -> Array:
        return np.minimum(self._extinction * np.asarray(thickness), _OPAQUE)

    def _returned(self, thickness: Real) -> Array:
        """How much of the layer a ray from above can reach and leave again."""
        depth, secant = self._optical_depth(thickness)[..., None], self._secant[..., None]
        return depth * secant * exprel(-depth * (secant + 1.0 / _COSINES))


def _weigh(shares: Array, paths: Array) -> Array:
    return np.array([np.vecdot(share, paths) for share in shares])
