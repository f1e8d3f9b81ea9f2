"""The simulated month against its truth: two tables and a figure."""

import functools
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from l2proc.arrays import Array
from l2proc.physics.constants import ZERO_CELSIUS
from l2proc.product.flags import ACCEPTABLE
from l2proc.product.storage import read_product
from l2proc.simulation.scene import Scene
from l2proc.tables.land import load_land
from studies.regions import REGIONS, Region

_MONTHLY_REQUIREMENT, _SINGLE_PASS_ASSESSMENT = 0.3, 0.2  # pss
_SST_EDGES = (-2, 5, 15, 25, 32)  # °C
_COLOURS = {"defaults": "#d9480f", "control": "#1c64a8"}
_LABELS = {"defaults": "default models", "control": "the models that made the data"}


class Maps(NamedTuple):
    """What one way of retrieving made of one region."""

    variant: str
    region: Region
    passes: list[Path]
    month: Path


def print_tables(maps: list[Maps]) -> None:
    """Errors by SST class, in Markdown."""
    for title, target, monthly in (
        ("Monthly composites", _MONTHLY_REQUIREMENT, True),
        ("Single gridded passes", _SINGLE_PASS_ASSESSMENT, False),
    ):
        cells = _cells(maps, monthly=monthly)
        print(f"\n{title}, against {target} pss\n")
        print("| SST, °C | Cells | Bias | Std | RMS | Stated | Noise | Control RMS |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|")
        for low, high in pairwise(_SST_EDGES):
            chosen = cells[(cells.sst >= low) & (cells.sst < high)]
            own, control = (chosen[chosen.variant == name] for name in _COLOURS)
            spreads = (
                own.error.std(),
                *map(_rms, (own.error, own.stated, own.noise, control.error)),
            )
            row = [f"{low} to {high}", f"{len(own):,}", f"{own.error.mean():+.2f}"]
            print("|", " | ".join([*row, *(f"{each:.2f}" for each in spreads)]), "|")


def draw(maps: list[Maps], path: Path) -> None:
    """For each region the monthly map and its error, and beside them the error against SST."""
    figure = Figure(figsize=(14, 8.4), dpi=100, layout="constrained")
    figure.suptitle(
        "A simulated month, retrieved with other models than those that made it", size=15
    )
    rows = figure.subplots(2, 3)
    for region, (left, middle, _) in zip(REGIONS, rows, strict=True):
        path_of = {each.variant: each.month for each in maps if each.region == region}
        month = _compared(path_of["defaults"], region)
        _map(left, month, "salinity", cmap="viridis")
        _map(middle, month, "error", cmap="RdBu_r", vmin=-1.0, vmax=1.0)
        left.set_title(f"{region.name}: monthly salinity")
        middle.set_title(f"{region.name}: retrieved less true")
    _errors_by_sst(rows[0, 2], _cells(maps, monthly=True), "Monthly", _MONTHLY_REQUIREMENT)
    _errors_by_sst(rows[1, 2], _cells(maps, monthly=False), "Single-pass", _SINGLE_PASS_ASSESSMENT)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)


def _compared(path: Path, region: Region) -> xr.Dataset:
    """A map's good cells within the region, with their errors."""
    product = read_product(path).squeeze()
    lat, lon = product["lat"].values, product["lon"].values
    inside = region.holds(lat, lon)
    good = inside & np.asarray(
        product.get("sea_surface_salinity_quality_level", ACCEPTABLE) >= ACCEPTABLE
    )
    truth = np.full(lat.shape, np.nan)
    if good.any():
        truth[good] = _scene().sea.at(np.zeros(good.sum()), lat[good], lon[good], "salinity")[
            "salinity"
        ]
    fields = {
        "salinity": product["sea_surface_salinity"],
        "error": product["sea_surface_salinity"] - truth,
        "stated": product["sea_surface_salinity_uncertainty"],
        "noise": product["sea_surface_salinity_noise"],
        "sst": product["sea_surface_temperature"] - ZERO_CELSIUS,
    }
    compared = xr.Dataset(fields).where(xr.DataArray(good, dims=("y", "x")))
    return compared.isel(y=inside.any(axis=1), x=inside.any(axis=0))


@functools.cache
def _scene() -> Scene:
    return Scene(0.0, 0.0)  # its salinity is the same at all times


def _cells(maps: list[Maps], *, monthly: bool) -> pd.DataFrame:
    def tables() -> Iterator[pd.DataFrame]:
        for each in maps:
            for path in [each.month] if monthly else each.passes:
                cells = _compared(path, each.region).reset_coords(drop=True).to_dataframe()
                yield cells.dropna().assign(variant=each.variant)

    return pd.concat(tables(), ignore_index=True)


def _rms(values: Array) -> float:
    return float(np.sqrt((values**2).mean()))


def _map(axes: Axes, month: xr.Dataset, name: str, **colours: object) -> None:
    x, y, lat, lon = (month[axis].values for axis in ("x", "y", "lat", "lon"))
    image = axes.pcolormesh(x, y, month[name].values, **colours)
    axes.contourf(
        x, y, load_land().at(lat.astype(float), lon.astype(float))[0], [0.5, 2.0], colors="#a9a79f"
    )
    for values, label in ((lat, "{:g}° N"), (lon, "{:g}° E")):
        lines = axes.contour(
            x, y, values, np.arange(-180, 180, 10), colors="k", linewidths=0.3, linestyles="-"
        )
        axes.clabel(lines, fmt=label.format, fontsize=7)
    axes.set(aspect="equal", xticks=[], yticks=[], facecolor="#e6e8eb")
    axes.figure.colorbar(image, ax=axes, label="pss", shrink=0.8)


def _errors_by_sst(axes: Axes, cells: pd.DataFrame, title: str, target: float) -> None:
    for variant, colour in _COLOURS.items():
        own = cells[cells.variant == variant]
        rms = (
            own.error.groupby(own.sst.round())
            .agg(_rms)
            .reindex(np.arange(_SST_EDGES[0], _SST_EDGES[-1]))
        )
        axes.plot(rms.index, rms, "o-", color=colour, markersize=4, label=_LABELS[variant])
    axes.axhline(target, color="k", linestyle="--", linewidth=1, label=f"{target} pss")
    axes.set(title=f"{title} error", xlabel="SST, °C", ylabel="RMS error, pss", ylim=(0.0, None))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False)
