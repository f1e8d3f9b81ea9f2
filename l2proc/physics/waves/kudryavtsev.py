"""The spectrum of Kudryavtsev et al. (2003) and Yurovskaya et al. (2013): the ATBD's appendix C.

Short waves balance wind input, viscosity, breaking, and what longer breakers shed. The model was
fitted from 5 to 15 m/s.
"""

import functools

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.waves import donelan
from l2proc.physics.waves.dispersion import SLOWEST_WAVENUMBER, phase_speed
from l2proc.physics.waves.friction import CHARNOCK, friction_velocity, wind_at_height

_CALMEST_WIND = 0.1  # m/s; keeps the peak wavenumber finite
_VISCOSITY = 1e-6  # m²/s
_SHORTEST_BREAKER = SLOWEST_WAVENUMBER / 4.0  # rad/m
_NEWTON_STEPS = 25

# The balance is solved on this grid: wavenumbers down the rows, and directions from downwind.
_DECADES, _PER_DECADE = 8, 48
_LOG_STEP = np.log(10.0) / _PER_DECADE
_LOG_GRID = np.log(1e-3) + _LOG_STEP * np.arange(_DECADES * _PER_DECADE)
_GRID = np.exp(_LOG_GRID)[:, None]
_DIRECTIONS = np.arange(1.0, 180.0, 2.0)
_COSINES = np.cos(np.radians(_DIRECTIONS))


def _step(ratio: Array) -> Array:
    return ratio**4 / (1.0 + ratio**4)


_SPEED = phase_speed(_GRID)
_FREQUENCY = _SPEED * _GRID
_DAMPING = 4.0 * _VISCOSITY * _GRID**2 / _FREQUENCY
_EXPONENT = 1.0 / (0.1 + 0.9 * _step(_GRID / _SHORTEST_BREAKER))
_SATURATION = 2e-3 * 0.03 ** (-1.0 / _EXPONENT)


def kudryavtsev(
    wavenumber: Real, wind_speed: float, inverse_age: float = donelan.FULLY_DEVELOPED
) -> tuple[Array, Array]:
    """Curvature (B0, B2), with Donelan's long waves at the given inverse wave age."""
    wind_speed = max(float(wind_speed), _CALMEST_WIND)
    short, short_second, long_spreading = (
        np.interp(np.log(wavenumber), _LOG_GRID, values)
        for values in _solve(wind_speed, inverse_age)
    )
    long = donelan.long_wave_curvature(wavenumber, wind_speed, inverse_age)
    return long + short, long * long_spreading + short_second


@functools.lru_cache(maxsize=256)
def _solve(wind_speed: float, inverse_age: float) -> tuple[Array, Array, Array]:
    """On the grid: B0 and B2 of the short waves, and B2/B0 of the long ones."""
    spreading = donelan.long_wave_spreading(_GRID, _DIRECTIONS, wind_speed, inverse_age)
    long = spreading * donelan.long_wave_curvature(_GRID, wind_speed, inverse_age)
    short_share = 1.0 - np.minimum(donelan.long_wave_cutoff(_GRID, wind_speed, inverse_age), 1.0)
    wind_waves = _wind_waves(_growth_rate(wind_speed), long, short_share)
    short = short_share * (wind_waves + _parasitic_capillaries(wind_waves))
    second = 2.0 * np.cos(np.radians(2.0 * _DIRECTIONS))
    return _around(short), _around(short * second), _around(spreading * second)


def _around(values: Array) -> Array:
    """The integral over all directions."""
    return 2.0 * np.pi * values.mean(axis=1)


def _growth_rate(wind_speed: float) -> Array:
    friction = friction_velocity(wind_speed, CHARNOCK)
    wind = wind_at_height(friction, 1.0 / _GRID, CHARNOCK)
    return 1.2e-3 * (1.0 + _COSINES**2) * friction * (wind * _COSINES - _SPEED) / _SPEED**2


def _wind_waves(growth: Array, long: Array, short_share: Array) -> Array:
    """Breakers feed only waves ten times shorter, so each decade needs only those before it."""
    waves = np.zeros_like(long)
    last_breaker = np.minimum(_LOG_GRID - np.log(10.0), np.log(_SHORTEST_BREAKER))
    for rows in np.split(np.arange(len(waves)), _DECADES):
        breaking = _around(_FREQUENCY * np.maximum(growth, 0.0) * (long + short_share * waves))
        shed = _LOG_STEP * (np.cumsum(breaking) - 0.5 * breaking)
        source = 4.5e-3 * np.interp(last_breaker, _LOG_GRID, shed)[:, None] / _FREQUENCY
        waves[rows] = _balance(
            (growth - _DAMPING)[rows], source[rows], _SATURATION[rows], _EXPONENT[rows]
        )
    return waves


def _balance(growth: Array, source: Array, saturation: Array, exponent: Array) -> Array:
    """Solve growth B - B (B/saturation)^exponent + source = 0. Newton is safe from above."""
    source = np.maximum(source / saturation, 1e-30)
    level = 2.0 * np.maximum(
        np.maximum(growth, 0.0) ** (1.0 / exponent), source ** (1.0 / (exponent + 1.0))
    )
    for _ in range(_NEWTON_STEPS):
        loss = level**exponent
        level = (source + exponent * loss * level) / ((exponent + 1.0) * loss - growth)
    return saturation * level


def _parasitic_capillaries(wind_waves: Array) -> Array:
    """Ripples bound to the gravity waves of the same phase speed, which lose energy to them."""
    loss = wind_waves * (wind_waves / _SATURATION) ** _EXPONENT
    carrier = 2.0 * np.log(SLOWEST_WAVENUMBER) - _LOG_GRID
    source = np.column_stack([np.interp(carrier, _LOG_GRID, column) for column in loss.T])
    ratio = _GRID / SLOWEST_WAVENUMBER
    source *= _step(ratio / 1.5) - _step(ratio / 4.0)
    return 0.5 * _SATURATION * (np.sqrt(_DAMPING**2 + 4.0 * source / _SATURATION) - _DAMPING)
