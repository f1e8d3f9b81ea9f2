"""Polynomials for kernels and NumPy callers alike."""

from l2proc.arrays import Real
from l2proc.compiled import jitable


@jitable
def polynomial(x: Real, coefficients: tuple[float, ...]) -> Real:
    """c0 + c1 x + c2 x² + ...; unlike NumPy's `polyval`, it allocates nothing in a kernel."""
    total = coefficients[-1] * x + coefficients[-2]
    for index in range(len(coefficients) - 3, -1, -1):
        total = total * x + coefficients[index]
    return total
