"""Finding values that stand out from a running median."""

import numpy as np

from l2proc.arrays import Array
from l2proc.compiled import kernel

_FEWEST_NEIGHBOURS = 4


@kernel
def find_outliers(values: Array, limits: Array, reach: int) -> Array:
    """Where a value is beyond its limit from the median of its row within `reach` places.

    That is so exactly when most of the window lies beyond the limit on one side, and counting is
    much quicker than sorting. NaN is neither judged nor counted.
    """
    outliers = np.zeros(values.shape, np.bool_)
    for row, place in np.ndindex(values.shape):
        value, limit = values[row, place], limits[row, place]
        if np.isnan(value):
            continue
        window = values[row, max(place - reach, 0) : place + reach + 1]
        below = above = present = 0
        for index in range(len(window)):
            below += window[index] < value - limit
            above += window[index] > value + limit
            present += window[index] == window[index]
        outliers[row, place] = present > _FEWEST_NEIGHBOURS and 2 * max(below, above) > present
    return outliers
