"""Choosing what goes into a composite: each granule once, in order of time."""

import logging
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from l2proc.errors import InputError, JobError
from l2proc.files.patterns import named_files
from l2proc.mapping.grids import GRIDS, Grid
from l2proc.product.storage import read_product

log = logging.getLogger(__name__)

_USUAL_GRID = "EASE2_G36km"


class Product(NamedTuple):
    """A Level-2 file. Its first three fields tell its granule from every other."""

    start: np.datetime64
    end: np.datetime64
    l1b_name: str
    grid: str | None
    path: Path


def find_products(patterns: Iterable[Path]) -> tuple[list[Product], list[InputError]]:
    """The Level-2 products among files, folders and globs, and what is wrong with the others."""
    products, errors = [], []
    for path in named_files(patterns, ".nc"):
        try:
            attrs = read_product(path, ()).attrs
        except InputError as error:
            errors.append(error)
            continue
        if attrs["processing_level"] == "L2" and "time_coverage_start" in attrs:
            start, end = (np.datetime64(attrs[f"time_coverage_{x}"][:-1]) for x in ("start", "end"))
            products.append(
                Product(start, end, Path(attrs.get("l1b_file", "")).name, attrs.get("grid"), path)
            )
    return products, errors


def choose_grid(name: str | None, products: list[Product]) -> Grid:
    """The grid that is named, else that of the gridded products, else the usual one."""
    if name is None:
        present = sorted({product.grid for product in products if product.grid})
        if len(present) > 1:
            raise JobError(f"The products are on {' and '.join(present)}. Choose one with --grid.")
        name = present[0] if present else _USUAL_GRID
    for known, grid in GRIDS.items():
        if name.lower() == known.lower() or (grid.is_geographic and name in ("0.25", "0.25deg")):
            return grid
    raise JobError(f"--grid cannot be '{name}'. The choices are {', '.join(GRIDS)}.")


def one_for_each_granule(products: list[Product], grid: Grid) -> list[Product]:
    """A granule's file on this grid if there is one, or else its swath file."""
    preference = {grid.name: 0, None: 1}
    chosen: dict[tuple[object, ...], Product] = {}
    for product in sorted(products, key=lambda p: (p[:3], preference.get(p.grid, 2), p.path)):
        first = chosen.setdefault(product[:3], product)
        if first.grid not in preference:
            raise JobError(
                f"{first.path}: is on {first.grid}, and cannot be moved to {grid.name}. "
                "Name its swath file too, or change --grid."
            )
        if product is not first and product.grid == first.grid:
            log.warning(
                "%s: is left out, since %s is of the same granule.", product.path, first.path
            )
    return list(chosen.values())
