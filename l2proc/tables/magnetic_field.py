"""The magnetic field at the ionosphere's shell, on a coarse grid: IGRF itself is slow."""

import functools
import logging
from datetime import datetime

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from l2proc.physics.faraday import SHELL_HEIGHT_KM
from l2proc.physics.geomagnetism import LAST_IGRF_DATE, igrf_field

log = logging.getLogger(__name__)


@functools.lru_cache(maxsize=4)
def shell_field(year: int) -> RegularGridInterpolator:
    """The mid-year field as a function of (lat, lon). Half a year changes it by under 0.3 %."""
    if year >= LAST_IGRF_DATE.year:
        log.warning("IGRF-14 ends with 2029, so its last field stands in for that of %d.", year)
    lat, lon = np.linspace(-90.0, 90.0, 46), np.linspace(-180.0, 180.0, 73)
    places = np.meshgrid(lat, lon, indexing="ij")
    field = igrf_field(places[0], places[1], SHELL_HEIGHT_KM, datetime(year, 7, 1))
    return RegularGridInterpolator((lat, lon), field, bounds_error=False)
