"""How time and memory grow with a campaign, and what a night with nothing new costs."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import xarray as xr

from benchmarks.shared import orbit_job, verdict
from l2proc.files.netcdf import write_dataset
from l2proc.job import load_job
from l2proc.runner.freshness import Freshness, settings_digest, wanted_extras
from l2proc.runner.granules import find_granules
from l2proc.runner.ledger import Ledger, Record, signature

ARCHIVE_GRANULES = 5_000
ORBIT = timedelta(minutes=101)
FIRST_DAY = datetime(2029, 1, 1)

# A child's peak memory starts from its parent's size, so a small process stands between.
_MEASURE = """\
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""
_ARCHIVE_JOB = """\
input: {l1b: l1b}
ancillary: {sst: "daily/{time:%Y%m%d}.nc", wind: "daily/*.nc"}
output: {directory: out}
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    gigabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.1f} s {self.cpu_seconds:6.1f} CPU-s {self.gigabytes:5.2f} GB"


def main(folder: Path) -> bool:
    """Print the figures, and tell whether all met their targets."""
    job = orbit_job(folder)
    _orbits(job, 1, "warm-up")
    one, two, twenty = (_orbits(job, count, f"{count}-orbits") for count in (1, 2, 20))
    rerun = _run(_archive(folder / "archive"), "skipped", ARCHIVE_GRANULES)
    print("\nCampaigns, as whole commands with quicklooks:")
    costs = {"1 orbit": one, "2 orbits": two, "20 orbits": twenty, "rerun": rerun}
    for name, cost in costs.items():
        print(f"  {name:<10}{cost}")
    figures = [
        ("time of 20 orbits / 2 orbits", twenty.seconds / two.seconds, 11),
        ("peak memory of 20 orbits / 2 orbits", twenty.gigabytes / two.gigabytes, 1.2),
        ("peak memory of 1 orbit / 1.5 GB", one.gigabytes / 1.5, 1),
        (f"rerun over {ARCHIVE_GRANULES:,} granules / 10 s", rerun.seconds / 10, 1),
    ]
    verdicts = [verdict(name, ratio, at_most=limit) for name, ratio, limit in figures]
    return all(verdicts)


def _orbits(job: Path, count: int, name: str) -> Cost:
    """Process one simulated orbit under `count` names."""
    (orbit,) = job.parent.glob("l1b/*.nc")
    (job.parent / name).mkdir()
    for number in range(count):
        os.link(orbit, job.parent / name / f"{number}.nc")
    return _run(job, "processed", count, f"--set=input.l1b={name}")


def _run(job: Path, status: str, count: int, *options: str) -> Cost:
    command = [sys.executable, "-m", "l2proc", "run", str(job), "--quiet", *options]
    began = time.perf_counter()
    cpu_seconds, peak = subprocess.check_output([sys.executable, "-c", _MEASURE, *command]).split()
    seconds = time.perf_counter() - began
    summary = json.loads((job.parent / "out/report.json").read_text())["summary"]
    if summary[status] != count:
        raise RuntimeError(f"{count} granules should have been {status}: {summary}")
    return Cost(
        seconds, float(cpu_seconds), int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e9
    )


def _archive(folder: Path) -> Path:
    """A year of daily ancillary files and finished orbits, as a run would have recorded them.

    The Level-1b files are empty, so the rerun fails if it opens one.
    """
    for day in range(-1, (ARCHIVE_GRANULES * ORBIT).days + 2):
        _write_daily_fields(folder / "daily", FIRST_DAY + timedelta(days=day))
    (folder / "l1b").mkdir()
    for number in range(ARCHIVE_GRANULES):
        (folder / f"l1b/{number:04}.nc").touch()
    (folder / "job.yaml").write_text(_ARCHIVE_JOB)
    job = load_job(folder / "job.yaml")
    settings, ledger = settings_digest(job), Ledger(job.output.directory)
    freshness = Freshness(job, settings)
    ledger.folder.mkdir(parents=True)
    for number, granule in enumerate(find_granules(job)[0]):
        period = FIRST_DAY + number * ORBIT, FIRST_DAY + (number + 1) * ORBIT
        products = [ledger.output / f"{granule.stem(period)}.{kind}" for kind in ("nc", "png")]
        for product in products:
            product.touch()
        record = Record(
            settings=settings,
            l1b=signature(granule.path),
            period=period,
            sources=freshness.sources,
            ancillary=freshness.ancillary_files(period),
            extras=wanted_extras(job),
            products={product.name: signature(product) for product in products},
            samples={},
            flags={},
        )
        ledger.write(granule.key, record)
    return folder / "job.yaml"


def _write_daily_fields(folder: Path, day: datetime) -> None:
    axes = {
        "time": ("time", [0.0, 6.0, 12.0, 18.0], {"units": f"hours since {day}"}),
        "lat": ("lat", np.arange(-90.0, 91, 30), {"units": "degrees_north"}),
        "lon": ("lon", np.arange(0.0, 360, 30), {"units": "degrees_east"}),
    }
    fields = {
        name: (tuple(axes), np.full((4, 7, 12), value), {"units": units})
        for name, value, units in (("sst", 290.0, "K"), ("u10", 5.0, "m/s"), ("v10", 5.0, "m/s"))
    }
    write_dataset(xr.Dataset(fields, axes), folder / f"{day:%Y%m%d}.nc")
