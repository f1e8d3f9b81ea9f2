"""The files that one granule becomes, and its counts for the report."""

from pathlib import Path

import numpy as np
import xarray as xr

from l2proc.job import Job
from l2proc.product.flags import ACCEPTABLE, MASKS
from l2proc.product.storage import write_product
from l2proc.retrieval import PROBLEM


def write_outputs(result: xr.Dataset, job: Job, stem: str) -> list[Path]:
    """Write the swath product, then the gridded one and the quicklook if the job wants them."""
    folder, product = job.output.directory, result.drop_vars(PROBLEM, errors="ignore")
    paths = [folder / f"{stem}.nc"]
    write_product(product, paths[-1])
    if job.output.grid:
        from l2proc.mapping.level2 import grid_swath

        paths.append(folder / f"{stem}_{job.output.grid}.nc")
        write_product(grid_swath(result, job), paths[-1])
    if job.output.quicklook:
        from l2proc.plots.quicklook import draw_quicklook

        paths.append(folder / f"{stem}.png")
        draw_quicklook(product, paths[-1])
    return paths


def count_samples(result: xr.Dataset) -> dict[str, int]:
    """Samples read; those with a salinity; and of these, the good ones and the flagged rest."""
    level = result["sea_surface_salinity_quality_level"].values
    retrieved = int(np.isfinite(result["sea_surface_salinity"].values).sum())
    good = int((level >= ACCEPTABLE).sum())
    return {"read": level.size, "retrieved": retrieved, "good": good, "flagged": retrieved - good}


def count_flags(result: xr.Dataset) -> dict[str, int]:
    """How many samples carry each flag that any does."""
    bits = result["quality_flags"].values
    counts = {name: int(np.count_nonzero(bits & mask)) for name, mask in MASKS.items()}
    return {name: count for name, count in counts.items() if count}
