"""Which samples lie near which cells. The search is in space, which has no poles or date line."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from l2proc.arrays import Array
from l2proc.geometry.earth import in_space
from l2proc.mapping.grids import Grid

# A look fills a cell if it has a sample within the reach. That spans the 51 km between scans.
REACH_KM = 36.0
RADIUS_KM = 54.0

_TILE = 32  # cells on a side; tiles bound the memory, and most are skipped


class Neighbours(NamedTuple):
    """Some cells, and each pair of a target and a sample near it.

    A target is one look at one cell: first the fore look at every cell, and then the aft.
    """

    cells: Array
    centres: Array  # in km from the Earth's centre
    target: Array
    sample: Array
    km: Array

    @property
    def targets(self) -> int:
        return 2 * len(self.cells)

    def total(self, values: Array | None = None) -> Array:
        """The sum over each target's pairs; by default, their number."""
        return np.bincount(self.target, values, self.targets)

    def pairs(self, chosen: Array) -> "Neighbours":
        target, sample, km = self.target[chosen], self.sample[chosen], self.km[chosen]
        return Neighbours(self.cells, self.centres, target, sample, km)


def find_neighbours(grid: Grid, places: Array, look: Array) -> Iterator[Neighbours]:
    """Neighbours for one tile of the grid after another. There is always a tile, if only empty."""
    samples = KDTree(places, balanced_tree=False, compact_nodes=False)
    for rows, columns in _tiles_near(grid, samples):
        lat, lon = grid.lat_lon(rows, columns)
        meant = grid.is_meant_for(lat)
        cells = (rows[:, None] * grid.columns + columns)[meant]
        centres = in_space(lat[meant], lon[meant])
        pairs = KDTree(centres).sparse_distance_matrix(samples, RADIUS_KM, output_type="ndarray")
        target = pairs["i"] + len(cells) * look[pairs["j"]].astype(int)
        near = Neighbours(cells, centres, target, pairs["j"], pairs["v"])
        reached = near.total(near.km <= REACH_KM) > 0
        yield near.pairs(reached[target])


def _tiles_near(grid: Grid, samples: KDTree) -> Iterator[tuple[Array, Array]]:
    """The rows and columns of each tile that some sample may reach."""
    row_edges, column_edges = (
        np.r_[0 : size - 1 : _TILE, size - 1] for size in (grid.rows, grid.columns)
    )
    middles = in_space(
        *grid.lat_lon(*((edges[:-1] + edges[1:]) / 2 for edges in (row_edges, column_edges)))
    )
    corners = in_space(*grid.lat_lon(row_edges, column_edges))
    corners = np.lib.stride_tricks.sliding_window_view(corners, (2, 2), axis=(0, 1))
    size = np.linalg.norm(corners - middles[..., None, None], axis=2).max(axis=(2, 3))
    near = samples.query(middles, distance_upper_bound=size.max() + REACH_KM)[0] < size + REACH_KM
    near[0, 0] = True
    row_edges[-1], column_edges[-1] = grid.rows, grid.columns
    for row, column in np.argwhere(near):
        yield np.arange(*row_edges[row : row + 2]), np.arange(*column_edges[column : column + 2])
