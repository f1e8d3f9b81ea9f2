"""Long waves: Donelan, Hamilton and Hui (1985), in the form of Elfouhaily et al. (1997).

Wavenumbers are in rad/m. The inverse wave age runs from 0.84, a fully developed sea, to 5.
"""

import numpy as np

from l2proc.arrays import Real
from l2proc.physics.constants import GRAVITY
from l2proc.physics.waves.dispersion import phase_speed

FULLY_DEVELOPED = 0.84


def inverse_wave_age(wind_speed: Real, fetch: Real) -> Real:
    """The wind speed over the peak's phase speed, for a fetch in m."""
    return FULLY_DEVELOPED * np.tanh((GRAVITY * fetch / wind_speed**2 / 22_000.0) ** 0.4) ** -0.75


def long_wave_curvature(wavenumber: Real, wind_speed: Real, inverse_age: float) -> Real:
    """The omnidirectional curvature."""
    peak = _peak_wavenumber(wind_speed, inverse_age)
    ratio = wavenumber / peak
    width = 0.08 * (1.0 + 4.0 / inverse_age**3)
    enhancement = 1.7 + 6.0 * np.log10(max(inverse_age, 1.0))
    return (
        0.003
        * np.sqrt(inverse_age)
        * (phase_speed(peak) / phase_speed(wavenumber))
        * np.exp(-1.25 / ratio**2)
        * enhancement ** np.exp(-0.5 * ((np.sqrt(ratio) - 1.0) / width) ** 2)
        * long_wave_cutoff(wavenumber, wind_speed, inverse_age)
    )


def long_wave_cutoff(wavenumber: Real, wind_speed: Real, inverse_age: float) -> Real:
    """The factor that hands the spectrum over to the short waves: 1 at the peak, falling above."""
    ratio = wavenumber / _peak_wavenumber(wind_speed, inverse_age)
    return np.exp(-inverse_age / np.sqrt(10.0) * (np.sqrt(ratio) - 1.0))


def long_wave_spreading(
    wavenumber: Real, direction: Real, wind_speed: Real, inverse_age: float
) -> Real:
    """The share of the curvature per radian, at up to 180° either side of downwind."""
    ratio = wavenumber / _peak_wavenumber(wind_speed, inverse_age)
    sharpness = np.select(
        [ratio < 0.31, ratio < 0.9], [1.24, 2.61 * ratio**0.65], 2.28 * ratio**-0.65
    )
    peaked = np.cosh(sharpness * np.radians(direction)) ** -2.0
    return 0.5 * sharpness * peaked / np.tanh(np.pi * sharpness)


def _peak_wavenumber(wind_speed: Real, inverse_age: float) -> Real:
    return GRAVITY * (inverse_age / wind_speed) ** 2
