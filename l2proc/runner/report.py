"""What a run did with each granule."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, get_args

from l2proc.files.atomic import write_text
from l2proc.files.json_text import to_json
from l2proc.runner.granules import Period
from l2proc.version import __version__

FORMAT_VERSION = 1

Status = Literal["processed", "skipped", "failed", "pending"]


@dataclass(frozen=True)
class Outcome:
    """What became of one granule."""

    input: Path
    status: Status
    """`skipped` if its products were up to date; `pending` if the run was stopped before it."""
    reason: str | None = None
    period: Period | None = None
    products: tuple[Path, ...] = ()
    """The swath product, then any gridded file and quicklook."""
    samples: dict[str, int] = field(default_factory=dict)
    """How many were `read`, `retrieved`, `good` and `flagged`."""
    flags: dict[str, int] = field(default_factory=dict)
    """How many samples carry each flag."""
    warnings: tuple[str, ...] = ()
    seconds: float = 0.0


@dataclass(frozen=True)
class Report:
    """What became of a job. Times are in UTC."""

    granules: tuple[Outcome, ...]
    started: datetime
    seconds: float
    path: Path | None = None
    """Where the report was written, unless the output folder refused it."""

    @property
    def products(self) -> list[Path]:
        """The files of every granule that is now up to date."""
        return [path for granule in self.granules for path in granule.products]

    @property
    def exit_status(self) -> int:
        """0 if every granule is up to date, else 1."""
        return int(bool(self.having("failed") or self.having("pending")))

    @property
    def samples(self) -> dict[str, int]:
        """The counts of samples, over the granules that this run processed."""
        return _total([granule.samples for granule in self.having("processed")])

    @property
    def flags(self) -> dict[str, int]:
        """The counts of flags, over the granules that this run processed."""
        return _total([granule.flags for granule in self.having("processed")])

    def having(self, status: Status) -> list[Outcome]:
        """The granules with one status."""
        return [granule for granule in self.granules if granule.status == status]

    def summary(self) -> dict[str, Any]:
        """The totals, as plain data."""
        counts = {status: len(self.having(status)) for status in get_args(Status)}
        return counts | {"samples": self.samples, "flags": self.flags, "seconds": self.seconds}

    def write(self, path: Path) -> None:
        """Write the report as JSON."""
        content = {
            "format_version": FORMAT_VERSION,
            "l2proc_version": __version__,
            "started": self.started,
            "summary": self.summary(),
            "granules": [vars(granule) for granule in self.granules],
        }
        write_text(path, to_json(content, indent=1) + "\n")


def _total(counts: list[dict[str, int]]) -> dict[str, int]:
    total: Counter[str] = Counter()
    for count in counts:
        total.update(count)
    return dict(total)
