"""The part of a grid that is read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from l2proc.ancillary.area import Area
from l2proc.ancillary.grid import Axis, Grid
from l2proc.ancillary.interpolation import locate
from l2proc.ancillary.variable import Read
from l2proc.arrays import Array
from l2proc.geometry.earth import wrap_180

MAX_CELLS = 7_000_000  # the globe at 0.1°; finer grids are thinned where a granule needs more

_MARGIN_KM = 135.0  # half the diagonal of a cell of an Area, and room to fill a coast
_MARGIN_CELLS = 2
_FILL_STEP_KM = 25.0
_TILE = 1500  # the most rows or columns of a file in one read

_Run = tuple[slice, slice]  # in the window, and in the file


@dataclass(frozen=True, eq=False)
class Window:
    """A rectangle around an area, of which only the tiles that touch the area are read."""

    grid: Grid
    y: Axis
    x: Axis
    tiles: list[tuple[_Run, _Run]]
    latitudes: tuple[float, float]

    @property
    def fill_reach(self) -> int:
        """The cells in one of the two steps by which a coast is filled."""
        return max(1, round(_FILL_STEP_KM / (self.y.step * self.grid.km_per_unit)))

    def read(self, read: Read, step: int, levels: int = 0) -> Array:
        shape = (self.y.values.size, self.x.values.size)
        values = np.full((levels, *shape) if levels else shape, np.nan, np.float32)
        for (rows, file_rows), (columns, file_columns) in self.tiles:
            with np.errstate(over="ignore"):
                values[..., rows, columns] = read(step, file_rows, file_columns)
        return values

    def locate(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """Fractional rows and columns. A grid ends half a cell beyond its last centres."""
        (south, north), (west, east) = _limits(self.y), _limits(self.x)
        geographic = not self.grid.projection
        if geographic:
            y, x = lat, lon
            if self.grid.x.periodic:  # global grids stop short of the poles
                south = -90.0 if south - self.y.step <= -90.0 else south
                north = 90.0 if north + self.y.step >= 90.0 else north
        else:
            near = (lat >= self.latitudes[0]) & (lat <= self.latitudes[1])  # projecting is slow
            y, x = np.full((2, lat.size), np.nan)
            y[near], x[near] = self.grid.coordinates(lat[near], lon[near])
        rows = locate(self.y.values, south, north, False, y)
        return rows, locate(self.x.values, west, east, geographic, x)


def _limits(axis: Axis) -> tuple[float, float]:
    values = axis.values
    return 1.5 * values[0] - 0.5 * values[1], 1.5 * values[-1] - 0.5 * values[-2]


def cut_window(grid: Grid, area: Area, max_cells: int = MAX_CELLS) -> Window | None:
    """The window that an area needs, or None if the grid lies elsewhere."""
    lat, lon = area.centres
    y, x = grid.coordinates(lat, lon)
    margin_y, margin_x = (
        _MARGIN_KM / grid.km_per_unit + _MARGIN_CELLS * axis.step for axis in (grid.y, grid.x)
    )
    wraps = not grid.projection
    near = _touch(y, grid.y.values, margin_y, False) & _touch(x, grid.x.values, margin_x, wraps)
    if not near.any():
        return None
    lat, y, x = lat[near], y[near], x[near]
    rows, columns = _cut(grid.y, y, margin_y, False), _cut(grid.x, x, margin_x, wraps)
    if min(rows.values.size, columns.values.size) < 2:
        return None
    stride = math.ceil(math.sqrt(rows.values.size * columns.values.size / max_cells))
    rows, columns = _thinned(rows, stride), _thinned(columns, stride)
    row_runs = [(run, _touch(y, rows.values[run[0]], margin_y, False)) for run in _runs(rows)]
    tiles = []
    for run in _runs(columns):
        beside = _touch(x, columns.values[run[0]], margin_x, wraps)
        tiles += [(row_run, run) for row_run, level in row_runs if (level & beside).any()]
    return Window(grid, rows, columns, tiles, (lat.min() - 0.5, lat.max() + 0.5))


def _touch(points: Array, values: Array, margin: float, wraps: bool) -> Array:
    """Which points lie within a margin of the span of some coordinates."""
    offset = points - 0.5 * (values.min() + values.max())
    return np.abs(wrap_180(offset) if wraps else offset) <= 0.5 * np.ptp(values) + margin


def _cut(axis: Axis, points: Array, margin: float, wraps: bool) -> Axis:
    values, indices = axis.values, axis.indices
    if axis.periodic:
        points = np.unique(points % 360.0)
        west = points[(np.diff(points, append=points[0] + 360.0).argmax() + 1) % points.size]
        points = west + (points - west) % 360.0
        turns = np.arange(-3, 5)
        values, indices = (values + 360.0 * turns[:, None]).ravel(), np.tile(indices, turns.size)
    elif wraps:
        middle = 0.5 * (values[0] + values[-1])
        points = middle + wrap_180(points - middle)
    first = max(values.searchsorted(points.min() - margin) - 1, 0)
    stop = values.searchsorted(points.max() + margin) + 1
    return Axis(values[first:stop], indices[first:stop])


def _thinned(axis: Axis, stride: int) -> Axis:
    kept = np.append(np.arange(0, axis.values.size - 1, stride), axis.values.size - 1)
    return Axis(axis.values[kept], axis.indices[kept])


def _runs(axis: Axis) -> Iterator[_Run]:
    """Stretches that are evenly spaced in the file, which is always read forwards."""
    indices = axis.indices.tolist()
    starts = [0]
    for at in range(1, len(indices)):
        start, stride = starts[-1], indices[at] - indices[at - 1]
        uneven = stride != indices[start + 1] - indices[start] or not stride
        if uneven or abs(indices[at] - indices[start]) >= _TILE:
            starts.append(at)
    for start, stop in pairwise([*starts, len(indices)]):
        first, last = indices[start], indices[stop - 1]
        stride = max(abs(last - first) // max(stop - start - 1, 1), 1)
        backwards = slice(stop - 1, start - 1 if start else None, -1)
        in_file = slice(min(first, last), max(first, last) + 1, stride)
        yield slice(start, stop) if first <= last else backwards, in_file
