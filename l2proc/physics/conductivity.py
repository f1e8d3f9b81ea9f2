"""Conductivity of seawater from the Practical Salinity Scale 1978."""

import numpy as np

from l2proc.arrays import Real
from l2proc.compiled import jitable
from l2proc.physics._polynomial import polynomial
from l2proc.physics.constants import ZERO_CELSIUS

_STANDARD_SEAWATER = 4.2914  # S/m at 35 pss and 15 °C


@jitable
def pss78_conductivity(salinity: Real, temperature: Real) -> Real:
    """Conductivity in S/m at the surface (UNESCO 1983, with Hill et al. 1986 for fresh water)."""
    t68 = 1.00024 * (temperature - ZERO_CELSIUS)
    warmth = (t68 - 15.0) / (1.0 + 0.0162 * (t68 - 15.0))
    # The scale gives salinity from the root of the conductivity ratio: invert it by Newton steps.
    root = np.sqrt((salinity + 0.002) / (26.0 + 1.5 * np.sqrt(salinity)))
    for _ in range(4):
        x, y = 400.0 * root * root, 10.0 * root
        estimate = (
            polynomial(root, (0.0080, -0.1692, 25.3851, 14.0941, -7.0261, 2.7081))
            + warmth * polynomial(root, (0.0005, -0.0056, -0.0066, -0.0375, 0.0636, -0.0144))
            - 0.0080 / polynomial(x, (1.0, 1.5, 1.0))
            - 0.0005 * warmth / polynomial(y, (1.0, 1.0, 1.0, 1.0))
        )
        slope = polynomial(root, (-0.1692, 50.7702, 42.2823, -28.1044, 13.5405))
        root = root - (estimate - salinity) / slope
    ratio_at_35 = polynomial(t68, (0.6766097, 2.00564e-2, 1.104259e-4, -6.9698e-7, 1.0031e-9))
    return _STANDARD_SEAWATER * ratio_at_35 * root * root
