"""All that can be known of a job without processing it. Nothing is written."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from l2proc.ancillary import FileMatcher, check_sources
from l2proc.errors import JobError, L2procError
from l2proc.files.patterns import existing_part
from l2proc.job import Job
from l2proc.job.loading import inspect_job
from l2proc.job.variants import with_keys
from l2proc.runner.freshness import Freshness, settings_digest
from l2proc.runner.granules import Granule, Period, find_granules
from l2proc.runner.ledger import Ledger
from l2proc.runner.selection import Periods, Window
from l2proc.runner.swath import check_models
from l2proc.runner.task import failure


@dataclass
class Prospect:
    """What a run would do with a granule."""

    path: Path
    state: str = "new"
    period: Period | None = None
    ancillary: dict[str, list[Path]] = field(default_factory=dict)
    problem: str | None = None


@dataclass
class Inspection:
    """The problems that would stop a run, those that would fail granules, and the granules."""

    job_problems: list[str]
    input_problems: list[str] = field(default_factory=list)
    granules: list[Prospect] = field(default_factory=list)

    @property
    def problems(self) -> list[str]:
        """Every problem, each once."""
        of_granules = [granule.problem for granule in self.granules if granule.problem]
        problems = self.job_problems + self.input_problems + of_granules
        return list(dict.fromkeys(line for problem in problems for line in problem.splitlines()))

    @property
    def exit_status(self) -> int:
        return 2 if self.job_problems else int(bool(self.problems))


def inspect(job_file: Path, overrides: Iterable[str], window: Window | None) -> Inspection:
    """Look at a job, going on past each problem as far as the rest allows."""
    job, problems = inspect_job(job_file, overrides)
    if job is None:
        return Inspection(problems)
    problems += _model_problems(job) + _output_problems(job.output.directory)
    inspection = Inspection(problems, check_sources(job))
    try:
        granules, unmatched = find_granules(job)
        inspection.input_problems += unmatched.values()
        inspection.granules += _prospects(job, granules, window)
    except JobError as error:
        inspection.job_problems.append(str(error))
    return inspection


def _model_problems(job: Job) -> list[str]:
    """Loading stops at the first bad table, so each is tried with the others turned off."""
    off = {"sky_glint": "none", "sun_glint": "none", "roughness": "none", "calibration": None}
    problems = []
    for key in off:
        problems += check_models(
            with_keys(job, corrections=off | {key: getattr(job.corrections, key)})
        )
    return problems


def _output_problems(folder: Path) -> list[str]:
    nearest = existing_part(folder)
    if nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK):
        return []
    return [f"{nearest}: is not a folder that this user can write to. Change output.directory."]


def _prospects(job: Job, granules: list[Granule], window: Window | None) -> Iterator[Prospect]:
    ledger = Ledger(job.output.directory)
    periods, matcher = Periods(ledger), FileMatcher(job)
    freshness = Freshness(job, settings_digest(job))
    for granule in granules:
        prospect = Prospect(granule.path)
        try:
            prospect.period = periods.of(granule)
            if window and not window.overlaps(prospect.period):
                continue
            if record := ledger.read(granule.key):
                prospect.state = "up to date" if freshness.is_current(granule, record) else "stale"
            prospect.ancillary = matcher.match(*(np.datetime64(t, "ns") for t in prospect.period))
        except Exception as error:
            if prospect.state != "up to date" or not isinstance(error, L2procError):
                prospect.state, prospect.problem = "would fail", failure(granule, error).reason
        yield prospect
