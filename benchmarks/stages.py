"""The cost of each stage over a whole orbit, beside a plain SciPy fit."""

import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.leastsq_loop import fit_each
from benchmarks.shared import orbit_job, verdict
from l2proc import load_job, open_l1b
from l2proc.chain import RETRIEVE, open_chunk, run_stages
from l2proc.parallel import map_scans
from l2proc.retrieval import prepare_swath
from l2proc.runner.resources import available_cpus
from l2proc.stages.setup import Setup

_REPEATS = 5  # the best counts: a busy machine only ever adds time
_YARDSTICK_SAMPLES = 5000


def main(folder: Path) -> bool:
    job_file = orbit_job(folder)
    granule = open_l1b(next(job_file.parent.glob("l1b/*.nc")), attitude=False)
    swath, flat_sea, _ = prepare_swath(granule, load_job(job_file))
    _, joint, _ = prepare_swath(granule, load_job(job_file, ["retrieval.method=joint"]))
    costs, joint_costs = _stage_costs(swath, flat_sea), _stage_costs(swath, joint)
    yardstick, sea = _yardstick(swath, flat_sea)

    samples = swath["lat"].size
    print(f"One orbit of {samples:,} samples, of which {sea:,} are sea. CPU in µs per sample:")
    print(f"  {'':<36}{'flat_sea':>10}{'joint':>10}")
    total, joint_total = sum(costs.values()), sum(joint_costs.values())
    rows = {name: (costs[name], joint_costs[name]) for name in costs}
    for name, pair in (rows | {"all stages": (total, joint_total)}).items():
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
        one, two = (_best(lambda n=n: _run(swath, flat_sea, n), time.perf_counter) for n in (1, 2))
        met.append(verdict("wall time on one core / on two", one / two, at_least=1.7))
    return all(met)


def _stage_costs(swath: xr.Dataset, setup: Setup) -> dict[str, float]:
    runs = [_time_stages(swath, setup) for _ in range(_REPEATS)]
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


def _run(swath: xr.Dataset, setup: Setup, workers: int) -> dict[str, np.ndarray]:
    def retrieve(scans: slice) -> dict[str, np.ndarray]:
        chunk = run_stages(RETRIEVE, open_chunk(swath, scans, setup), setup)
        rows = np.stack([*chunk["tb_flat"], chunk["sst"], chunk["incidence_angle"]], axis=-1)
        return {"rows": rows, "level": chunk["sea_surface_salinity_quality_level"]}

    return map_scans(retrieve, swath.sizes["scan"], setup.job.compute.chunk_scans, workers)


def _yardstick(swath: xr.Dataset, setup: Setup) -> tuple[float, int]:
    """SciPy's CPU seconds per sample on this orbit's good samples, and how many samples we fit."""
    result = _run(swath, setup, 1)
    good = result["rows"][result["level"] >= 4]
    rows = good[:: len(good) // _YARDSTICK_SAMPLES].tolist()
    return _best(lambda: fit_each(rows), time.process_time) / len(rows), (result["level"] > 0).sum()


def _best(work: Callable[[], object], clock: Callable[[], float]) -> float:
    times = []
    for _ in range(_REPEATS):
        began = clock()
        work()
        times.append(clock() - began)
    return min(times)
