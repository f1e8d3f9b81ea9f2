"""The orbit that the benchmarks run on, and how they report."""

from pathlib import Path

from l2proc.runner.resources import available_cpus
from l2proc.simulation import Scenario, simulate
from l2proc.simulation.scenario import MOSTLY_OCEAN


def orbit_job(folder: Path) -> Path:
    """The job file of a whole simulated orbit, with the default physics and all ancillary data."""
    job_file = folder / "orbit" / "job.yaml"
    if not job_file.exists():
        simulate(job_file.parent, Scenario(MOSTLY_OCEAN), available_cpus())
    return job_file


def verdict(
    label: str, value: float, *, at_least: float = 0.0, at_most: float | None = None
) -> bool:
    """Print a figure beside its target, and return whether it meets it."""
    met = value >= at_least and (at_most is None or value <= at_most)
    target = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
    print(f"  {label:<58}{value:8.2f}   {target:<14}{'ok' if met else 'MISSED'}")
    return met
