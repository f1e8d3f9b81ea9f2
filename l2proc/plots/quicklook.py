"""The picture that comes with each swath product."""

from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.cm import ScalarMappable
from scipy.ndimage import gaussian_filter

from l2proc.arrays import Array
from l2proc.plots.basemap import Map
from l2proc.plots.canvas import FAINT_INK, MARGIN, Page
from l2proc.plots.captions import period_of, printable, share
from l2proc.plots.colours import colour_scale
from l2proc.plots.raster import Bins, swath_reach_km
from l2proc.plots.views import Disc, View, World, choose_view
from l2proc.product.flags import ACCEPTABLE, MASKS

_KINDS = {
    "no data": "#7d8791",
    "land": "#b3ab9b",
    "sea ice": "#ffffff",
    "doubtful": "#f0a396",
}
_NO_DATA, _LAND, _ICE, _DOUBTFUL, _GOOD = range(5)

_WIDTH, _HEIGHT = 1500, 790
_MAP_WIDTH, _MAP_HEIGHT, _MAP_TOP = 1080, 550, 110
_INSET = 256
_SMOOTHING_KM = 25.0  # the standard deviation of a Gaussian, about that of the footprint


def draw_quicklook(product: xr.Dataset, path: Path) -> None:
    """Map good salinities in colour, and what became of the other samples."""
    swath = _Swath(product)
    view = choose_view(swath.lat, swath.lon, _MAP_WIDTH, _MAP_HEIGHT)
    main = swath.rasters(view)
    colours = colour_scale("sea_surface_salinity", _or_typical(main[0]))

    source = printable(Path(product.attrs.get("l1b_file", "")).name)
    subtitle = "  ·  ".join(filter(None, (period_of(product), source)))
    page = Page(_WIDTH, _HEIGHT, "Sea surface salinity", subtitle)
    left = MARGIN + 10 + (_MAP_WIDTH - view.width) // 2
    _painted(view, *main, colours).draw(page, left, _MAP_TOP + (_MAP_HEIGHT - view.height) // 2)
    for top, title, inset in _insets(view):
        left = _WIDTH - MARGIN - _INSET
        _painted(inset, *swath.rasters(inset), colours).draw(page, left, top, labelled=False)
        page.text(left + _INSET / 2, top - 13, title, size=10, color=FAINT_INK, ha="center")
    _draw_legend(page, swath.kinds, colours)
    page.save(path)


class _Swath:
    def __init__(self, product: xr.Dataset) -> None:
        self.lat, self.lon = product["lat"].values, product["lon"].values
        salinity, flags = product["sea_surface_salinity"].values, product["quality_flags"].values
        good = product["sea_surface_salinity_quality_level"].values >= ACCEPTABLE
        cases = {
            _GOOD: good,
            _DOUBTFUL: np.isfinite(salinity),
            _ICE: flags & MASKS["sea_ice"] != 0,
            _LAND: flags & MASKS["land"] != 0,
            _NO_DATA: flags & MASKS["calibration_view"] == 0,
        }
        self.kinds = np.select(list(cases.values()), list(cases), np.nan)
        self._salinity = np.where(good, salinity, np.nan)
        self._reach_km = swath_reach_km(self.lat, self.lon)

    def rasters(self, view: View) -> tuple[Array, Array]:
        """Good salinity, and the best kind of sample in each pixel."""
        near = np.isfinite(self.kinds)
        if isinstance(view, Disc):  # most of an orbit is far from it, and need not be projected
            near &= np.abs(self.lat - view.lat) <= view.arc
        bins = Bins(view, self.lat[near], self.lon[near], self._reach_km)
        salinity = _smoothed(bins.mean(self._salinity[near]), _SMOOTHING_KM / view.km_per_pixel)
        return salinity, bins.highest(self.kinds[near])


def _smoothed(values: Array, pixels: float) -> Array:
    known = np.isfinite(values)
    total, weight = (
        gaussian_filter(layer.astype(np.float32), pixels, truncate=2.5)
        for layer in (np.where(known, values, 0.0), known)
    )
    return np.divide(total, weight, out=np.full_like(total, np.nan), where=known)


def _or_typical(salinity: Array) -> Array:
    return salinity if np.isfinite(salinity).any() else np.array([32.0, 38.0])


def _painted(view: View, salinity: Array, kinds: Array, colours: ScalarMappable) -> Map:
    chart = Map(view)
    for kind, colour in enumerate(_KINDS.values()):
        chart.fill(kinds == kind, colour)
    chart.paint(salinity, colours)
    return chart


def _insets(view: View) -> list[tuple[int, str, View]]:
    """Both poles beside the world, or a globe that shows where a region lies."""
    if isinstance(view, World):
        return [
            (_MAP_TOP, "North of 50°N", Disc.around(_INSET, 90.0, 0.0, 40.0)),
            (
                _MAP_TOP + _MAP_HEIGHT - _INSET,
                "South of 50°S",
                Disc.around(_INSET, -90.0, 0.0, 40.0),
            ),
        ]
    return [
        (_MAP_TOP + (_MAP_HEIGHT - _INSET) // 2, "", Disc.around(_INSET, view.lat, view.lon, 90.0))
    ]


def _draw_legend(page: Page, kinds: Array, colours: ScalarMappable) -> None:
    counts = np.bincount(kinds[np.isfinite(kinds)].astype(int), minlength=_GOOD + 1)
    total, top = int(counts.sum()), _HEIGHT - 62
    label = f"good {share(counts[_GOOD], total)}: salinity in pss, smoothed over a footprint"
    page.colour_bar(MARGIN + 10, top, 620, colours, label if counts[_GOOD] else "no good samples")
    for place, (kind, (name, colour)) in enumerate(reversed(list(enumerate(_KINDS.items())))):
        x, y = 800 + 300 * (place // 2), top - 8 + 30 * (place % 2)
        page.key(x, y, colour, f"{name} {share(counts[kind], total)}")
