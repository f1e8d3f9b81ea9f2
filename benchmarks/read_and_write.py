"""The floor under any processor: import the libraries, read the inputs, write 14 variables.

It imports only what a run does, and compresses as lightly.
"""

import sys
from pathlib import Path

import dask.threaded  # noqa: F401
import erfa  # noqa: F401
import netCDF4
import numba  # noqa: F401
import pydantic.main  # noqa: F401
import scipy.spatial  # noqa: F401
import typer  # noqa: F401
import xarray as xr
import yaml  # noqa: F401

folder = Path(sys.argv[1])
for path in folder.glob("ancillary/*.nc"):
    xr.load_dataset(path)
with netCDF4.Dataset(next(folder.glob("l1b/*.nc"))) as file:
    read = {n: v[...] for n, v in file["L_BAND"].variables.items() if not n.startswith("Satellite")}
fields = [values.squeeze() for values in read.values() if values.ndim > 1]
with netCDF4.Dataset(folder / "floor.nc", "w") as file:
    file.createDimension("scan", fields[0].shape[0])
    file.createDimension("sample", fields[0].shape[1])
    for index in range(14):
        stored = file.createVariable(f"v{index}", "f4", ("scan", "sample"), zlib=True, complevel=1)
        stored[...] = fields[index % len(fields)]
