"""Relative permittivity of seawater.

Every model takes salinity in pss, temperature in K and frequency in GHz, and returns ε' + iε''.
"""

import math

import numpy as np

from l2proc.arrays import Complex, Real
from l2proc.compiled import jitable
from l2proc.physics._polynomial import polynomial
from l2proc.physics.conductivity import pss78_conductivity
from l2proc.physics.constants import L_BAND, VACUUM_PERMITTIVITY, ZERO_CELSIUS

_RADIANS_PER_SECOND = 2e9 * math.pi  # in one GHz
_OPTICAL_LIMIT = 4.9


@jitable
def gw2020(salinity: Real, temperature: Real, frequency: float = L_BAND) -> Complex:
    """Zhou et al. (2021), fitted to laboratory data at 1.413 GHz, 0 to 35 °C and 0 to 38 pss."""
    s, t = salinity, temperature - ZERO_CELSIUS
    distilled = polynomial(t, (88.0516, -4.01796e-1, -5.10271e-5, 2.55892e-5))
    ions = 1.0 - s * (
        3.97185e-3 - 2.49205e-5 * t + s * (-4.27558e-5 + 3.92825e-7 * t + 4.15350e-7 * s)
    )
    relaxation_time = polynomial(t, (1.75030e-11, -6.12993e-13, 1.24504e-14, -1.14927e-16))
    warming = polynomial(t, (3.76017e-2, 6.32830e-5, 4.83420e-7)) + s * (
        -3.97484e-4 + 6.26522e-6 * s
    )
    conductivity = s * polynomial(s, (9.50470e-2, -4.30858e-4, 2.16182e-6)) * (1.0 + t * warming)
    return _single_debye(distilled * ions, relaxation_time, conductivity, frequency)


@jitable
def klein_swift(salinity: Real, temperature: Real, frequency: float = L_BAND) -> Complex:
    """Klein and Swift (1977), as SMOS uses it; 5 to 30 °C and 4 to 35 pss."""
    s, t = salinity, temperature - ZERO_CELSIUS
    static = polynomial(t, (87.134, -0.1949, -1.276e-2, 2.491e-4)) * (
        polynomial(s, (1.0, -3.656e-3, 3.210e-5, -4.232e-7)) + 1.613e-5 * t * s
    )
    relaxation_time = polynomial(t, (1.768e-11, -6.086e-13, 1.104e-14, -8.111e-17)) * (
        polynomial(s, (1.0, -7.638e-4, -7.760e-6, 1.105e-8)) + 2.282e-5 * t * s
    )
    cooling = 25.0 - t
    rate = polynomial(cooling, (2.033e-2, 1.266e-4, 2.464e-6)) - s * polynomial(
        cooling, (1.849e-5, -2.551e-7, 2.551e-8)
    )
    at_25 = s * polynomial(s, (0.182521, -1.46192e-3, 2.09324e-5, -1.28205e-7))
    return _single_debye(static, relaxation_time, at_25 * np.exp(-cooling * rate), frequency)


@jitable
def meissner_wentz(salinity: Real, temperature: Real, frequency: float = L_BAND) -> Complex:
    """Meissner and Wentz (2004, 2012), as Aquarius and SMAP use it; -2 to 34 °C and 0 to 40 pss."""
    s, t = salinity, temperature - ZERO_CELSIUS
    static, middle, first_relaxation = _pure_water(t)
    static = static * np.exp(s * (-3.333e-3 + 4.74868e-6 * s))
    middle = middle * np.exp(s * (-6.28908e-3 + 1.76032e-4 * s - 9.22144e-5 * t))
    optical = (3.6143 + 2.8841e-2 * t) * (1.0 + s * (-2.04265e-3 + 1.57883e-4 * t))
    shift = polynomial(
        np.minimum(t, 30.0), (2.3232e-3, -7.9208e-5, 3.6764e-6, -3.5594e-7, 8.9795e-9)
    ) + 1.5012396e-4 * np.maximum(t - 30.0, 0.0)
    second_relaxation = (45.0 + t) / polynomial(t, (0.13652, 1.4825e-3, 2.4166e-4))
    second_shift = -1.99723e-2 + 9.0588e-5 * (t + 30.0)
    return (
        optical
        + _relaxation(static - middle, frequency / (first_relaxation * (1.0 + s * shift)))
        + _relaxation(middle - optical, frequency / (second_relaxation * (1.0 + s * second_shift)))
        + _conduction(_stogryn_conductivity(s, t), frequency)
    )


@jitable
def boutin2023(salinity: Real, temperature: Real, frequency: float = L_BAND) -> Complex:
    """Boutin et al. (2023), the three-function form, for L band up to 38 pss."""
    s, t = salinity, temperature - ZERO_CELSIUS
    static, middle, relaxation = _pure_water(t)
    salt_effect = (3.10095023e-3 - 1.09940287e-5 * t) * (
        1.0 + polynomial(s, (1.31795775e-2, 1.04618937e-2, -7.44492408e-4, 1.12548759e-5))
    )
    shift = polynomial(t, (1.29753523e-2, -3.38874018e-3, 1.31313421e-4))
    strength = static * (1.0 - s * salt_effect) - middle
    return (
        middle
        + _relaxation(strength, frequency / (relaxation * (1.0 + shift)))
        + _conduction(pss78_conductivity(salinity, temperature), frequency)
    )


MODELS = {model.__name__: model for model in (gw2020, klein_swift, meissner_wentz, boutin2023)}


@jitable
def _relaxation(strength: Real, frequency_ratio: Real) -> Complex:
    """Debye's strength/(1 - i f/f_relaxation)."""
    real = strength / (1.0 + frequency_ratio * frequency_ratio)
    return real + 1j * (real * frequency_ratio)


@jitable
def _conduction(conductivity: Real, frequency: float) -> Complex:
    return 1j * (conductivity * (1.0 / (_RADIANS_PER_SECOND * frequency * VACUUM_PERMITTIVITY)))


@jitable
def _single_debye(
    static: Real, relaxation_time: Real, conductivity: Real, frequency: float
) -> Complex:
    ratio = _RADIANS_PER_SECOND * frequency * relaxation_time
    return (
        _OPTICAL_LIMIT
        + _relaxation(static - _OPTICAL_LIMIT, ratio)
        + _conduction(conductivity, frequency)
    )


@jitable
def _pure_water(celsius: Real) -> tuple[Real, Real, Real]:
    """Static and intermediate permittivity, and the first relaxation frequency in GHz."""
    return (
        (37088.6 - 82.168 * celsius) / (421.854 + celsius),
        polynomial(celsius, (5.7230, 2.2379e-2, -7.1237e-4)),
        (45.0 + celsius) / polynomial(celsius, (5.0478, -7.0315e-2, 6.0059e-4)),
    )


@jitable
def _stogryn_conductivity(salinity: Real, celsius: Real) -> Real:
    s = salinity
    at_35 = polynomial(celsius, (2.903602, 8.607e-2, 4.738817e-4, -2.991e-6, 4.3047e-9))
    ratio = (
        s * polynomial(s, (37.5109, 5.45216, 1.4409e-2)) / polynomial(s, (1004.75, 182.283, 1.0))
    )
    gain = polynomial(s, (6.9431, 3.2841, -9.9486e-2)) / polynomial(s, (84.850, 69.024, 1.0))
    offset = polynomial(s, (49.843, -0.2276, 1.98e-3))
    return at_35 * ratio * (1.0 + (celsius - 15.0) * gain / (offset + celsius))
