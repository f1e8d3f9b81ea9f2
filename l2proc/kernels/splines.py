"""Cubic B-splines over tables, for kernels to evaluate.

They are SciPy's not-a-knot splines, fitted here because importing scipy.interpolate takes 5 %
of a whole orbit's run.
"""

from collections.abc import Sequence

import numpy as np

from l2proc.arrays import Array
from l2proc.compiled import jitable

Four = tuple[float, float, float, float]


def fit_splines(values: Array, axes: Sequence[Array]) -> tuple[list[Array], Array]:
    """The knots of each leading axis, and the coefficients that pass through `values`."""
    rising = all(len(nodes) >= 4 and (np.diff(nodes) > 0).all() for nodes in axes)
    if not (rising and np.isfinite(values).all()):
        raise ValueError("it needs a value at every node, and rising axes of four nodes or more")
    knots = []
    for dimension, nodes in enumerate(axes):
        knots.append(np.r_[[nodes[0]] * 4, nodes[2:-2], [nodes[-1]] * 4].astype(float))
        at_nodes = np.zeros((len(nodes), len(nodes)))
        for row, node in zip(at_nodes, nodes, strict=True):
            first, weights, _ = spline_weights(knots[-1], node)
            row[first : first + 4] = weights
        # Not BLAS's matrix product, whose last bit can depend on its number of threads.
        fitted = np.einsum(
            "ij,j...->i...", np.linalg.inv(at_nodes), np.moveaxis(values, dimension, 0)
        )
        values = np.moveaxis(fitted, 0, dimension)
    return knots, np.ascontiguousarray(values)


@jitable
def spline_weights(knots: Array, x: float) -> tuple[int, Four, Four]:
    """The first of the four coefficients that bear on x, their weights, and the weights' slopes.

    Beyond the table, x is held at its edge.
    """
    span, above = 3, len(knots) - 4
    x = min(max(x, knots[span]), knots[above])
    while above - span > 1:
        middle = (span + above) // 2
        if x < knots[middle]:
            above = middle
        else:
            span = middle
    left1, left2, left3 = x - knots[span], x - knots[span - 1], x - knots[span - 2]
    right1, right2, right3 = knots[span + 1] - x, knots[span + 2] - x, knots[span + 3] - x
    # De Boor's recurrence, unrolled.
    linear = 1.0 / (left1 + right1)
    low, high = right1 * linear / (right1 + left2), left1 * linear / (right2 + left1)
    a = right1 * low / (right1 + left3)
    b = (left2 * low + right2 * high) / (right2 + left2)
    c = left1 * high / (right3 + left1)
    weights = (right1 * a, left3 * a + right2 * b, left2 * b + right3 * c, left1 * c)
    return span - 3, weights, (-3.0 * a, 3.0 * (a - b), 3.0 * (b - c), 3.0 * c)
