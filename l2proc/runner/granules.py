"""The Level-1b files of a job, and the names of their products."""

import hashlib
import os
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from l2proc.errors import JobError
from l2proc.files.patterns import expand_pattern
from l2proc.job import Job

Period = tuple[datetime, datetime]

PRODUCT_PREFIX = "CIMR_L2_SSS_"
KEY_LENGTH = 12

_NETCDF_SUFFIXES = (".nc", ".nc4", ".h5", ".hdf5")


@dataclass(frozen=True)
class Granule:
    """A Level-1b file, and the key that tells it from all others in one output folder."""

    path: Path
    key: str

    def stem(self, period: Period) -> str:
        """How the names of its products begin."""
        start, end = period
        return f"{PRODUCT_PREFIX}{start:%Y%m%dT%H%M%S}_{end:%Y%m%dT%H%M%S}_{self.key}"

    def read_period(self) -> Period:
        """Open the file for its first and last time."""
        from l2proc.l1b import sensing_period

        start, end = (time.astype("datetime64[us]").item() for time in sensing_period(self.path))
        return start, end


def find_granules(job: Job) -> tuple[list[Granule], dict[Path, str]]:
    """A job's granules, each once, and the problem with each path that names none.

    Raises JobError if there are only problems.
    """
    folder = os.path.realpath(job.output.directory)
    granules: dict[str, Granule] = {}
    problems = {}
    for pattern in job.input.l1b:
        paths = _level_1b_files(pattern)
        for path in paths:
            key = hashlib.sha256(os.fsencode(route(folder, path))).hexdigest()[:KEY_LENGTH]
            granules.setdefault(key, Granule(path, key))
        if not paths and not _awaits_granules(pattern, job.output.directory):
            problems[pattern] = f"{pattern}: names no Level-1b file. Check input.l1b."
    if problems and not granules:
        raise JobError("\n".join(problems.values()))
    return list(granules.values()), problems


def route(real_folder: str, path: Path) -> str:
    """The way from the output folder to a file, which holds when both are moved or mounted."""
    return os.path.relpath(os.path.realpath(path), real_folder)


def _level_1b_files(pattern: Path) -> list[Path]:
    paths = expand_pattern(pattern)
    if os.path.isdir(pattern):  # noqa: PTH112 (it may also hold checksums and unfinished downloads)
        paths = [path for path in paths if path.suffix.lower() in _NETCDF_SUFFIXES]
    return [path for path in paths if path == pattern or not path.name.startswith(PRODUCT_PREFIX)]


def _awaits_granules(pattern: Path, output: Path) -> bool:
    """Tell an inbox with nothing in it tonight from a misspelt path."""
    if "*" not in str(pattern) and not os.path.isdir(pattern):  # noqa: PTH112
        return False
    inbox = next(part for part in (pattern, *pattern.parents) if "*" not in str(part))
    try:
        return not any(inbox.iterdir()) or any(output.glob(f"{PRODUCT_PREFIX}*"))
    except OSError:
        return False
