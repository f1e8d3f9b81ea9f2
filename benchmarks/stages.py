"""The cost of each stage over a whole orbit, beside a plain SciPy fit."""

import time
import timeit
from collections import Counter
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.leastsq_loop import fit_each
from benchmarks.shared import orbit_job, verdict
from l2proc import load_job, open_l1b
from l2proc.chain import RETRIEVE, open_chunk, run_stages
from l2proc.parallel import map_scans
from l2proc.product.flags import ACCEPTABLE
from l2proc.product.swath import product_fields
from l2proc.retrieval import prepare_swath
from l2proc.runner.resources import available_cpus
from l2proc.stages.setup import Setup

_REPEATS = 8  # the best counts: a busy machine only ever adds time
_PAIRS = 21  # of wall times, which are far noisier
_YARDSTICK_SAMPLES = 5000


def main(folder: Path) -> bool:
    job_file = orbit_job(folder)
    granule = open_l1b(next(job_file.parent.glob("l1b/*.nc")), attitude=False)
    swath, flat_sea, _ = prepare_swath(granule, load_job(job_file))
    _, joint, _ = prepare_swath(granule, load_job(job_file, ["retrieval.method=joint"]))
    rows, sea = _yardstick_rows(swath, flat_sea)
    rounds = [  # taken in turns, since a shared machine's speed drifts
        (_time_stages(swath, flat_sea), _time_leastsq(rows), _time_stages(swath, joint))
        for _ in range(_REPEATS)
    ]
    flat_runs, yardsticks, joint_runs = zip(*rounds, strict=True)
    costs, yardstick, joint_costs = _best(flat_runs), min(yardsticks), _best(joint_runs)

    samples = swath["lat"].size
    print(f"One orbit of {samples:,} samples, of which {sea:,} are sea. CPU in µs per sample:")
    print(f"  {'':<36}{'flat_sea':>10}{'joint':>10}")
    total, joint_total = sum(costs.values()), sum(joint_costs.values())
    table = {name: (costs[name], joint_costs[name]) for name in costs}
    for name, pair in (table | {"all stages": (total, joint_total)}).items():
        print(f"  {name:<36}" + "".join(f"{1e6 * seconds / samples:10.3f}" for seconds in pair))
    print(f"  {'scipy.optimize.leastsq, flat sea':<36}{1e6 * yardstick:10.3f}\n")

    inversion = costs["inversion.invert"] / sea
    met = [
        verdict(
            "leastsq / all stages, per sample of the orbit",
            yardstick * samples / total,
            at_least=10,
        ),
        verdict("leastsq / inversion, per sample fitted", yardstick / inversion, at_least=100),
        verdict("joint / flat_sea, all stages", joint_total / total, at_most=3),
    ]
    if available_cpus() > 1:
        pairs = [[_wall_time(swath, flat_sea, n) for n in (1, 2)] for _ in range(_PAIRS)]
        speed_up = np.median([one / two for one, two in pairs])
        met.append(verdict("wall time on one core / on two", speed_up, at_least=1.7))
    return all(met)


def _best(runs: tuple[Counter, ...]) -> dict[str, float]:
    return {name: min(run[name] for run in runs) for name in runs[0]}


def _time_stages(swath: xr.Dataset, setup: Setup) -> Counter:
    seconds: Counter = Counter()
    step = setup.job.compute.chunk_scans
    for start in range(0, swath.sizes["scan"], step):
        began = time.process_time()
        chunk = open_chunk(swath, slice(start, start + step), setup)
        seconds["ancillary interpolation"] += time.process_time() - began
        for stage in RETRIEVE:
            began = time.process_time()
            chunk = run_stages([stage], chunk, setup)
            name = f"{stage.__module__.rpartition('.')[2]}.{stage.__name__}"
            seconds[name] += time.process_time() - began
    return seconds


def _run(swath: xr.Dataset, setup: Setup, workers: int, *kept: str) -> dict[str, np.ndarray]:
    def retrieve(scans: slice) -> dict[str, np.ndarray]:
        chunk = run_stages(RETRIEVE, open_chunk(swath, scans, setup), setup)
        return product_fields(chunk, list(kept))

    return map_scans(retrieve, swath.sizes["scan"], setup.job.compute.chunk_scans, workers)


def _yardstick_rows(swath: xr.Dataset, setup: Setup) -> tuple[list[list[float]], int]:
    """Some of the orbit's good samples, for SciPy; and how many samples we fit."""
    columns = ("tb_flat_v", "tb_flat_h", "sst", "incidence_angle")
    result = _run(swath, setup, 1, "sea_surface_salinity_quality_level", *columns)
    level = result.pop("sea_surface_salinity_quality_level")
    good = np.stack(list(result.values()), axis=-1)[level >= ACCEPTABLE]
    return good[:: len(good) // _YARDSTICK_SAMPLES].tolist(), (level > 0).sum()


def _time_leastsq(rows: list[list[float]]) -> float:
    return timeit.timeit(lambda: fit_each(rows), timer=time.process_time, number=1) / len(rows)


def _wall_time(swath: xr.Dataset, setup: Setup, workers: int) -> float:
    return timeit.timeit(lambda: _run(swath, setup, workers, "sea_surface_salinity"), number=1)
