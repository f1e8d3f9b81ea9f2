"""Faraday rotation in a thin-shell ionosphere."""

import numpy as np

from l2proc.arrays import Real
from l2proc.physics.constants import L_BAND

SHELL_HEIGHT_KM = 400.0


def faraday_angle(
    tec: Real, field_along_ray: Real, ray_zenith: Real, frequency: float = L_BAND
) -> Real:
    """Rotation in degrees, mostly negative in the northern hemisphere.

    `tec` is the vertical content below the satellite in TECU. The magnetic field, in tesla along
    the upward ray, and the ray's zenith angle are taken at the shell.
    """
    return 1.355e4 / frequency**2 * tec * field_along_ray / np.cos(np.radians(ray_zenith))


def floury_factor(f107: Real, lat: Real, local_hour: Real) -> Real:
    """The share of the electrons that lies below 800 km, for a 10.7 cm solar flux in sfu."""
    lat = np.radians(lat)
    morning = 0.866 - 1.43e-4 * f107 + 3.75e-3 * np.cos(3.7 * lat)
    evening = 0.876 - 9.67e-5 * f107 + 8.98e-3 * np.cos(2.03 * lat)
    return np.where(np.mod(local_hour, 24.0) < 12.0, morning, evening)
