"""The Aquarius V5 wind emissivity, foam included (Meissner, Wentz and Le Vine 2018).

It is measured at three incidences up to 46.29°. CIMR's 52° is an extrapolation.
"""

import numpy as np
from numpy.polynomial import Polynomial

from l2proc.arrays import Array, Real
from l2proc.physics.constants import ZERO_CELSIUS
from l2proc.physics.dielectric import meissner_wentz
from l2proc.physics.fresnel import flat_emissivity

AQUARIUS_INCIDENCES = (29.36, 38.44, 46.29)
AQUARIUS_SALINITY = 35.0

_REFERENCE_TEMPERATURE = ZERO_CELSIUS + 20.0
_SCALE = 290.0  # K
_LAST_FITTED_WIND = 17.0  # m/s

# Remote Sensing Systems' factors of W to W⁵ (see NOTICE): harmonics 0, 1, 2 of V, then of H.
_COEFFICIENTS = np.reshape(
    [
        # 29.36°
        (5.78940603e-1, -1.04735958e-1, 9.92001405e-3, -3.62917574e-4, 4.65899124e-6),
        (2.12165343e-2, -7.18135198e-3, 9.17382259e-4, -3.95358225e-5, 5.65022429e-7),
        (6.62221037e-2, -2.83881338e-2, 3.75013501e-3, -1.84466994e-4, 3.12868307e-6),
        (7.71530194e-1, -1.27151885e-1, 1.13290897e-2, -4.07891500e-4, 5.21833707e-6),
        (3.33060566e-3, -3.72047893e-3, 6.24942979e-4, -3.26780641e-5, 5.36038666e-7),
        (-1.21920708e-2, 8.85573221e-3, -1.27341611e-3, 5.17044661e-5, -5.81715216e-7),
        # 38.44°
        (5.02815881e-1, -8.40357555e-2, 7.85184550e-3, -2.80303806e-4, 3.51098059e-6),
        (1.55967036e-3, 2.35829846e-3, -3.46626689e-4, 2.66063481e-5, -6.18426096e-7),
        (5.11963491e-2, -1.82029803e-2, 2.07494770e-3, -8.69951831e-5, 1.24365245e-6),
        (8.49651770e-1, -1.24438562e-1, 1.03599304e-2, -3.55491093e-4, 4.36366676e-6),
        (-1.88632695e-2, 6.56767860e-3, -7.31118200e-4, 3.72551117e-5, -6.89892897e-7),
        (-4.89383158e-2, 2.65413789e-2, -3.78361355e-3, 1.92040554e-4, -3.26206020e-6),
        # 46.29°
        (4.70272030e-1, -7.63346630e-2, 6.98574959e-3, -2.43034267e-4, 2.93908532e-6),
        (9.11971811e-3, -3.04316233e-3, 5.08395714e-4, -2.03759867e-5, 2.45808235e-7),
        (9.34084237e-2, -3.34929316e-2, 3.80256020e-3, -1.69258906e-4, 2.63965196e-6),
        (1.06016736, -1.46771073e-1, 1.14800192e-2, -3.80840121e-4, 4.54850974e-6),
        (9.61601215e-3, -4.35053342e-3, 6.07180792e-4, -2.75364648e-5, 4.07331776e-7),
        (-5.19748775e-3, 1.08553134e-2, -1.84117352e-3, 9.57141307e-5, -1.60594483e-6),
    ],
    (3, 2, 3, 5),
)


def aquarius_harmonics(incidence: Real, wind_speed: Real, temperature: Real) -> Array:
    """Wind-induced emissivity, shaped (polarisation V and H, harmonic 0 to 2, ...).

    Harmonic n multiplies cos(nφ), φ being the look azimuth less the direction the wind comes
    from. The model is linear in incidence between and beyond Aquarius's beams.
    """
    incidence, wind_speed, temperature = np.broadcast_arrays(incidence, wind_speed, temperature)
    inner, middle, outer = (_beam(index, wind_speed, temperature) for index in range(3))
    first, second, third = AQUARIUS_INCIDENCES
    slope = np.where(
        incidence < second, (middle - inner) / (second - first), (outer - middle) / (third - second)
    )
    between = middle + slope * (incidence - second)
    # Towards nadir V and H must meet, and only their mean is known there.
    nadir = np.zeros_like(inner)
    nadir[:, 0] = inner[:, 0].mean(axis=0)
    return np.where(incidence < first, nadir + (inner - nadir) * incidence / first, between)


def _beam(index: int, wind_speed: Array, temperature: Array) -> Array:
    incidence = AQUARIUS_INCIDENCES[index]
    flat = flat_emissivity(meissner_wentz(AQUARIUS_SALINITY, temperature), incidence)
    at_20 = flat_emissivity(meissner_wentz(AQUARIUS_SALINITY, _REFERENCE_TEMPERATURE), incidence)
    fitted_wind = np.minimum(wind_speed, _LAST_FITTED_WIND)
    emissivity = np.empty((2, 3, *wind_speed.shape))
    for polarisation, harmonic in np.ndindex(2, 3):
        curve = Polynomial([0.0, *_COEFFICIENTS[index, polarisation, harmonic]])
        kelvin = curve(fitted_wind)
        if harmonic == 0:
            kelvin = kelvin + curve.deriv()(_LAST_FITTED_WIND) * (wind_speed - fitted_wind)
        warming = flat[polarisation] / at_20[polarisation]
        emissivity[polarisation, harmonic] = kelvin / _SCALE * warming
    return emissivity
