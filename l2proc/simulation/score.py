"""A product's error against the truth that it was simulated from."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from l2proc.files.netcdf import read_dataset
from l2proc.physics.constants import ZERO_CELSIUS
from l2proc.product.flags import ACCEPTABLE
from l2proc.product.storage import read_product

_CLASSES = {
    "below 5 °C": (-np.inf, 5.0),
    "5 to 15 °C": (5.0, 15.0),
    "15 to 25 °C": (15.0, 25.0),
    "above 25 °C": (25.0, np.inf),
    "all": (-np.inf, np.inf),
}


class Score(NamedTuple):
    label: str
    samples: int
    bias: float
    scatter: float
    normalised_scatter: float  # 1 if the stated uncertainty is honest


def score(product_path: Path, truth_path: Path) -> Iterator[Score]:
    """Statistics of the good samples, for each class of SST that has any."""
    product, truth = read_product(product_path), read_dataset(truth_path)
    error = product["sea_surface_salinity"].values - truth["sea_surface_salinity"].values
    normalised = error / product["sea_surface_salinity_uncertainty"].values
    good = product["sea_surface_salinity_quality_level"].values >= ACCEPTABLE
    celsius = truth["sea_surface_temperature"].values - ZERO_CELSIUS
    for label, (low, high) in _CLASSES.items():
        if (chosen := good & (celsius >= low) & (celsius < high)).any():
            errors = error[chosen]
            yield Score(label, errors.size, errors.mean(), errors.std(), normalised[chosen].std())
