"""Time as seconds since 2000-01-01 UTC, the form that kernels and products use."""

import numpy as np

from l2proc.arrays import Real

EPOCH = np.datetime64("2000-01-01T00:00:00", "ns")
EPOCH_UNITS = "seconds since 2000-01-01 00:00:00"
SECONDS_PER_DAY = 86400.0


def to_seconds(time: Real) -> Real:
    """Seconds since the epoch of datetime64 values; NaT becomes NaN."""
    return (time - EPOCH) / np.timedelta64(1, "s")


def to_datetime(seconds: Real) -> Real:
    """The inverse of `to_seconds`, to the microsecond."""
    return EPOCH + np.round(np.asarray(seconds) * 1e6).astype("timedelta64[us]")
