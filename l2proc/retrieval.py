"""A whole swath through the chain: what is settled before the chunks, and what after."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr

from l2proc.ancillary import load_ancillary
from l2proc.arrays import Array
from l2proc.chain import RETRIEVE, correct_at, open_chunk, run_stages
from l2proc.job import Job
from l2proc.parallel import map_scans
from l2proc.product.flags import MASKS, quality_level
from l2proc.product.swath import DIMENSIONS, product_fields, provenance, swath_product
from l2proc.product.variables import COORDINATES, DIAGNOSTICS, STANDARD
from l2proc.stages.checks import check_swath
from l2proc.stages.chunk import Chunk
from l2proc.stages.interference import find_bad_scans
from l2proc.stages.noise import choose_nedt, estimate_nedt
from l2proc.stages.setup import Setup, prepare
from l2proc.tables.choices import table_files

# What gridding averages and inverts. These are never written.
PROBLEM = {
    "problem": (*DIMENSIONS, "polarisation", "column"),
    "problem_sst": DIMENSIONS,
    "problem_noise": DIMENSIONS,
}


def retrieve(
    swath: xr.Dataset, job: Job, *, workers: int, on_progress: Callable[[int], None] | None = None
) -> xr.Dataset:
    """The swath product, and with it `PROBLEM` if the job asks for a grid."""
    swath, setup, ancillary_files = prepare_swath(swath, job)
    fields = map_scans(
        lambda scans: _outputs(run_stages(RETRIEVE, open_chunk(swath, scans, setup), setup), setup),
        swath.sizes["scan"],
        job.compute.chunk_scans,
        workers,
        on_progress,
    )
    flag_bad_scans(fields, setup)
    source = swath.attrs.get("source", "")
    product = swath_product(fields, provenance(job, source, ancillary_files, table_files(job)))
    return product.assign({name: (PROBLEM[name], fields[name]) for name in PROBLEM & fields.keys()})


def prepare_swath(swath: xr.Dataset, job: Job) -> tuple[xr.Dataset, Setup, list[Path]]:
    """The swath with its NEDT settled, its setup, and the ancillary files that were read."""
    check_swath(swath, job)
    estimate = estimate_nedt(swath)
    swath = swath.assign(nedt=(DIMENSIONS, choose_nedt(swath, job.input.nedt, estimate)))
    ancillary = load_ancillary(job, swath)
    return swath, prepare(job, ancillary, swath["time"].values, estimate or 0.0), ancillary.files


def flag_bad_scans(fields: dict[str, Array], setup: Setup) -> None:
    """Add the one flag that needs the neighbouring chunks."""
    bad = find_bad_scans(fields["survey"], setup.scatter, setup.job.screening)
    fields["quality_flags"][bad] |= MASKS["bad_scan"]
    fields["sea_surface_salinity_quality_level"][bad] = quality_level(
        fields["quality_flags"][bad], np.isfinite(fields["sea_surface_salinity"][bad])
    )


def _outputs(chunk: Chunk, setup: Setup) -> dict[str, Array]:
    output = setup.job.output
    names = [*COORDINATES, *STANDARD, "survey", *(PROBLEM if output.grid else ())]
    fields = product_fields(chunk | {"sea_surface_temperature": chunk["sst"]}, names)
    if output.diagnostics:
        explained = correct_at(chunk["sea_surface_salinity"], chunk, setup)
        fields |= product_fields(explained, list(DIAGNOSTICS))
    return fields
