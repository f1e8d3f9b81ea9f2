"""Liebe's millimetre-wave propagation model: absorption by moist air and cloud, 1 to 1000 GHz.

Zhang, Yang and Kong give the model in their appendix B without its line parameters. The gases
here follow Recommendation ITU-R P.676-12, annex 1, which is Liebe's model with revised lines and
continua. The cloud term and the saturation pressure are those of appendix B.
"""

import numpy as np

from l2proc.arrays import Real
from l2proc.physics._spectral_lines import OXYGEN, WATER_VAPOUR
from l2proc.physics.constants import radio_wavenumber


def gas_absorption(
    pressure: Real, temperature: Real, vapour_pressure: Real, frequency: float
) -> Real:
    """Absorption of power in 1/km. The total pressure and that of vapour are in hPa."""
    dry, theta = pressure - vapour_pressure, 300.0 / temperature
    refractivity = (
        _oxygen_lines(dry, vapour_pressure, theta, frequency)
        + _dry_continuum(dry, vapour_pressure, theta, frequency)
        + _vapour_lines(dry, vapour_pressure, theta, frequency)
    )
    return _absorption(refractivity, frequency)


def cloud_absorption(liquid_water: Real, temperature: Real, frequency: float) -> Real:
    """Absorption in 1/km by droplets far smaller than the wavelength, for water in g/m³.

    Equations B16 to B18, whose single relaxation holds to about 100 GHz.
    """
    theta = 300.0 / temperature
    relaxation = 4.17e-5 * theta * np.exp(7.13 * theta) * frequency
    permittivity = 4.9 + (185.0 - 113.0 / theta) / (1.0 - 1j * relaxation)
    refractivity = 4.5 * liquid_water * permittivity.imag / np.abs(permittivity + 2.0) ** 2
    return _absorption(refractivity, frequency)


def saturation_pressure(temperature: Real) -> Real:
    """The pressure of vapour over liquid water in hPa (B3, whose exponent is 9.834 t − 10)."""
    theta = 300.0 / temperature
    return 1000.0 / 41.51 * theta**5 * 10.0 ** (10.0 - 9.834 * theta)


def _absorption(refractivity: Real, frequency: float) -> Real:
    """Equation 78, from the imaginary refractivity in parts per million."""
    return 2e-3 * radio_wavenumber(frequency) * refractivity


def _line_shape(centre: float, width: Real, mixing: Real, frequency: float) -> Real:
    below, above = centre - frequency, centre + frequency
    return (frequency / centre) * (
        (width - mixing * below) / (below**2 + width**2)
        + (width - mixing * above) / (above**2 + width**2)
    )


def _oxygen_lines(dry: Real, vapour: Real, theta: Real, frequency: float) -> Real:
    total = 0.0
    for centre, a1, a2, a3, a4, a5, a6 in OXYGEN:
        strength = 1e-7 * a1 * dry * theta**3 * np.exp(a2 * (1.0 - theta))
        width = 1e-4 * a3 * (dry * theta ** (0.8 - a4) + 1.1 * vapour * theta)
        width = np.hypot(width, 1.5e-3)  # Zeeman splitting
        mixing = 1e-4 * (a5 + a6 * theta) * (dry + vapour) * theta**0.8
        total = total + strength * _line_shape(centre, width, mixing, frequency)
    return total


def _vapour_lines(dry: Real, vapour: Real, theta: Real, frequency: float) -> Real:
    total = 0.0
    for centre, b1, b2, b3, b4, b5, b6 in WATER_VAPOUR:
        strength = 0.1 * b1 * vapour * theta**3.5 * np.exp(b2 * (1.0 - theta))
        width = 1e-4 * b3 * (dry * theta**b4 + b5 * vapour * theta**b6)
        doppler_squared = 2.1316e-12 * centre**2 / theta
        width = 0.535 * width + np.sqrt(0.217 * width**2 + doppler_squared)
        total = total + strength * _line_shape(centre, width, 0.0, frequency)
    return total


def _dry_continuum(dry: Real, vapour: Real, theta: Real, frequency: float) -> Real:
    """Oxygen's Debye spectrum, which is nearly all the absorption at L band, and nitrogen."""
    width = 5.6e-4 * (dry + vapour) * theta**0.8
    debye = 6.14e-5 * width / (width**2 + frequency**2)
    nitrogen = 1.4e-12 * dry * theta**1.5 / (1.0 + 1.9e-5 * frequency**1.5)
    return frequency * dry * theta**2 * (debye + nitrogen)
