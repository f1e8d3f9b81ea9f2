"""Emission and attenuation along a path through an atmosphere of spherical layers.

Zhang, Yang and Kong, section 4. Profiles run upwards along their last axis, with heights in km.
"""

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.millimetre_wave import gas_absorption

_EARTH_RADIUS = 6370.0  # km
_HYDROSTATIC = 34.1632  # K/km: gravity over the gas constant of dry air

# The US Standard Atmosphere 1976: geopotential heights, and temperatures between which it is linear
_STANDARD_HEIGHTS = (0.0, 11.0, 20.0, 32.0, 47.0, 51.0, 71.0, 84.852)
_STANDARD_TEMPERATURES = (288.15, 216.65, 216.65, 228.65, 270.65, 270.65, 214.65, 186.946)


def spherical_angle(incidence: Real, height: Real) -> Real:
    """The angle in a flat layer with the path that a spherical one of this height has (99)."""
    return np.degrees(np.arccos(np.minimum(height / _path_length(incidence, height), 1.0)))


def integrate_profile(
    height: Array, temperature: Array, gas: Array, cloud: Real, incidence: Real
) -> tuple[Real, Real, Real]:
    """Transmittance, and upwelling and downwelling emission in K without the cosmic background.

    `gas` and `cloud` are absorption in 1/km at each level; between levels the first is taken as
    exponential and the second as linear. The incidence broadcasts against the leading axes.
    Equations 76 and 77, with each layer at its own spherical angle and no refraction.
    """
    path = np.diff(_path_length(np.asarray(incidence)[..., None], height))
    opacity = path * (_exponential_mean(gas) + _linear_mean(np.broadcast_to(cloud, gas.shape)))
    emission = -np.expm1(-opacity) * _linear_mean(temperature)
    to_top_of_layer = np.cumsum(opacity, axis=-1)
    total = to_top_of_layer[..., -1:]
    upwelling = np.sum(emission * np.exp(to_top_of_layer - total), axis=-1)
    downwelling = np.sum(emission * np.exp(opacity - to_top_of_layer), axis=-1)
    return np.exp(-total[..., 0]), upwelling, downwelling


def hydrostatic_heights(pressure: Array, virtual_temperature: Array) -> Array:
    """Heights above the first of some pressure levels."""
    thickness = -np.diff(np.log(pressure)) * _linear_mean(virtual_temperature) / _HYDROSTATIC
    geopotential = np.cumsum(np.insert(thickness, 0, 0.0, axis=-1), axis=-1)
    return geopotential / (1.0 - geopotential / _EARTH_RADIUS)


def standard_sky(incidence: Real, frequency: float, top: float = 30.0) -> tuple[Real, Real, Real]:
    """`integrate_profile` for the clear US Standard Atmosphere 1976, up to `top` km (at most 85).

    That standard is dry. Its vapour here is that of ITU-R P.835: 7.5 g/m³ at the surface, with a
    scale height of 2 km.
    """
    height = top * np.linspace(0.0, 1.0, 301) ** 2
    geopotential = height / (1.0 + height / _EARTH_RADIUS)
    temperature = np.interp(geopotential, _STANDARD_HEIGHTS, _STANDARD_TEMPERATURES)
    falls = _HYDROSTATIC * np.diff(geopotential) / _linear_mean(temperature)
    pressure = 1013.25 * np.exp(-np.cumsum(np.insert(falls, 0, 0.0)))
    vapour_pressure = 7.5 * np.exp(-height / 2.0) * temperature / 216.7
    gas = gas_absorption(pressure, temperature, vapour_pressure, frequency)
    return integrate_profile(height, temperature, gas, 0.0, incidence)


def _path_length(incidence: Real, height: Real) -> Real:
    """From the surface to a height (97), in a form that does not cancel."""
    along = _EARTH_RADIUS * np.cos(np.radians(incidence))
    rise = height * (2.0 * _EARTH_RADIUS + height)
    return rise / (np.sqrt(along * along + rise) + along)


def _linear_mean(levels: Array) -> Array:
    return 0.5 * (levels[..., 1:] + levels[..., :-1])


def _exponential_mean(levels: Array) -> Array:
    lower, upper = levels[..., :-1], levels[..., 1:]
    with np.errstate(divide="ignore", invalid="ignore"):
        mean = (upper - lower) / np.log(upper / lower)
    return np.where(np.abs(upper - lower) > 1e-6 * lower, mean, lower)
