"""Values at numbered cells as a CF dataset, with axes and a grid mapping."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.mapping.grids import Grid
from l2proc.product.flags import MASKS
from l2proc.product.variables import described

LOOKS = {"_fore": ", fore look", "_aft": ", aft look", "": ""}  # in the order of `Means`

_COMPANIONS = ("sea_surface_salinity_uncertainty", "sea_surface_salinity_quality_level")


def on_grid(grid: Grid, cells: Array, fields: Mapping[str, Array], *, crop: bool) -> xr.Dataset:
    """The fields on the whole grid, or on the smallest part of it that holds the cells."""
    row, column = np.divmod(cells, grid.columns)
    rows = _span(row, grid.rows) if crop else np.arange(grid.rows)
    columns = _span(column, grid.columns) if crop else np.arange(grid.columns)
    variables = {}
    for name, values in fields.items():
        suffix = next(suffix for suffix in LOOKS if name.endswith(suffix))
        stem = name.removesuffix(suffix)
        image = np.full((len(rows), len(columns)), _nothing(stem, values), values.dtype)
        image[row - rows[0], column - columns[0]] = values
        variables[name] = variable = described(stem, grid.dimensions, image)
        variable.attrs["long_name"] += LOOKS[suffix]
        variable.attrs["grid_mapping"] = "crs"
        if stem == "sea_surface_salinity":
            companions = (each + suffix for each in _COMPANIONS if each + suffix in fields)
            variable.attrs["ancillary_variables"] = " ".join(companions)
    variables["crs"] = xr.Variable((), np.int32(0), grid.crs.to_cf())
    return xr.Dataset(variables, _coordinates(grid, rows, columns), {"grid": grid.name})


def _span(used: Array, size: int) -> Array:
    """Never fewer than two, since readers find the size of a cell from the axes."""
    first, last = (used.min(), used.max()) if used.size else (size // 2, size // 2)
    first = min(first, size - 2)
    return np.arange(first, max(last, first + 1) + 1)


def _nothing(name: str, values: Array) -> object:
    if name == "quality_flags":
        return MASKS["no_data"]
    return {"f": np.nan, "M": np.datetime64("NaT")}.get(values.dtype.kind, 0)


def _coordinates(grid: Grid, rows: Array, columns: Array) -> dict[str, xr.Variable]:
    coordinates = {}
    for name, axis, values in zip(
        grid.dimensions, "YX", (grid.y(rows), grid.x(columns)), strict=True
    ):
        coordinates[name] = xr.Variable(name, values, described(name, (name,), values).attrs)
        coordinates[name].attrs["axis"] = axis
    if not grid.is_geographic:
        for name, values in zip(("lat", "lon"), grid.lat_lon(rows, columns), strict=True):
            coordinates[name] = described(name, grid.dimensions, values.astype(np.float32))
    return coordinates
