"""Writing products, and reading them back."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import xarray as xr

from l2proc.errors import InputError
from l2proc.files.netcdf import read_dataset, write_dataset
from l2proc.geometry.time import EPOCH_UNITS, to_datetime, to_seconds
from l2proc.product.metadata import FORMAT_VERSION

_TIME_ATTRS = {"units": EPOCH_UNITS, "calendar": "standard", "units_metadata": "leap_seconds: none"}


def write_product(product: xr.Dataset, path: Path) -> None:
    """Write a product atomically, with CF time and each variable's auxiliary coordinates."""
    variables = {}
    auxiliary = [str(name) for name in product.coords if name not in product.dims]
    for name, variable in product.variables.items():
        values, attrs = variable.values, dict(variable.attrs)
        if values.dtype.kind == "M":
            values, attrs = to_seconds(values), attrs | _TIME_ATTRS
        if name in product.data_vars:
            located = [c for c in auxiliary if set(product.variables[c].dims) <= set(variable.dims)]
            if located and variable.ndim:
                attrs["coordinates"] = " ".join(located)
        variables[name] = xr.Variable(variable.dims, values, attrs, variable.encoding)
    write_dataset(xr.Dataset(variables, attrs=product.attrs), path)


def read_product(path: Path, names: Collection[str] | None = None) -> xr.Dataset:
    """Read a product of any kind, or just those of the named variables that it has."""
    product = read_dataset(path, names)
    if "l2proc_version" not in product.attrs or "processing_level" not in product.attrs:
        raise InputError(f"{path}: is not an l2proc product. Name files that l2proc wrote.")
    version = product.attrs.get("format_version")
    if version != FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this l2proc reads {FORMAT_VERSION}. "
            "Upgrade l2proc."
        )
    for name, variable in list(product.variables.items()):
        if variable.attrs.get("units") == EPOCH_UNITS:
            attrs = {key: value for key, value in variable.attrs.items() if key not in _TIME_ATTRS}
            product[name] = (variable.dims, np.asarray(to_datetime(variable.values)), attrs)
    return product
