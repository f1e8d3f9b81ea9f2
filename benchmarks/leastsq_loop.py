"""The yardstick: SciPy's Levenberg-Marquardt on the flat sea, one sample at a time.

It is written to be quick, on Python numbers, since NumPy's scalars would flatter us threefold.
"""

import cmath
import math

from scipy.optimize import leastsq

from l2proc.physics.dielectric import gw2020


def _residuals(guess, tb_v: float, tb_h: float, sst: float, cos: float) -> tuple[float, float]:
    permittivity = gw2020(guess.item(), sst)
    root = cmath.sqrt(permittivity - 1.0 + cos * cos)
    vertical = (permittivity * cos - root) / (permittivity * cos + root)
    horizontal = (cos - root) / (cos + root)
    return tb_v - sst * (1.0 - abs(vertical) ** 2), tb_h - sst * (1.0 - abs(horizontal) ** 2)


def fit_each(samples: list[list[float]]) -> list[float]:
    """Salinity for rows of flat-sea V and H, SST and incidence."""
    return [
        leastsq(_residuals, 35.0, (tb_v, tb_h, sst, math.cos(math.radians(incidence))))[0][0]
        for tb_v, tb_h, sst, incidence in samples
    ]
