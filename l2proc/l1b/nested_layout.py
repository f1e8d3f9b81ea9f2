"""Layout B: groups under /Data with geolocation on tie points, as ESA's SNAP reads it."""

from pathlib import Path

import netCDF4

from l2proc.arrays import Array
from l2proc.files.netcdf import find_group
from l2proc.l1b.granule import Granule

GROUP = "Data/Measurement_Data/L_BAND"
AZIMUTH_CONVENTION = "clockwise from north, to the satellite"

_OTHER_GROUPS = (
    "Data/Navigation_Data/L_BAND",
    "Data/Quality_Information/L_BAND",
    "Data/Quality_Information",
)


def open_granule(path: Path, file: netCDF4.Dataset) -> Granule:
    groups = (find_group(file, name) for name in (GROUP, *_OTHER_GROUPS))
    return Granule(path, [group for group in groups if group is not None], *_spellings("v"))


def read_seconds(granule: Granule) -> Array:
    return granule.seconds(granule.require("acq_time_utc"))


def read_fields(granule: Granule) -> dict[str, Array | None]:
    for names in (_spellings("h"), ["latitude"], ["longitude"], ["oza"]):
        granule.require(*names)
    lat, lon = granule.position("latitude", "longitude") or (None, None)
    return {
        "lat": lat,
        "lon": lon,
        "tb_v": granule.kelvin(*_spellings("v")),
        "tb_h": granule.kelvin(*_spellings("h")),
        "tb_3": granule.kelvin(*_spellings("t3")),
        "tb_4": granule.kelvin(*_spellings("t4")),
        "incidence_angle": granule.angle("oza"),
        "azimuth": granule.angle("azimuth"),
        "scan_angle": granule.angle("processing_scan_angle"),
        "status": granule.values("instrument_status"),
        "nedt": granule.kelvin("nedt"),
        "l1b_faraday_angle": granule.angle("faraday_rot_angle"),
        "l1b_geometric_angle": granule.angle("geometric_rot_angle"),
        "l1b_scan_flag": granule.values("scan_quality_flag"),
    }


def read_attitude(granule: Granule) -> dict[str, Array | None]:
    return {}  # the frames of this layout's quaternions are not known


def _spellings(channel: str) -> list[str]:
    """Current and older names, those with interference mitigated first."""
    stems = ("brightness_temperature", "bt", "raw_brightness_temperature", "raw_bt")
    return [f"{stem}_{channel}" for stem in stems]
