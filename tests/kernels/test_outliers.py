import numpy as np

from l2proc.kernels.outliers import find_outliers


def test_counting_agrees_with_a_running_median():
    values = np.random.default_rng(0).standard_t(2, (5, 200))
    found = find_outliers(values, np.full(values.shape, 2.0), 6)[:, 6:-6]
    median = np.median(np.lib.stride_tricks.sliding_window_view(values, 13, axis=1), axis=-1)
    assert found.any()
    np.testing.assert_array_equal(found, np.abs(values[:, 6:-6] - median) > 2.0)


def test_a_front_is_no_outlier_and_a_lone_sample_is_not_judged():
    front = np.repeat([0.0, 20.0], 30)
    lone = np.r_[np.full(30, np.nan), 0.0, 0.0, 50.0, np.full(27, np.nan)]
    assert not find_outliers(np.stack([front, lone]), np.ones((2, 60)), 10).any()
