"""The facets of the long waves, as a radiometer sees them (the ATBD's appendices A and B).

Polarisations are h = z × k and v = h × k. Azimuths run anticlockwise, from downwind to the
direction towards the radiometer.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.geometry.polarisation import rotate_stokes
from l2proc.physics._quadrature import gauss_legendre

_REACH = 5.0  # standard deviations
_NODES_TOWARDS, _NODES_SIDEWAYS = 48, 24


class Facets(NamedTuple):
    """Facets run along the last axis. What depends on the azimuth has its axes before that."""

    weight: Array  # the share of the projected area
    along: Array  # the slope towards downwind
    across: Array
    incidence: Array  # local
    azimuth: Array  # local
    rotation: Array  # from the facet's polarisation basis to the level surface's
    mirror_zenith: Array  # of the sky that the facet mirrors; beyond 90° it mirrors the sea

    def average(self, stokes: Array) -> Array:
        """The mean of a Stokes vector, given in each facet's basis along the first axis."""
        rotated = rotate_stokes(stokes[0], stokes[1], stokes[2], self.rotation)
        return np.array([np.vecdot(self.weight, part) for part in (*rotated, stokes[3])])


def visible_facets(
    incidence: float,
    azimuth: Real,
    variances: tuple[float, float],
    density: Callable[[Array, Array, tuple[float, float]], Array],
) -> Facets:
    """A quadrature over the slopes that face the radiometer, for a density of `physics.slopes`."""
    sine, cosine = np.sin(np.radians(incidence)), np.cos(np.radians(incidence))
    reach = _REACH * np.sqrt(max(variances))
    steepest = reach if reach * sine < cosine else cosine / sine
    towards, towards_step = gauss_legendre(-reach, steepest, _NODES_TOWARDS)
    sideways, sideways_step = gauss_legendre(-reach, reach, _NODES_SIDEWAYS)
    towards, sideways = (grid.ravel() for grid in np.meshgrid(towards, sideways, indexing="ij"))
    facets = _facets(incidence, azimuth, towards, sideways)
    area = np.outer(towards_step, sideways_step).ravel() * facets.weight
    weight = area * density(facets.along, facets.across, variances)
    return facets._replace(weight=weight / weight.sum(axis=-1, keepdims=True))


def level_facet(incidence: float, azimuth: Real) -> Facets:
    """The single facet of a sea without long waves."""
    incidence = max(incidence, 1e-6)  # exactly at nadir there is no plane of incidence
    return _facets(incidence, azimuth, np.zeros(1), np.zeros(1))


def _facets(incidence: float, azimuth: Real, towards: Array, sideways: Array) -> Facets:
    """From the slopes towards the radiometer and across its view."""
    sine, cosine = np.sin(np.radians(incidence)), np.cos(np.radians(incidence))
    azimuth = np.radians(np.expand_dims(azimuth, -1))
    cos_azimuth, sin_azimuth = np.cos(azimuth), np.sin(azimuth)
    along = towards * cos_azimuth - sideways * sin_azimuth
    across = towards * sin_azimuth + sideways * cos_azimuth

    facing, leaning = cosine - towards * sine, sine + towards * cosine
    area_squared = 1.0 + towards**2 + sideways**2
    # The line of sight on the facet's own axes, whose x lies in the vertical plane of the wind.
    local_x = (sine * cos_azimuth + along * cosine) * np.sqrt(area_squared)
    local_y = leaning * sin_azimuth + sideways * (cosine * cos_azimuth - sine * along)
    return Facets(
        facing / cosine,
        along,
        across,
        np.degrees(np.arctan2(np.hypot(leaning, sideways), facing)),
        np.degrees(np.arctan2(local_y, local_x)),
        np.degrees(np.arctan2(-sideways, leaning)),
        np.degrees(np.arccos(np.clip(2.0 * facing / area_squared - cosine, -1.0, 1.0))),
    )
