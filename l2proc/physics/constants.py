"""Physical constants, and the radiometer's band."""

import math

SPEED_OF_LIGHT = 299_792_458.0  # m/s
VACUUM_PERMITTIVITY = 8.8541878e-12  # F/m
BOLTZMANN = 1.380649e-23  # J/K
GRAVITY = 9.81  # m/s²
ZERO_CELSIUS = 273.15  # K
COSMIC_BACKGROUND = 2.725  # K

L_BAND = 1.4135  # GHz, the centre of CIMR's band


def radio_wavenumber(frequency: float = L_BAND) -> float:
    """The free-space wavenumber in rad/m, for a frequency in GHz."""
    return 2e9 * math.pi * frequency / SPEED_OF_LIGHT
