"""The geometric-optics reflection of the sky, in a few dozen look-ups for each sample.

The sea's slopes blur the sky into an ellipse. Most of that blur is already in a smoothed map, and
a few nodes over the facets' slopes supply the rest.
"""

import math

import numpy as np

from l2proc.arrays import Array
from l2proc.compiled import jitable, kernel
from l2proc.kernels.smoothed_sky import LEVELS, NARROWEST, WIDTH_RATIO, sky_at
from l2proc.physics.constants import ZERO_CELSIUS
from l2proc.physics.dielectric import gw2020
from l2proc.physics.fresnel import reflectivity
from l2proc.physics.geometric_optics import half_cox_munk

_BLUR_SHARE = 0.85  # of the ellipse's narrow axis, at most, is left to the map


def _even_nodes(count: int, reach: float) -> tuple[Array, Array]:
    """Evenly spaced nodes and weights for a unit normal distribution."""
    nodes = np.linspace(-reach, reach, count)
    weights = np.exp(-0.5 * nodes**2) / np.exp(-0.5 * nodes**2).sum()
    return nodes / np.sqrt(weights @ nodes**2), weights


_LONG, _SHORT = _even_nodes(10, 2.9), _even_nodes(4, 2.1)
_GRID = np.outer(_LONG[1], _SHORT[1])
_KEPT = np.nonzero(_GRID > 4e-4)  # corners weigh too little to be worth a look-up
_ALONG, _ACROSS, _WEIGHTS = (
    _LONG[0][_KEPT[0]],
    _SHORT[0][_KEPT[1]],
    _GRID[_KEPT] / _GRID[_KEPT].sum(),
)
_NODES = len(_WEIGHTS)

# The result is divided by the flat sea's reflectivity, after which the water hardly matters.
_STEPS = 512
_COSINES = np.sqrt(np.arange(_STEPS + 2) / _STEPS)
_REFLECTIVITY_V, _REFLECTIVITY_H = reflectivity(gw2020(35.0, ZERO_CELSIUS + 15.0), _COSINES)


@kernel
def effective_sky(
    sky: Array, axes: Array, incidence: Array, wind_speed: Array, wind_angle: Array
) -> Array:
    """The brightness (V, H) that a flat sea would need above it to reflect what the rough one does.

    `axes` are from `look_axes`. `wind_angle` is the look azimuth less the wind's direction, or NaN
    if that is unknown. Samples with no wind speed are skipped.
    """
    effective = np.full((2, len(incidence)), np.nan)
    rays, weights = np.empty((3, _NODES)), np.empty((3, _NODES))
    for n in range(len(incidence)):
        if not math.isfinite(wind_speed[n] + incidence[n] + axes[n, 0, 0]):
            continue
        sin, cos = math.sin(math.radians(incidence[n])), math.cos(math.radians(incidence[n]))
        xx, xy, yy, narrowest = _slope_covariance(wind_speed[n], wind_angle[n])

        # A slope turns the ray by twice as much along the look, and by 2 cos θ times across it.
        level, blur = 0, NARROWEST
        while level < LEVELS - 1 and blur * WIDTH_RATIO < _BLUR_SHARE * 2.0 * cos * narrowest:
            level, blur = level + 1, blur * WIDTH_RATIO
        in_map = 0.25 * blur * blur
        along = math.sqrt(xx - in_map)
        shear = xy / along
        across = math.sqrt(max(yy - in_map / (cos * cos) - shear * shear, 0.0))

        # Facets that lean to the radiometer count for more, in the map's share of the blur too.
        flat_v, flat_h, gradient_v, gradient_h = _reflectivity(cos * cos)
        lean_v = in_map / along * (sin / cos + 2.0 * sin * cos * gradient_v / flat_v)
        lean_h = in_map / along * (sin / cos + 2.0 * sin * cos * gradient_h / flat_h)

        _mirror_rays(axes[n], sin, cos, along, shear, across, blur, rays, weights)
        total_v = total_h = 0.0
        for node in range(_NODES):
            seen = weights[0, node] * sky_at(
                sky, level, rays[0, node], rays[1, node], rays[2, node]
            )
            vertical, horizontal, _, _ = _reflectivity(weights[1, node])
            exchange = weights[2, node] * (horizontal - vertical)
            total_v += seen * (vertical + exchange) * (1.0 + lean_v * _ALONG[node])
            total_h += seen * (horizontal - exchange) * (1.0 + lean_h * _ALONG[node])
        effective[0, n] = total_v / (flat_v * (1.0 + lean_v * lean_v * along * along / in_map))
        effective[1, n] = total_h / (flat_h * (1.0 + lean_h * lean_h * along * along / in_map))
    return effective


@jitable
def _slope_covariance(wind_speed: float, wind_angle: float) -> tuple[float, float, float, float]:
    """Covariance of the slopes ahead (x) and to the right (y), and their least rms."""
    upwind, crosswind = half_cox_munk(wind_speed)
    mean, half_range = 0.5 * (upwind + crosswind), 0.5 * (upwind - crosswind)
    if math.isnan(wind_angle):
        return mean, 0.0, mean, math.sqrt(mean)
    twice = math.radians(2.0 * wind_angle)
    excess, covariance = half_range * math.cos(twice), -half_range * math.sin(twice)
    return mean + excess, covariance, mean - excess, math.sqrt(min(upwind, crosswind))


@jitable
def _mirror_rays(
    axes: Array,
    sin: float,
    cos: float,
    along: float,
    shear: float,
    across: float,
    blur: float,
    rays: Array,
    weights: Array,
) -> None:
    """For each facet: the J2000 direction that it mirrors; then its visible area, the squared
    cosine of its incidence, and the share of H that its tilt turns into V.
    """
    ahead_x, ahead_y, ahead_z = axes[0, 0], axes[0, 1], axes[0, 2]
    right_x, right_y, right_z = axes[1, 0], axes[1, 1], axes[1, 2]
    up_x, up_y, up_z = axes[2, 0], axes[2, 1], axes[2, 2]
    secant, sharpness = 1.0 / cos, 0.3 / blur
    # Sideways tilts bend the ray towards the horizon, which the map's round blur does not show.
    droop = 0.25 * blur * blur * sin * secant
    sideways_in_map = 0.25 * (blur * secant) ** 2
    for node in range(_NODES):
        slope, y = along * _ALONG[node], shear * _ALONG[node] + across * _ACROSS[node]
        x = slope - droop
        bounce = 2.0 * (cos + x * sin) / (1.0 + x * x + y * y)
        ahead, right, up = sin - bounce * x, -bounce * y, bounce - cos
        rays[0, node] = ahead * ahead_x + right * right_x + up * up_x
        rays[1, node] = ahead * ahead_y + right * right_y + up * up_y
        rays[2, node] = ahead * ahead_z + right * right_z + up * up_z
        above_horizon = min(max(0.5 + up * sharpness, 0.0), 1.0)
        facing, sideways = max(cos + slope * sin, 0.0), y * y + sideways_in_map
        weights[0, node] = _WEIGHTS[node] * facing * secant * above_horizon
        weights[1, node] = facing * facing / (1.0 + slope * slope + sideways)
        weights[2, node] = sideways / (sideways + (sin - slope * cos) ** 2)


@jitable
def _reflectivity(cos_squared: float) -> tuple[float, float, float, float]:
    """Reflectivity (V, H), and its derivatives by the squared cosine of incidence."""
    place = cos_squared * _STEPS
    below = np.uint64(place)
    above = below + np.uint64(1)
    rise_v = _REFLECTIVITY_V[above] - _REFLECTIVITY_V[below]
    rise_h = _REFLECTIVITY_H[above] - _REFLECTIVITY_H[below]
    return (
        _REFLECTIVITY_V[below] + (place - below) * rise_v,
        _REFLECTIVITY_H[below] + (place - below) * rise_h,
        rise_v * _STEPS,
        rise_h * _STEPS,
    )
