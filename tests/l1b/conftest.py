import netCDF4
import numpy as np
import pytest
import xarray as xr

from l2proc.geometry.time import to_seconds
from l2proc.simulation.l1b_files import write_flat, write_nested
from l2proc.simulation.orbit import scan_geometry


@pytest.fixture
def granule(tmp_path):
    """Write a small Level-1b, let `edit` change the open file, and return its path and content."""

    def write(layout, edit=None, start="2029-03-01T06:45", samples=691):
        seconds = to_seconds(np.datetime64(start))
        fields = scan_geometry(seconds, np.arange(3), np.arange(samples) / samples)
        wave = np.sin(np.radians(fields["scan_angle"]))
        levels = {"tb_v": 140, "tb_h": 65, "tb_3": 3, "tb_4": 0}
        levels |= {"l1b_faraday_angle": -4, "l1b_geometric_angle": 2}
        fields |= {name: level + wave for name, level in levels.items()}
        fields["nedt"] = np.full(wave.shape, 0.3)
        dimensions = ("scan", "sample", "component")
        swath = xr.Dataset({name: (dimensions[: v.ndim], v) for name, v in fields.items()})
        path = tmp_path / "granule.nc"
        {"a": write_flat, "b": write_nested}[layout](swath, path)
        if edit:
            with netCDF4.Dataset(path, "a") as file:
                edit(file)
        return path, swath

    return write
