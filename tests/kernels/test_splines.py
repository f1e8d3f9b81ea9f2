import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from l2proc.kernels.splines import fit_splines, spline_weights


@pytest.mark.parametrize("count", [4, 5, 17])
def test_values_and_slopes_are_scipys(count):
    random = np.random.default_rng(count)
    nodes, values = np.cumsum(random.uniform(0.2, 3, count)), random.normal(size=(count, 2))
    (knots,), coefficients = fit_splines(values, [nodes])
    expected = make_interp_spline(nodes, values)
    for x in random.uniform(nodes[0], nodes[-1], 20):
        first, weights, slopes = spline_weights(knots, x)
        found = np.array([weights, slopes]) @ coefficients[first : first + 4]
        np.testing.assert_allclose(found, [expected(x), expected(x, 1)], atol=1e-10)
