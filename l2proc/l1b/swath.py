"""Recognising a layout, and turning what its reader finds into the swath."""

import os
from pathlib import Path
from types import ModuleType

import netCDF4
import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.errors import InputError
from l2proc.files.netcdf import find_group, reading
from l2proc.geometry.earth import wrap_180, wrap_360
from l2proc.geometry.time import to_datetime, to_seconds
from l2proc.l1b import flat_layout, nested_layout
from l2proc.l1b.granule import Granule
from l2proc.l1b.pointing import fore_or_aft, look_azimuth

LAYOUTS = (flat_layout, nested_layout)

_EARLIEST, _LATEST = (to_seconds(np.datetime64(year)) for year in ("1970-01-02", "2100"))


def open_l1b(path: str | os.PathLike[str], *, attitude: bool = True) -> xr.Dataset:
    """Read the L band of a CIMR Level-1b file into a swath on (scan, sample).

    The swath has `time`, `lat`, `lon`, `look` (0 fore, 1 aft, -1 not an Earth view),
    `incidence_angle`, `look_azimuth` (a compass bearing), `tb_v` and `tb_h`, and what the file
    offers of `tb_3`, `tb_4`, `scan_angle`, `nedt`, rotation angles and attitude. Missing values are
    NaN. Only `rotation: model` needs the attitude, which is slow to read.
    """
    path = Path(path)
    with reading(path) as file:
        layout = _layout_of(path, file)
        granule = layout.open_granule(path, file)
        time = to_datetime(_valid_seconds(layout, granule))
        found = layout.read_fields(granule) | (layout.read_attitude(granule) if attitude else {})
        fields = {name: values for name, values in found.items() if values is not None}
        lat, lon = fields["lat"], wrap_180(fields["lon"])
        azimuth = look_azimuth(
            granule, fields.pop("azimuth", None), lat, lon, layout.AZIMUTH_CONVENTION
        )
    if "scan_angle" in fields:
        fields["scan_angle"] = wrap_360(fields["scan_angle"])
    look = fore_or_aft(fields.pop("status", None), fields.get("scan_angle"), lat, lon, azimuth)
    fields |= {"time": time, "lon": lon, "look": look, "look_azimuth": azimuth}
    dimensions = ("scan", "sample", "component")
    return xr.Dataset(
        {name: (dimensions[: values.ndim], values) for name, values in fields.items()},
        attrs={"source": str(path)},
    )


def sensing_period(path: Path) -> tuple[np.datetime64, np.datetime64]:
    """The first and last time in a Level-1b, without reading its swath."""
    with reading(path) as file:
        layout = _layout_of(path, file)
        seconds = _valid_seconds(layout, layout.open_granule(path, file))
    return to_datetime(np.nanmin(seconds)), to_datetime(np.nanmax(seconds))


def _layout_of(path: Path, file: netCDF4.Dataset) -> ModuleType:
    for layout in LAYOUTS:
        if find_group(file, layout.GROUP) is not None:
            return layout
    groups = " or ".join(f"/{layout.GROUP}" for layout in LAYOUTS)
    raise InputError(
        f"{path}: is not a CIMR Level-1b, since it has no group {groups}. "
        "Make `input.l1b` name Level-1b files only."
    )


def _valid_seconds(layout: ModuleType, granule: Granule) -> Array:
    seconds = layout.read_seconds(granule)
    valid = (seconds >= _EARLIEST) & (seconds < _LATEST) & (seconds != 0.0)  # 0 is a common fill
    if not valid.any():
        raise granule.error("no sample has a valid time")
    return np.where(valid, seconds, np.nan)
