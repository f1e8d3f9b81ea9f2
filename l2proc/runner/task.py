"""One granule from Level-1b to products, in whichever process it is given to."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from l2proc.errors import InputError, L2procError
from l2proc.job import Job
from l2proc.runner.freshness import Freshness, settings_digest, wanted_extras
from l2proc.runner.granules import Granule
from l2proc.runner.ledger import Ledger, Record, signature
from l2proc.runner.report import Outcome, Status

log = logging.getLogger(__name__)

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Task:
    """All that a worker needs. `wait` is what to do if another run has the granule."""

    granule: Granule
    job: Job
    settings: str
    force: bool
    wait: bool

    def perform(self, threads: int, on_progress: Progress | None = None) -> Outcome:
        """Bring the granule's products up to date. Whatever goes wrong is its failure alone.

        `on_progress` is told each further share of the granule that is done.
        """
        began = time.perf_counter()
        with _collecting_warnings() as warnings:
            try:
                outcome = self._perform(threads, on_progress or (lambda share: None))
            except Exception as error:
                outcome = failure(self.granule, error)
        seconds = round(time.perf_counter() - began, 3)
        return replace(outcome, warnings=tuple(warnings), seconds=seconds)

    def _perform(self, threads: int, on_progress: Progress) -> Outcome:
        if settings_digest(self.job) != self.settings:
            raise InputError(
                "The l2proc version or a table differs from the one that the run began with. "
                "Give every worker the same installation and the same files, and run again."
            )
        ledger, freshness = Ledger(self.job.output.directory), Freshness(self.job, self.settings)
        with ledger.lock(self.granule.key, wait=self.wait) as held:
            if not held:
                return Outcome(self.granule.path, "pending", "Another run is working on it.")
            old = ledger.read(self.granule.key)
            if old and not self.force and freshness.is_current(self.granule, old):
                return recorded_outcome(self.granule, "skipped", old, ledger)
            old_is_valid = old is not None and freshness.is_valid(self.granule, old)
            record = self._make(freshness, threads, on_progress)
            if old and old_is_valid:  # it may have extra files that this job does not ask for
                record.extras = sorted({*old.extras, *record.extras})
                record.products = old.products | record.products
            elif old:
                for superseded in old.products.keys() - record.products.keys():
                    (ledger.output / superseded).unlink(missing_ok=True)
            ledger.write(self.granule.key, record)
        return recorded_outcome(self.granule, "processed", record, ledger)

    def _make(self, freshness: Freshness, threads: int, on_progress: Progress) -> Record:
        # Signatures come before reading, so that a file which changes meanwhile is read again.
        l1b = signature(self.granule.path)
        period = self.granule.read_period()
        ancillary = freshness.ancillary_files(period)

        from l2proc.l1b import open_l1b
        from l2proc.retrieval import retrieve
        from l2proc.runner.outputs import count_flags, count_samples, write_outputs

        swath = open_l1b(self.granule.path, attitude=self.job.corrections.rotation == "model")
        scans = swath.sizes["scan"]
        result = retrieve(
            swath, self.job, workers=threads, on_progress=lambda more: on_progress(more / scans)
        )
        del swath
        products = write_outputs(result, self.job, self.granule.stem(period))
        return Record(
            settings=self.settings,
            l1b=l1b,
            period=period,
            sources=freshness.sources,
            ancillary=ancillary,
            extras=wanted_extras(self.job),
            products={path.name: signature(path) for path in products},
            samples=count_samples(result),
            flags=count_flags(result),
        )


def recorded_outcome(granule: Granule, status: Status, record: Record, ledger: Ledger) -> Outcome:
    """The outcome of a granule whose products are up to date."""
    reason = "Its products are up to date." if status == "skipped" else None
    products = tuple(ledger.output / name for name in record.products)
    return Outcome(
        granule.path, status, reason, record.period, products, record.samples, record.flags
    )


def failure(granule: Granule, error: BaseException) -> Outcome:
    """The outcome of a granule that met an error."""
    if isinstance(error, L2procError):
        reason = str(error)
    elif isinstance(error, MemoryError):
        reason = "Out of memory. Lower compute.workers, or give the run more."
    else:
        log.debug("Unexpected error in %s", granule.path, exc_info=error)
        reason = f"Unexpected {type(error).__name__}: {error}. --verbose shows where it arose."
    return Outcome(granule.path, "failed", reason)


@contextmanager
def _collecting_warnings() -> Iterator[list[str]]:
    """Note what this thread warns of, since a worker's own log may be far from the operator."""
    warnings: list[str] = []
    thread = threading.get_ident()

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.thread == thread:
                warnings.append(record.getMessage())

    logger, collector = logging.getLogger("l2proc"), Collector(logging.WARNING)
    logger.addHandler(collector)
    try:
        yield warnings
    finally:
        logger.removeHandler(collector)
