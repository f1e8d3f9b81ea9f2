"""A whole job: find what is missing or stale, have it made, and report."""

import gc
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from datetime import UTC, date, datetime
from pathlib import Path

from l2proc.errors import InputError, JobError
from l2proc.job import Job
from l2proc.job.variants import with_keys
from l2proc.runner.freshness import Freshness, settings_digest
from l2proc.runner.granules import Granule, find_granules
from l2proc.runner.ledger import REPORT_NAME, Ledger
from l2proc.runner.report import Outcome, Report
from l2proc.runner.resources import available_cpus
from l2proc.runner.selection import Moment, Periods, Window
from l2proc.runner.task import Task, failure, recorded_outcome

log = logging.getLogger(__name__)

Performer = Callable[[list[Task]], Iterator[tuple[Task, Outcome]]]


def run(
    job: Job, *, start: date | str | None = None, end: date | str | None = None, force: bool = False
) -> Report:
    """Make the products of a job that are missing or stale, or with `force` all of them.

    `start` and `end` keep the granules with a sample in that time, in UTC, the end not included.
    A granule that fails is listed in the report and raises nothing. The report is also written to
    `report.json` in the output folder. Raises JobError if the job cannot be run at all.
    """
    return Campaign(job, start, end, force).run()


class Campaign:
    """One run of a job."""

    def __init__(self, job: Job, start: Moment, end: Moment, force: bool) -> None:
        self._job = job
        self._window = Window.between(start, end)
        self._force = force
        self._ledger = Ledger(job.output.directory)
        self._settings = settings_digest(job)
        self._outcomes: dict[Path, Outcome] = {}
        self._done = self._total = 0
        self._share = 0.0
        self._started = datetime.now(UTC).replace(tzinfo=None)
        self._clock = time.perf_counter()

    def run(self, on_progress: Callable[[float, int], None] = lambda done, total: None) -> Report:
        """Do the work, telling how many granules of how many are done.

        The report is written even if the work is interrupted.
        """
        self._on_progress = on_progress
        tasks = self._plan()
        in_hand = self._ledger.sweep()  # first, as the litter may be what fills the disk
        # If a granule is what killed the last run, it must not hold up the others again.
        tasks.sort(key=lambda task: task.granule.key in in_hand)
        if tasks:
            self._check_models()
        try:
            if tasks:
                self._perform(tasks)
        finally:
            self._ledger.sweep()
            report = self._saved(self.report())
        return report

    def report(self) -> Report:
        """How things stand."""
        seconds = round(time.perf_counter() - self._clock, 3)
        return Report(tuple(self._outcomes.values()), self._started, seconds)

    def _plan(self) -> list[Task]:
        granules, problems = find_granules(self._job)
        for pattern, problem in problems.items():
            self._fail_early(Outcome(pattern, "failed", problem))
        if self._window:
            granules = self._select(granules, self._window)
        freshness = Freshness(self._job, self._settings)
        tasks = []
        for granule in granules:
            record = None if self._force else self._ledger.read(granule.key)
            if record and freshness.is_current(granule, record):
                outcome = recorded_outcome(granule, "skipped", record, self._ledger)
            else:
                outcome = Outcome(granule.path, "pending", "The run stopped before it was done.")
                tasks.append(self._task(granule))
            self._outcomes[granule.path] = outcome
        self._total = len(tasks)
        if not self._outcomes:
            where = "between --start and --end" if self._window else "in input.l1b"
            log.warning("There is no granule %s.", where)
        elif len(granules) > 1:
            log.info("%d granules, of which %d to process.", len(granules), len(tasks))
        return tasks

    def _select(self, granules: list[Granule], window: Window) -> list[Granule]:
        periods, selected = Periods(self._ledger), []
        try:
            for granule in granules:
                try:
                    if window.overlaps(periods.of(granule)):
                        selected.append(granule)
                except Exception as error:
                    self._fail_early(failure(granule, error))
        finally:
            periods.save()
        return selected

    def _task(self, granule: Granule) -> Task:
        # Its job names one granule, so that neither a task nor a product grows with the campaign.
        job = with_keys(self._job, input={"l1b": (granule.path,)})
        return Task(granule, job, self._settings, self._force, wait=False)

    def _check_models(self) -> None:
        from l2proc.runner.swath import check_models

        if problems := check_models(self._job):
            raise JobError("\n".join(problems))

    def _perform(self, tasks: list[Task]) -> None:
        self._on_progress(0, self._total)
        with ExitStack() as stack:
            perform = self._perform_here
            if self._job.compute.scheduler != "threads":
                from l2proc.runner.cluster import connect

                perform = stack.enter_context(connect(self._job.compute, len(tasks))).perform
            try:
                while tasks := self._perform_once(tasks, perform):
                    log.info("Waiting for another run, which has %d of the granules.", len(tasks))
            except KeyboardInterrupt:
                self._saved(self.report())  # now, as a cluster may be too slow to close
                raise

    def _perform_once(self, tasks: list[Task], perform: Performer) -> list[Task]:
        """Returns the tasks that another run had in hand, now willing to wait for it."""
        taken = []
        for task, outcome in perform(tasks):
            if outcome.status == "pending":
                taken.append(replace(task, wait=True))
            else:
                self._finish(outcome)
        return taken

    def _perform_here(self, tasks: list[Task]) -> Iterator[tuple[Task, Outcome]]:
        threads = self._job.compute.workers or available_cpus()
        for task in tasks:
            if self._done:
                gc.collect()  # a quicklook's figure holds its arrays in reference cycles
            yield task, task.perform(threads, self._advance)

    def _advance(self, share_of_granule: float) -> None:
        self._share += share_of_granule
        self._on_progress(self._done + self._share, self._total)

    def _finish(self, outcome: Outcome) -> None:
        self._outcomes[outcome.input] = outcome
        self._done, self._share = self._done + 1, 0.0
        self._advance(0.0)
        _log_outcome(outcome, f"[{self._done}/{self._total}] ")

    def _fail_early(self, outcome: Outcome) -> None:
        self._outcomes[outcome.input] = outcome
        _log_outcome(outcome, "")

    def _saved(self, report: Report) -> Report:
        path = self._ledger.output / REPORT_NAME
        try:
            with self._ledger.lock(REPORT_NAME, wait=True):
                report.write(path)
        except InputError as error:
            log.warning("The report is not saved. %s", error)
            return report
        return replace(report, path=path)


def _log_outcome(outcome: Outcome, counter: str) -> None:
    details = {"details": vars(outcome)}
    name = f"{counter}{outcome.input.name}"
    if outcome.status == "failed":
        log.error("%s failed. %s", name, outcome.reason, extra=details)
    elif outcome.status == "skipped":
        log.info("%s was made by another run.", name, extra=details)
    else:
        counts = "{retrieved:,} of {read:,} samples retrieved".format_map(outcome.samples)
        log.info("%s: %s in %.1f s.", name, counts, outcome.seconds, extra=details)
