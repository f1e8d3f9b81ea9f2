"""The Earth's magnetic field by IGRF-14."""

from datetime import datetime

import numpy as np

from l2proc.arrays import Array
from l2proc.geometry.earth import MEAN_RADIUS_KM, local_axes

LAST_IGRF_DATE = datetime(2030, 1, 1)

_OFF_THE_POLE = 89.999  # east is undefined at the pole itself


def igrf_field(lat: Array, lon: Array, height_km: float, date: datetime) -> Array:
    """The field in tesla above a spherical Earth, in Earth-fixed axes along a new last dimension.

    Dates after `LAST_IGRF_DATE` get the field of that date.
    """
    import ppigrf

    lat = np.clip(lat, -_OFF_THE_POLE, _OFF_THE_POLE)
    place = MEAN_RADIUS_KM + height_km, 90.0 - lat, lon
    upward, southward, eastward = (
        1e-9 * part[0, ..., None] for part in ppigrf.igrf_gc(*place, min(date, LAST_IGRF_DATE))
    )
    east, north, up = local_axes(lat, lon)
    return eastward * east - southward * north + upward * up
