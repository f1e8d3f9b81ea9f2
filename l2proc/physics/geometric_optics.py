"""Scattering by a sea of tilted mirrors (the ATBD's sky glint, with its kernel corrected).

Zenith angles point from the surface to the source and to the observer. `relative_azimuth` is the
angle between those two directions, so 180° is the forward, specular side.
"""

import numpy as np

from l2proc.arrays import Complex, Real
from l2proc.compiled import jitable
from l2proc.physics._complex import power
from l2proc.physics.fresnel import reflection_coefficients

CALMEST_WIND = 1.0  # m/s; swell tilts even a windless sea
_NUDGE = 1e-12  # picks a plane of incidence in exact backscatter, where any will do


@jitable
def half_cox_munk(wind_speed: Real) -> tuple[Real, Real]:
    """Upwind and crosswind slope variances at L band: half of Cox and Munk's (1954)."""
    wind_speed = np.maximum(wind_speed, CALMEST_WIND)
    return 0.00158 * wind_speed, 0.0015 + 0.00096 * wind_speed


@jitable
def polarisation_kernel(
    permittivity: Complex, source_zenith: Real, view_zenith: Real, relative_azimuth: Real
) -> tuple[Real, Real, Real, Real]:
    """|U|² for (vv, hh, vh, hv), received polarisation first: the reflectivity of the one facet
    that mirrors the source to the observer. Kirchhoff scattering shares it.
    """
    source, view = np.radians(source_zenith), np.radians(view_zenith)
    sin_source, cos_source = np.sin(source), np.cos(source)
    sin_view, cos_view = np.sin(view), np.cos(view)
    azimuth = np.radians(relative_azimuth)
    sin_azimuth, cos_azimuth = np.sin(azimuth), np.cos(azimuth)

    # Each ray projected on the other's H and V axes.
    a, b = -sin_source * sin_azimuth, sin_view * sin_azimuth
    c = sin_view * cos_source - cos_view * sin_source * cos_azimuth + _NUDGE
    d = sin_view * cos_source * cos_azimuth - cos_view * sin_source + _NUDGE
    scale = 1.0 / ((a * a + c * c) * (b * b + d * d))

    cos_between = cos_source * cos_view + sin_source * sin_view * cos_azimuth
    vertical, horizontal = reflection_coefficients(permittivity, np.sqrt(0.5 + 0.5 * cos_between))
    return (
        scale * power(vertical * (c * d) + horizontal * (a * b)),
        scale * power(vertical * (a * b) + horizontal * (c * d)),
        scale * power(vertical * (c * b) - horizontal * (a * d)),
        scale * power(vertical * (a * d) - horizontal * (c * b)),
    )


@jitable
def specular_slopes(
    source_zenith: Real, view_zenith: Real, relative_azimuth: Real
) -> tuple[Real, Real]:
    """The mirroring facet's slopes towards the observer, and towards a relative azimuth of 90°."""
    source, view = np.radians(source_zenith), np.radians(view_zenith)
    azimuth = np.radians(relative_azimuth)
    rise = np.cos(source) + np.cos(view)
    return (
        -(np.sin(source) * np.cos(azimuth) + np.sin(view)) / rise,
        -np.sin(source) * np.sin(azimuth) / rise,
    )


def cross_sections(
    permittivity: Complex,
    source_zenith: Real,
    view_zenith: Real,
    relative_azimuth: Real,
    slope_variances: tuple[Real, Real],
    wind_azimuth: Real = 0.0,
) -> tuple[Real, Real, Real, Real]:
    """Bistatic σ for (vv, hh, vh, hv) with Gaussian slopes and no shadowing.

    `slope_variances` are upwind and crosswind; `wind_azimuth` is measured like `relative_azimuth`.
    """
    along, across = specular_slopes(source_zenith, view_zenith, relative_azimuth)
    wind = np.radians(wind_azimuth)
    upwind = along * np.cos(wind) + across * np.sin(wind)
    crosswind = across * np.cos(wind) - along * np.sin(wind)
    density = np.exp(-0.5 * (upwind**2 / slope_variances[0] + crosswind**2 / slope_variances[1]))
    density = density / (2.0 * np.pi * np.sqrt(slope_variances[0] * slope_variances[1]))
    facets = np.pi * (1.0 + along**2 + across**2) ** 2 * density
    vv, hh, vh, hv = polarisation_kernel(permittivity, source_zenith, view_zenith, relative_azimuth)
    return facets * vv, facets * hh, facets * vh, facets * hv
