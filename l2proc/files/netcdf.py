"""NetCDF access with clear errors. HDF5 is not thread-safe, so all of it goes through here."""

import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.errors import InputError
from l2proc.files.atomic import replacing

_HDF5_LOCK = threading.RLock()
_UNDECLARED_FILL = 1e30  # catches ±9.97e36 in files that do not declare it


def is_netcdf(start: bytes) -> bool:
    """Whether a file that begins so is NetCDF, classic or HDF5."""
    return start.startswith((b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"))


@contextmanager
def reading(path: Path, content: bytes | None = None) -> Iterator[netCDF4.Dataset]:
    """Open a file, or its unpacked `content`. Damage met in the block is reported against it."""
    if not path.is_file():
        raise InputError(f"{path}: no such file. Check the path.")
    try:
        with _HDF5_LOCK, netCDF4.Dataset(path, memory=content) as dataset:
            yield dataset
    except (OSError, RuntimeError) as error:
        cause = "it is empty" if path.stat().st_size == 0 else getattr(error, "strerror", error)
        raise InputError(
            f"{path}: cannot be read as NetCDF ({cause}). "
            "If it is truncated or damaged, fetch it again."
        ) from error


@contextmanager
def writing(path: Path) -> Iterator[netCDF4.Dataset]:
    """Create a NetCDF-4 file that takes its name only when it is complete."""
    with replacing(path) as partial, _HDF5_LOCK:
        try:
            with netCDF4.Dataset(partial, "w") as dataset:
                yield dataset
        except RuntimeError as error:  # how netCDF4 reports a full disk
            raise OSError(str(error)) from error


def find_group(file: netCDF4.Dataset, path: str) -> netCDF4.Group | None:
    """The group at a path such as `Data/L_BAND`, if there is one."""
    group: Any = file
    for name in path.split("/"):
        if (group := group.groups.get(name)) is None:
            return None
    return group


def read_values(variable: netCDF4.Variable, index: Any = ...) -> Array:
    """Read unpacked float64 values, with NaN for every kind of fill."""
    values = np.ma.filled(np.ma.asarray(variable[index], dtype=np.float64), np.nan)
    return np.where(np.abs(values) < _UNDECLARED_FILL, values, np.nan)


def read_dataset(path: Path, names: Collection[str] | None = None) -> xr.Dataset:
    """Read a flat file, whole or by name. Fill becomes NaN, and times are left as numbers."""
    with reading(path) as file:
        file.set_auto_maskandscale(False)
        variables = {
            name: (variable.dimensions, variable[...], vars(variable))
            for name, variable in file.variables.items()
            if names is None or name in names
        }
        return xr.decode_cf(xr.Dataset(variables, attrs=vars(file)), decode_times=False).load()


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Write numeric variables as a compressed flat file. See `write_group` for encodings."""
    with writing(path) as file:
        write_group(dataset, file)


def write_group(dataset: xr.Dataset, group: netCDF4.Dataset) -> None:
    """Write variables and attributes into an open group.

    A variable's `encoding` may give `dtype`, `_FillValue` and `least_significant_digit`. Floats
    other than axes default to NaN for fill.
    """
    group.setncatts(dataset.attrs)
    for dimension, size in dataset.sizes.items():
        group.createDimension(str(dimension), size)
    for name, variable in dataset.variables.items():
        dtype = np.dtype(variable.encoding.get("dtype", variable.dtype))
        default_fill = np.nan if dtype.kind == "f" and name not in dataset.dims else None
        stored = group.createVariable(
            str(name),
            dtype,
            tuple(map(str, variable.dims)),
            compression="zlib" if variable.ndim else None,
            complevel=1,
            shuffle=True,
            fill_value=variable.encoding.get("_FillValue", default_fill),
            least_significant_digit=variable.encoding.get("least_significant_digit"),
        )
        stored.setncatts(variable.attrs)
        stored[...] = variable.values
