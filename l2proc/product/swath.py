"""The Level-2 product on the swath."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr
import yaml

from l2proc.arrays import Array
from l2proc.job import Job
from l2proc.product.metadata import global_attributes
from l2proc.product.variables import COORDINATES, VARIABLES, described

DIMENSIONS = ("scan", "sample")

_COMPANIONS = "sea_surface_salinity_uncertainty sea_surface_salinity_quality_level quality_flags"


def swath_product(fields: Mapping[str, Array], provenance: dict[str, str]) -> xr.Dataset:
    """Those of the fields that a product can hold, with their descriptions."""
    variables = {
        name: described(name, DIMENSIONS, fields[name]) for name in VARIABLES if name in fields
    }
    variables["sea_surface_salinity"].attrs["ancillary_variables"] = _COMPANIONS
    product = xr.Dataset(variables).set_coords(list(COORDINATES))
    summary = "Sea surface salinity for each L-band sample of one CIMR Level-1b granule."
    title = "CIMR Level-2 sea surface salinity"
    return product.assign_attrs(global_attributes(product, title, summary, "L2") | provenance)


def provenance(job: Job, l1b: str, ancillary: list[Path], tables: list[Path]) -> dict[str, str]:
    """Attributes that say how a product was made. `job` can be saved and run as it is."""
    resolved = job.model_dump(mode="json")
    resolved["input"]["l1b"] = l1b or resolved["input"]["l1b"]
    return {
        "l1b_file": l1b,
        "ancillary_files": "\n".join(map(str, ancillary)),
        "table_files": "\n".join(map(str, tables)),
        "job": yaml.safe_dump(resolved, sort_keys=False, allow_unicode=True),
    }


def product_fields(chunk: Mapping[str, Array], names: list[str]) -> dict[str, Array]:
    """Named variables out of a chunk, which keeps V and H along a first axis, as float32."""
    fields = {}
    for name in names:
        stem, _, polarisation = name.rpartition("_")
        values = chunk[stem]["vh".index(polarisation)] if name not in chunk else chunk[name]
        fields[name] = values.astype(np.float32) if values.dtype.kind == "f" else values
    return fields
