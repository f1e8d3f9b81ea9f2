"""Paths, numbers and times as people write them."""

import difflib
import os
import re
import unicodedata
from collections.abc import Iterable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated, Any

from dateutil import parser
from pydantic import BeforeValidator, ValidationInfo

from l2proc.files.patterns import existing_part

_DECIMAL = r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?"
_NUMBER = re.compile(rf"{_DECIMAL}|[-+]?\.?(nan|inf)", re.IGNORECASE)
_NUMBER_WITH_COMMA_OR_UNITS = re.compile(
    rf"[-+]?\d+,\d+|{_DECIMAL}\s*(K|°?C|m/s|kn|%|mm/h|psu|pss|TECU|sfu)", re.IGNORECASE
)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A question that offers the closest known word, or nothing if none is close."""
    by_lower_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_lower_case, n=1)
    return f" Did you mean '{by_lower_case[close[0]]}'?" if close else ""


def looks_like_file(value: Any) -> bool:
    """Tell a table's path from a misspelt model."""
    return isinstance(value, Path) or (isinstance(value, str) and bool(re.search(r"/|\.\w", value)))


def as_number(value: Any) -> float | None:
    """The number that a value spells, or None if it is meant as something else."""
    if not isinstance(value, str | int | float):
        return None
    if _NUMBER_WITH_COMMA_OR_UNITS.fullmatch(str(value)):
        raise ValueError(f"cannot be '{value}'. Write a bare number, with a decimal point.")
    if _NUMBER.fullmatch(str(value)):
        return float(re.sub(r"\.(?=[ni])", "", str(value).lower()))
    return None


def parse_time(value: Any) -> datetime:
    """Read a date or time in any unambiguous spelling, as UTC without a time zone."""
    moment = value if isinstance(value, datetime) else _parse_text(value)
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _parse_text(value: Any) -> datetime:
    text = value.isoformat() if isinstance(value, date) else str(value).strip()
    # dateutil takes UTC+2 to lie west of Greenwich, as POSIX does and people do not.
    text = re.sub(r"\s*(UTC|GMT)(?=[-+]\d)", "", text)
    year_first = bool(re.match(r"\d{4}", text))
    try:
        if re.fullmatch(r"\d{4}-?\d{3}(T.*)?", text):  # the day of the year
            return parser.isoparse(text)
        # A part that is missing or can be read in two ways makes these differ.
        one, other = (
            parser.parse(text, default=default, dayfirst=day_first, tzinfos=_zone_offset)
            for default, day_first in (
                (datetime(2000, 1, 1), False),
                (datetime(2004, 3, 3), not year_first),
            )
        )
    except (ValueError, OverflowError):
        problem = "is not a date"
    else:
        if one == other and re.search(r"\d{4}", text):
            return one
        problem = "is incomplete or can be read in two ways"
    raise ValueError(f"'{text}' {problem}. Write it like 2029-01-31 or 2029-01-31T06:00, in UTC.")


def _zone_offset(name: str | None, offset: int | None) -> int | None:
    if name and offset is None:
        raise ValueError(f"unknown time zone {name}")
    return offset


def absolute_path(value: Any, info: ValidationInfo) -> Path:
    """Anchor a path at the job's folder, or at the working folder for a job made in Python."""
    if not isinstance(value, str | Path) or not str(value).strip() or "\0" in str(value):
        raise ValueError("must be a path.")
    folder = (info.context or {}).get("folder") or Path.cwd()
    text = os.path.expanduser(value)  # noqa: PTH111 (Path.expanduser raises without a home)
    # An accent may be one character in the job and two on disk, or the reverse.
    spellings = [text, *(unicodedata.normalize(form, text) for form in ("NFC", "NFD"))]
    paths = [Path(os.path.normpath(folder / spelling)) for spelling in dict.fromkeys(spellings)]
    return paths[0] if len(paths) == 1 else max(paths, key=lambda p: len(existing_part(p).parts))


def _as_list(value: Any) -> Any:
    if isinstance(value, dict) or value in ([], ()):
        raise ValueError("must be a path, or a list of paths.")
    return value if isinstance(value, list | tuple) else [value]


JobPath = Annotated[Path, BeforeValidator(absolute_path)]
JobPaths = Annotated[tuple[JobPath, ...], BeforeValidator(_as_list)]
Time = Annotated[datetime, BeforeValidator(parse_time)]
