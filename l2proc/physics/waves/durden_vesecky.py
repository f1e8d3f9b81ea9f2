"""The empirical spectrum of Durden and Vesecky (1985), after Zhang, Yang and Kong (63-69)."""

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.constants import GRAVITY
from l2proc.physics.waves.friction import PIERSON, friction_velocity, wind_at_height

_LEVEL = 0.008
_JOIN = 2.0  # rad/m, between the long waves and the short
_SPREADING_AREA = 1.5e-4  # m²
_ALL_WAVENUMBERS = np.geomspace(1e-3, 1e6, 1200)


def durden_vesecky(wavenumber: Real, wind_speed: float) -> tuple[Array, Array]:
    """Curvature (B0, B2) at the level a0 = 0.008, which is twice the authors' own."""
    wavenumber = np.asarray(wavenumber, dtype=float)
    curvature = _curvature(wavenumber, friction_velocity(wind_speed, PIERSON))
    return curvature, curvature * spreading_coefficient(wind_speed) * _directional_share(wavenumber)


def spreading_coefficient(wind_speed: float) -> float:
    """The factor c that gives the whole spectrum Cox and Munk's ratio of slope variances.

    Below 2.4 m/s their regression has the sea steeper across the wind than along it; c is then 0.
    """
    friction = friction_velocity(wind_speed, PIERSON)
    wind = wind_at_height(friction, 12.5, PIERSON)
    upwind, crosswind = 3.16e-3 * wind, 0.003 + 1.92e-3 * wind
    curvature = _curvature(_ALL_WAVENUMBERS, friction)
    share = np.average(_directional_share(_ALL_WAVENUMBERS), weights=curvature)
    return float(2.0 * max(upwind - crosswind, 0.0) / (upwind + crosswind) / share)


def _curvature(wavenumber: Array, friction: float) -> Array:
    peak = GRAVITY / wind_at_height(friction, 19.5, PIERSON) ** 2
    # Each factor is 1 beyond its side of the join, so that the two sides meet.
    long, short = np.minimum(wavenumber, _JOIN), np.maximum(wavenumber, _JOIN)
    forcing = 1.25 * short * friction**2 / (GRAVITY + 7.25e-5 * short**2)
    return (
        _LEVEL
        * np.exp(-0.74 * peak**2 * (long**-2.0 - _JOIN**-2.0))
        * forcing ** (0.225 * np.log10(short / _JOIN))
    )


def _directional_share(wavenumber: Array) -> Array:
    return -np.expm1(-_SPREADING_AREA * wavenumber**2)
