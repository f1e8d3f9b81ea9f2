"""The days, weeks and months of composites, in UTC. The command line reads this as it starts."""

from enum import StrEnum
from typing import Any

_THURSDAY = 3  # the weekday on which NumPy's days begin


class Period(StrEnum):
    DAILY = "daily"
    WEEKLY = "weekly"
    MONTHLY = "monthly"

    def start(self, time: Any) -> Any:
        """The first day of the period that each datetime64 falls in."""
        day = time.astype("M8[M]" if self is Period.MONTHLY else "M8[D]").astype("M8[D]")
        return day - (day.astype(int) + _THURSDAY) % 7 if self is Period.WEEKLY else day

    def end(self, start: Any) -> Any:
        """The first day of the next period."""
        return self.start(start + {Period.DAILY: 1, Period.WEEKLY: 7, Period.MONTHLY: 31}[self])
