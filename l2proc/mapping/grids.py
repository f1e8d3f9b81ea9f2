"""The grids that maps are made on."""

import functools
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer

from l2proc.arrays import Array

_GEOGRAPHIC, _NORTH, _SOUTH, _GLOBAL = 4326, 6931, 6932, 6933
_EQUATOR = 2.0 * 17367530.445161  # its length in metres on the global EASE2 projection


@dataclass(frozen=True)
class Grid:
    """Square cells about a projection's origin. Row 0 is at the top, and cells count along rows."""

    name: str
    epsg: int
    cell_size: float  # metres, or degrees
    rows: int
    columns: int

    @property
    def crs(self) -> CRS:
        return CRS.from_epsg(self.epsg)

    @property
    def is_geographic(self) -> bool:
        return self.epsg == _GEOGRAPHIC

    @property
    def dimensions(self) -> tuple[str, str]:
        return ("lat", "lon") if self.is_geographic else ("y", "x")

    def x(self, column: Array) -> Array:
        return (column - (self.columns - 1) / 2) * self.cell_size

    def y(self, row: Array) -> Array:
        return ((self.rows - 1) / 2 - row) * self.cell_size

    def cells_at(self, y: Array, x: Array) -> Array:
        """The numbers of the cells on two axes of a file, shaped (row, column)."""
        row = np.rint((self.rows - 1) / 2 - y / self.cell_size).astype(int)
        column = np.rint((self.columns - 1) / 2 + x / self.cell_size).astype(int)
        return row[:, None] * self.columns + column

    def lat_lon(self, rows: Array, columns: Array) -> tuple[Array, Array]:
        """The centres of the cells where some rows and columns cross."""
        x, y, unproject = self.x(columns), self.y(rows), _unprojection(self.epsg).transform
        if self.epsg in (_NORTH, _SOUTH):
            lon, lat = unproject(*np.meshgrid(x, y))
        else:  # a cylinder, on which each axis can be taken alone
            lon, lat = np.meshgrid(unproject(x, 0.0 * x)[0], unproject(0.0 * y, y)[1])
        return lat, lon

    def is_meant_for(self, lat: Array) -> Array:
        """False in the corners of a polar grid, which reach into the other hemisphere."""
        return lat * {_NORTH: 1.0, _SOUTH: -1.0}.get(self.epsg, 0.0) >= 0.0


@functools.cache
def _unprojection(epsg: int) -> Transformer:
    return Transformer.from_crs(epsg, _GEOGRAPHIC, always_xy=True)


GRIDS = {
    grid.name: grid
    for grid in (
        Grid("EASE2_G36km", _GLOBAL, _EQUATOR / 964, 406, 964),
        Grid("EASE2_G9km", _GLOBAL, _EQUATOR / 3856, 1624, 3856),
        Grid("EASE2_N36km", _NORTH, 36000.0, 500, 500),
        Grid("EASE2_S36km", _SOUTH, 36000.0, 500, 500),
        Grid("EASE2_N9km", _NORTH, 9000.0, 2000, 2000),
        Grid("EASE2_S9km", _SOUTH, 9000.0, 2000, 2000),
        Grid("ease2_nh", _NORTH, 12500.0, 1440, 1440),
        Grid("nh-ease2-250", _NORTH, 25000.0, 432, 432),
        Grid("sh-ease2-250", _SOUTH, 25000.0, 432, 432),
        Grid("latlon_0.25deg", _GEOGRAPHIC, 0.25, 720, 1440),
    )
}
