"""The words on a picture."""

import numpy as np
import xarray as xr

_UNITS = {"1e-3": "pss", "1": "", "m s-1": "m/s", "degree": "°"}


def units_of(variable: xr.DataArray) -> str:
    units = str(variable.attrs.get("units", ""))
    return _UNITS.get(units, units)


def period_of(product: xr.Dataset) -> str:
    """Such as "2029-01-15 06:00 to 07:41 UTC"."""
    start, end = (
        str(product.attrs.get(f"time_coverage_{which}", ""))[:16].replace("T", " ")
        for which in ("start", "end")
    )
    if not start:
        return "no valid time"
    return f"{start} UTC" if start == end else f"{start} to {end.removeprefix(start[:11])} UTC"


def printable(name: str) -> str:
    """A file's name, short enough for a subtitle and free of bytes that are no text."""
    name = name.encode(errors="replace").decode()
    return name if len(name) <= 80 else f"{name[:50]}…{name[-29:]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def share(count: int | np.integer, total: int) -> str:
    """Such as "1,234 (5 %)"."""
    percent = 100 * count / max(total, 1)
    return f"{count:,} ({'<1' if 0 < percent < 1 else f'{percent:.0f}'} %)"
