"""Pierson's capillary spectrum, with the spreading of Fung and Lee (Chen's eq. 4)."""

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.constants import GRAVITY
from l2proc.physics.waves.durden_vesecky import spreading_coefficient
from l2proc.physics.waves.friction import PIERSON, friction_velocity

_CM = 100.0  # in a metre; the formula is not dimensionally consistent, and holds in cgs only
_SLOWEST_WAVENUMBER = 3.63  # rad/cm
_SPREADING_AREA = 1.5  # cm²


def pierson(wavenumber: Real, wind_speed: float) -> tuple[Array, Array]:
    """Curvature (B0, B2) as in `physics.waves`, for wavenumbers above 4 rad/m."""
    wavenumber = np.asarray(wavenumber) / _CM
    exponent = 5.0 - np.log10(_CM * friction_velocity(wind_speed, PIERSON))
    capillarity = (wavenumber / _SLOWEST_WAVENUMBER) ** 2
    curvature = (
        0.875
        * (2.0 * np.pi / np.sqrt(_CM * GRAVITY)) ** (exponent - 1.0)
        * (1.0 + 3.0 * capillarity)
        * (wavenumber * (1.0 + capillarity)) ** (-0.5 * (exponent + 1.0))
        * wavenumber**3
    )
    spreading = spreading_coefficient(wind_speed) * -np.expm1(-_SPREADING_AREA * wavenumber**2)
    return curvature, curvature * spreading
