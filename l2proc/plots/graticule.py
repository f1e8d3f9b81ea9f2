"""Meridians, parallels, their labels and the edge of a view, in its pixels."""

from collections.abc import Iterator

import numpy as np

from l2proc.arrays import Array
from l2proc.geometry.earth import wrap_180
from l2proc.plots.views import Disc, View, World

Label = tuple[float, float, str, str]  # x, y, text and horizontal alignment

_STEPS = (1, 2, 5, 10, 15, 20, 30, 45, 60)
_LEAST_GAP = 90  # pixels between lines
_EAST = np.linspace(-179.99, 179.99, 721)


def graticule(view: View) -> list[Array]:
    """Lines as (point, 2), with NaN where they leave the map."""
    parallels, meridians = _levels(view)
    lines = [(np.full_like(_EAST, lat), view.lon + _EAST) for lat in parallels]
    lines += [(_EAST / 2, np.full_like(_EAST, lon)) for lon in meridians]
    if not isinstance(view, World | Disc):  # finer, so that a line stops right at the frame
        lines = [
            (_refined(lat), _refined(lon))
            for lat, lon in lines
            if _visible(view, lat, lon, 0.3).size
        ]
    return [_clipped(view, *view.pixels(lat, lon)) for lat, lon in lines]


def outline(view: View) -> Array:
    if isinstance(view, World):
        edges = np.r_[np.full_like(_EAST, -179.99), np.full_like(_EAST, 179.99), -179.99]
        return np.c_[view.pixels(np.r_[_EAST, -_EAST, -180.0] / 2, view.lon + edges)]
    if isinstance(view, Disc):
        return view.width / 2 * (1 + np.c_[np.cos(np.radians(_EAST)), np.sin(np.radians(_EAST))])
    return np.array([(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)]) * (view.width, view.height)


def labels(view: View) -> Iterator[Label]:
    parallels, meridians = _levels(view)
    if isinstance(view, World):
        for lat in parallels:
            x, y = view.pixels(lat, view.lon - 179.99)
            yield float(x) - 6 - abs(lat) / 10, float(y), latitude_text(lat), "right"
        for lon in meridians[np.abs(wrap_180(meridians - view.lon)) < 179.0]:
            yield float(view.pixels(-90.0, lon)[0]), -12.0, longitude_text(lon), "center"
    elif isinstance(view, Disc):
        yield from _polar_labels(view, parallels, meridians)
    else:
        yield from _frame_labels(view, parallels, meridians)


def latitude_text(lat: float, decimals: int = 0) -> str:
    return f"{abs(lat):.{decimals}f}°{'' if lat == 0 else 'N' if lat > 0 else 'S'}"


def longitude_text(lon: float, decimals: int = 0) -> str:
    lon = wrap_180(lon)
    return f"{abs(lon):.{decimals}f}°{'' if lon in (0, -180) else 'E' if lon > 0 else 'W'}"


def _levels(view: View) -> tuple[Array, Array]:
    pixels_per_degree = np.radians(view.scale)
    lat_step, lon_step = (
        next((step for step in _STEPS if step * pixels_per_degree * shrink >= _LEAST_GAP), 30)
        for shrink in (1.0, np.cos(np.radians(view.lat)))
    )
    if isinstance(view, World):
        lat_step, lon_step = 30, 60
    north = np.arange(0, 90, lat_step)
    return np.r_[-north[:0:-1], north], np.arange(-180, 180, lon_step)


def _frame_labels(view: View, parallels: Array, meridians: Array) -> Iterator[Label]:
    lat, lon = view.places
    for level in parallels:
        on_the_left = _crossings(lat[:, 0] - level)
        yield from ((-6.0, y, latitude_text(level), "right") for y in on_the_left)
        for x in [] if on_the_left else _crossings(lat[-1] - level)[:1]:
            yield x, view.height + 10.0, latitude_text(level), "center"
    for level in meridians:
        for x in _crossings(wrap_180(lon[0] - level)):
            yield x, -12.0, longitude_text(level), "center"


def _polar_labels(view: View, parallels: Array, meridians: Array) -> Iterator[Label]:
    centre = view.width / 2
    for lon in meridians:
        x, y = np.subtract(view.pixels(0.0, lon), centre) / (view.scale * np.sqrt(2))
        yield centre + x * (centre + 28), centre + y * (centre + 14), longitude_text(lon), "center"
    for lat in parallels:
        for x, y in _visible(view, np.array([lat]), np.array([105.0]), -0.04):
            yield x, y, latitude_text(lat), "center"


def _crossings(offset: Array) -> list[float]:
    """Where an angle along the frame passes through zero, rather than wraps."""
    passes = ((offset[:-1] < 0) != (offset[1:] < 0)) & (np.abs(offset[1:]) < 90)
    return (np.flatnonzero(passes) + 1.0).tolist()


def _refined(angles: Array) -> Array:
    return np.linspace(angles[0], angles[-1], 20 * len(angles))


def _visible(view: View, lat: Array, lon: Array, margin: float) -> Array:
    points = _clipped(view, *view.pixels(lat, lon), margin)
    return points[np.isfinite(points[:, 0])]


def _clipped(view: View, x: Array, y: Array, margin: float = 0.001) -> Array:
    across, up = np.abs(2 * x / view.width - 1), np.abs(2 * y / view.height - 1)
    outward = np.hypot(across, up) if isinstance(view, Disc) else np.maximum(across, up)
    return np.where((outward <= 1 + margin)[:, None], np.c_[x, y], np.nan)
