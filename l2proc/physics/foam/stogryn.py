"""Stogryn's (1972) foam coverage, as Zhang, Yang and Kong (33) give it."""

import numpy as np

from l2proc.arrays import Real
from l2proc.physics._polynomial import polynomial


def stogryn_coverage(wind_speed: Real, frequency: float) -> Real:
    """The share of the sea that is foam, as a radiometer of this frequency would judge it.

    Raises ValueError below 6.8 GHz and above 39 GHz, where the fit is negative at some winds.
    """
    constant = polynomial(frequency, (1.707e-2, 8.560e-4, 1.120e-5))
    linear = polynomial(frequency, (-1.501e-2, 1.821e-3, -4.634e-5))
    quadratic = polynomial(frequency, (2.442e-4, -2.282e-6, 4.194e-7))
    least = constant - min(linear, 0.0) ** 2 / (4.0 * quadratic)
    if least < 0.0:
        raise ValueError(
            f"Stogryn's coverage does not hold at {frequency:g} GHz: it falls to {least:.2f}."
        )
    return np.minimum(polynomial(wind_speed, (constant, linear, quadratic)), 1.0)
