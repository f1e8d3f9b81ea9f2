"""Whether a granule's products are what this job would make of it now."""

import hashlib
import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from l2proc.ancillary import FileMatcher
from l2proc.errors import InputError
from l2proc.job import Job
from l2proc.job.models import Source
from l2proc.runner.granules import Granule, Period, route
from l2proc.runner.ledger import AncillaryFiles, Record, Signature, signature
from l2proc.tables.choices import table_files
from l2proc.version import __version__

# Which granules, where and how fast; and the extra files, which a record lists by themselves.
_WITHOUT_EFFECT: dict[str, Any] = {
    "input": {"l1b"},
    "output": {"directory", "quicklook", "grid"},
    "compute": True,
}


def settings_digest(job: Job) -> str:
    """One hash of the software's version, the tables' contents and the settings that matter."""
    settings = job.model_dump(exclude=_WITHOUT_EFFECT)
    for source in settings["ancillary"].values():
        if isinstance(source, dict):
            del source["path"]  # what counts is the files that it matches to a granule
    state = [__version__, settings, table_files(job)]
    return hashlib.sha256(json.dumps(state, default=_content).encode()).hexdigest()


def _content(value: object) -> str:
    if not isinstance(value, Path):
        return str(value)
    try:
        with value.open("rb") as table:
            return hashlib.file_digest(table, "sha256").hexdigest()
    except OSError:
        return "unreadable"  # which the check of the models explains


def wanted_extras(job: Job) -> list[str]:
    """What a job asks for beside the swath product."""
    return [extra for extra in (job.output.grid, job.output.quicklook and "quicklook") if extra]


class Freshness:
    """Compares records with the files as they are now, without opening a Level-1b."""

    def __init__(self, job: Job, settings: str) -> None:
        self._job = job
        self._settings = settings
        self._folder = os.path.realpath(job.output.directory)
        self._matcher = FileMatcher(job)
        self._seen: dict[Path, tuple[str, Signature | None]] = {}
        self.sources = {
            field: [os.path.relpath(pattern, job.output.directory) for pattern in source.path]
            for field, source in job.ancillary
            if isinstance(source, Source)
        }

    def is_current(self, granule: Granule, record: Record) -> bool:
        """True if there is nothing to do for a granule."""
        has_extras = set(wanted_extras(self._job)) <= set(record.extras)
        return has_extras and self.is_valid(granule, record)

    def is_valid(self, granule: Granule, record: Record) -> bool:
        """True if the recorded products are intact, and nothing behind them has changed."""
        output = self._job.output.directory
        return (
            record.settings == self._settings
            and record.l1b == signature(granule.path)
            and all(signature(output / name) == was for name, was in record.products.items())
            and self._has_same_ancillary(record)
        )

    def ancillary_files(self, period: Period) -> AncillaryFiles:
        """The files that each field would be read from. Raises InputError if one has none."""
        matches = self._matcher.match(*(np.datetime64(time, "ns") for time in period))
        return {field: dict(map(self._identify, paths)) for field, paths in matches.items()}

    def _identify(self, path: Path) -> tuple[str, Signature | None]:
        if path not in self._seen:
            self._seen[path] = route(self._folder, path), signature(path)
        return self._seen[path]

    def _has_same_ancillary(self, record: Record) -> bool:
        try:
            now = self.ancillary_files(record.period)
        except InputError:
            now = {}
        else:
            if now == record.ancillary:
                return True
        return record.sources == self.sources and self._has_only_lost_files(record, now)

    def _has_only_lost_files(self, record: Record, now: AncillaryFiles) -> bool:
        """What a rolling archive has dropped is no reason to make a product again, and worse."""
        used = {name: was for files in record.ancillary.values() for name, was in files.items()}
        left = {name: found for name in used if (found := signature(Path(self._folder, name)))}
        stand_ins = {name for files in now.values() for name in files} - used.keys()
        made = min(was[1] for was in record.products.values() if was)
        return left.items() < used.items() and all(
            _arrival(Path(self._folder, name)) < made for name in stand_ins
        )


def _arrival(path: Path) -> float:
    """When a file came here. A download may carry a much older time of modification."""
    try:
        return path.stat().st_ctime_ns
    except OSError:
        return math.inf
