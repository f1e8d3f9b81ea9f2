"""The sum over facets: Bragg scattering, geometric optics and shadowing (Chen's eqs. 6 to 9).

Angles are as in `geometric_optics`, and cross-sections run (vv, hh, vh, hv). The paper tests the
model at 14 GHz, from 3 to 24 m/s.
"""

from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Complex, Real
from l2proc.physics import geometric_optics
from l2proc.physics.constants import L_BAND, radio_wavenumber
from l2proc.physics.facets.bass_fuks import bragg_wave, facet_kernel
from l2proc.physics.facets.pierson import pierson
from l2proc.physics.facets.shadowing import smith_shadowing
from l2proc.physics.waves import Spectrum

CUTOFF = 0.25  # the longest ripple's wavenumber, over the radio wave's

_BLOCK = 2**14  # facets at a time, which keeps the arrays in the processor's cache


def chen_ripples(wavenumber: Real, wind_speed: float) -> tuple[Array, Array]:
    """Pierson's spectrum over 2π, since the paper's Bragg term has 8 where theory has 16π."""
    isotropic, second = pierson(wavenumber, wind_speed)
    return isotropic / (2.0 * np.pi), second / (2.0 * np.pi)


class FacetSea(NamedTuple):
    """A sea as the model sees it."""

    wind_speed: float
    slope_x: Array  # of each facet, downwind
    slope_y: Array
    specular_variances: tuple[float, float]  # upwind and crosswind, of all slopes that mirror
    ripples: Spectrum = chen_ripples
    cutoff: float = CUTOFF


def cross_sections(
    permittivity: Complex,
    source_zenith: Real,
    view_zenith: Real,
    relative_azimuth: Real,
    sea: FacetSea,
    wind_azimuth: Real = 0.0,
    frequency: float = L_BAND,
) -> Array:
    """The whole model's σ, with the polarisations along a new first dimension."""
    angles = source_zenith, view_zenith, relative_azimuth
    bragg = bragg_cross_sections(permittivity, *angles, sea, wind_azimuth, frequency)
    specular = geometric_optics.cross_sections(
        permittivity, *angles, sea.specular_variances, wind_azimuth
    )
    return smith_shadowing(*angles, np.mean(sea.specular_variances)) * (bragg + specular)


def bragg_cross_sections(
    permittivity: Complex,
    source_zenith: Real,
    view_zenith: Real,
    relative_azimuth: Real,
    sea: FacetSea,
    wind_azimuth: Real = 0.0,
    frequency: float = L_BAND,
) -> Array:
    """The ripples' σ before shadowing: the mean over the facets."""
    cases = np.broadcast_arrays(
        permittivity, source_zenith, view_zenith, relative_azimuth, wind_azimuth
    )
    slopes = np.ravel(sea.slope_x + 1j * sea.slope_y)
    ripples = _sample_ripples(sea, frequency)
    total = np.zeros((4, cases[0].size))
    rows = max(_BLOCK // len(slopes), 1)
    for first in range(0, cases[0].size, rows):
        some = [case.flat[first : first + rows][:, None] for case in cases]
        for facets in np.split(slopes, range(_BLOCK, len(slopes), _BLOCK)):
            total[:, first : first + rows] += _sum_over_facets(some, facets, ripples)
    return total.reshape(4, *cases[0].shape) / len(slopes)


def _sample_ripples(sea: FacetSea, frequency: float) -> tuple[Array, Array, Array]:
    """The curvature at every wavenumber that can resonate, as fractions of the radio wave's."""
    wavenumbers = np.geomspace(sea.cutoff, 2.0, 200)
    return wavenumbers, *sea.ripples(wavenumbers * radio_wavenumber(frequency), sea.wind_speed)


def _sum_over_facets(case: list[Array], slopes: Array, ripples: tuple[Array, ...]) -> Array:
    permittivity, source_zenith, view_zenith, relative_azimuth, wind_azimuth = case
    turned = slopes * np.exp(1j * np.radians(wind_azimuth))
    facets = source_zenith, view_zenith, relative_azimuth, (turned.real, turned.imag)
    wavenumber, azimuth = bragg_wave(*facets)
    isotropic, second = (np.interp(wavenumber, ripples[0], b, left=0.0) for b in ripples[1:])
    curvature = isotropic + second * np.cos(2.0 * np.radians(azimuth - wind_azimuth))
    # This is 16π k⁴ W, with W = B/(2π K⁴).
    resonance = 8.0 * curvature / np.square(np.square(np.maximum(wavenumber, ripples[0][0])))
    return np.array(
        [np.vecdot(kernel, resonance) for kernel in facet_kernel(permittivity, *facets)]
    )
