"""Colour scales that suit a variable's values."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.ticker import MaxNLocator

from l2proc.arrays import Array

# Lightness rises all the way from fresh to salty, so the scale also reads in grey.
SALINITY = LinearSegmentedColormap.from_list(
    "salinity", ["#281a6b", "#16499c", "#1a7490", "#369a88", "#62bf72", "#b4da5c", "#fbec84"]
)
# Its middle is not pale, so that zero shows against the bare sea.
DIVERGING = LinearSegmentedColormap.from_list(
    "diverging", ["#20358c", "#4f9fd1", "#f2e08a", "#ec7d3c", "#9c0f28"]
)

_BEARINGS = ("wind_direction", "look_azimuth")
_TAIL = 2.0  # per cent of the values may lie beyond each end of a scale


def is_bearing(name: str) -> bool:
    return name.startswith(_BEARINGS)


def colour_scale(
    name: str, values: Array, limits: tuple[float, float] | None = None
) -> ScalarMappable:
    """Cyclic for bearings, diverging for signed quantities, and otherwise from dark to light."""
    if is_bearing(name):
        return ScalarMappable(Normalize(*limits or (0.0, 360.0)), "twilight")
    low, high = limits or _round_limits(values)
    if name.startswith("sea_surface_salinity") and not name.endswith(("uncertainty", "noise")):
        return ScalarMappable(Normalize(low, high), SALINITY)
    if low < 0.0 < high and max(-low, high) < 5 * min(-low, high):
        widest = max(-low, high)
        return ScalarMappable(Normalize(*limits or (-widest, widest)), DIVERGING)
    return ScalarMappable(Normalize(low, high), "viridis")


def _round_limits(values: Array) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = np.percentile(values, [_TAIL, 100.0 - _TAIL])
    if low == high:  # a rare feature on a flat background
        low, high = values.min(), values.max()
    if high - low <= 1e-5 * abs(high):
        return round(float(low), 3) - 0.5, round(float(low), 3) + 0.5
    ticks = MaxNLocator(12, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])
