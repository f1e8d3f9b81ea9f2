"""The calibration file: offsets in V and H around the scan."""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.errors import InputError
from l2proc.job import Job
from l2proc.tables.storage import read_table, write_table

_KIND, _COMMAND = "calibration", "l2proc calibrate"


class Calibration(NamedTuple):
    """Measured less modelled brightness above the atmosphere, in the surface's V and H."""

    scan_angle: Array
    offsets: Array  # (polarisation, scan angle), in K
    models: dict[str, str]  # as `forward_models` gave them when the offsets were estimated

    def at(self, scan_angle: Array) -> Array:
        """Offsets (V, H). Where the scan angle is unknown, their mean around the scan."""
        curves = [np.interp(scan_angle, self.scan_angle, row, period=360.0) for row in self.offsets]
        mean = self.offsets.mean(axis=1).reshape(2, *[1] * scan_angle.ndim)
        return np.where(np.isnan(scan_angle), mean, curves)


def forward_models(job: Job) -> dict[str, str]:
    """The choices whose errors a calibration absorbs. Files go by name, since they may move."""
    choices = {f"corrections.{key}": choice for key, choice in job.corrections}
    del choices["corrections.calibration"]
    choices["retrieval.dielectric"] = job.retrieval.dielectric
    choices["ancillary.sky"] = "built-in" if job.ancillary.sky is None else job.ancillary.sky
    return {key: c.name if isinstance(c, Path) else str(c) for key, c in choices.items()}


def write_calibration(calibration: Calibration, notes: dict[str, Any], path: Path) -> None:
    """Write offsets, with `notes` on their origin as attributes."""
    table = xr.Dataset(
        {
            f"offset_{name}": ("scan_angle", row, {"units": "K"})
            for name, row in zip("vh", calibration.offsets, strict=True)
        },
        {"scan_angle": ("scan_angle", calibration.scan_angle, {"units": "degree"})},
        {"title": "Ocean-target calibration", "models": json.dumps(calibration.models), **notes},
    )
    write_table(table, _KIND, path)


def read_calibration(path: Path) -> Calibration:
    """Read what `write_calibration` wrote."""
    table = read_table(path, _KIND, _COMMAND)
    damaged = InputError(f"{path}: its offsets are incomplete. Make it again with `{_COMMAND}`.")
    try:
        offsets = np.stack([table["offset_v"].values, table["offset_h"].values])
        models = json.loads(table.attrs["models"])
    except (KeyError, ValueError) as error:
        raise damaged from error
    if not np.isfinite(offsets).all():
        raise damaged
    return Calibration(table["scan_angle"].values, offsets, models)
