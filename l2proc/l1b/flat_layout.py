"""Layout A: everything in /L_BAND, as SCEPS and the 2023 Deimos simulator write it."""

from pathlib import Path

import netCDF4
import numpy as np

from l2proc.arrays import Array
from l2proc.geometry.time import SECONDS_PER_DAY
from l2proc.l1b.granule import Granule

GROUP = "L_BAND"
AZIMUTH_CONVENTION = "anticlockwise from east, to the satellite"


def open_granule(path: Path, file: netCDF4.Dataset) -> Granule:
    band = file[GROUP]
    return Granule(path, [band, *band.groups.values()], "brightness_temperature_v")


def read_seconds(granule: Granule) -> Array:
    if granule.find("time_earth") is not None or granule.find("days") is None:
        return granule.seconds(granule.require("time_earth"), default_units="days")
    parts = {"days": SECONDS_PER_DAY, "seconds": 1.0, "microseconds": 1e-6}
    return np.sum([granule.on_samples(granule.require(name)) * parts[name] for name in parts], 0)


def read_fields(granule: Granule) -> dict[str, Array | None]:
    for name in ("brightness_temperature_h", "lat", "lon", "OZA"):
        granule.require(name)
    lat, lon = granule.position("lat", "lon") or (None, None)
    scan_angle, offset = granule.angle("scan_angle"), granule.per_feed("scan_angle_feeds_offsets")
    if scan_angle is not None and offset is not None:
        scan_angle = scan_angle + np.nan_to_num(offset)
    return {
        "lat": lat,
        "lon": lon,
        "tb_v": granule.kelvin("brightness_temperature_v"),
        "tb_h": granule.kelvin("brightness_temperature_h"),
        "tb_3": granule.kelvin("brightness_temperature_t3"),
        "tb_4": granule.kelvin("brightness_temperature_t4"),
        "incidence_angle": granule.angle("OZA"),
        "azimuth": granule.angle("earth_azimuth"),
        "scan_angle": scan_angle,
        "status": granule.values("instrument_status"),
        "nedt": _declared_nedt(granule),
    }


def read_attitude(granule: Granule) -> dict[str, Array | None]:
    # Despite its name, the matrix is used as taking Earth-fixed vectors to the body.
    return {
        "body_axes": granule.vectors("SatelliteBody2EarthCenteredInertialFrame", 9),
        "feed_offset": granule.per_feed("scan_angle_feeds_offsets_relative_to_reflector"),
    }


def _declared_nedt(granule: Granule) -> Array | None:
    variables = (granule.require(f"brightness_temperature_{name}") for name in "vh")
    declared = [getattr(variable, "nedt_150K_kelvin", None) for variable in variables]
    try:
        numbers = [np.asarray(value, dtype=float).mean() for value in declared if value is not None]
    except ValueError as error:
        raise granule.error(f"nedt_150K_kelvin is {declared}, not a number") from error
    return np.full(granule.shape, np.sqrt(np.mean(np.square(numbers)))) if numbers else None
