"""Measured less modelled brightness over clean open ocean."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.chain import RETRIEVE, correct_at, open_chunk, run_stages
from l2proc.job import Job
from l2proc.job.variants import with_keys
from l2proc.parallel import map_scans
from l2proc.product.flags import ACCEPTABLE, MASKS, quality_level
from l2proc.retrieval import prepare_swath
from l2proc.stages.interference import find_bad_scans

_OPEN_OCEAN_KM = 200.0  # nearer to land, reference salinities miss the rivers
# The offsets being sought raise these flags themselves, so they cannot be grounds for rejection.
_FIT_FLAGS = sum(MASKS[name] for name in ("poor_fit", "out_of_range", "not_converged"))


class Departures(NamedTuple):
    """Clean samples. The scan angle is NaN if the file has none."""

    scan_angle: Array
    wind_speed: Array
    sst: Array
    kelvin: Array  # (polarisation, sample), above the atmosphere


def find_departures(swath: xr.Dataset, job: Job, workers: int = 1) -> Departures:
    """Compare a swath with the job's models at `ancillary.salinity`, before any calibration."""
    job = with_keys(job, corrections={"calibration": None}, retrieval={"method": "flat_sea"})
    swath, setup, _ = prepare_swath(swath, job)

    def compare(scans: slice) -> dict[str, Array]:
        chunk = run_stages(RETRIEVE, open_chunk(swath, scans, setup), setup)
        retrieved = np.isfinite(chunk["sea_surface_salinity"])
        clean = quality_level(chunk["quality_flags"] & ~_FIT_FLAGS, retrieved) >= ACCEPTABLE
        clean &= chunk["coast_distance"] >= _OPEN_OCEAN_KM
        chunk = correct_at(np.where(clean, chunk["reference_salinity"], np.nan), chunk, setup)
        kelvin = (chunk["tb_flat"] - chunk["tb_model"]) * chunk["emissivity_gain"] / chunk["sst"]
        kept = {name: chunk[name] for name in ("wind_speed", "sst", "survey")}
        return kept | {"kelvin": np.moveaxis(kelvin, 0, -1)}

    fields = map_scans(compare, swath.sizes["scan"], job.compute.chunk_scans, workers)
    clean = np.isfinite(fields["kelvin"].sum(axis=-1))
    clean[find_bad_scans(fields["survey"], setup.scatter, job.screening)] = False
    angle = swath["scan_angle"].values if "scan_angle" in swath else np.full(clean.shape, np.nan)
    return Departures(angle[clean], *(fields[name][clean].T for name in Departures._fields[1:]))
