import numpy as np
import pyproj
import pytest
from support.ancillary_files import LAT, LON, NOON, fields_at, time_axis, write_grid, write_netcdf

NORTH = "+proj=laea +lon_0=0 +datum=WGS84 +lat_0=90.0"
SOUTH = "+proj=stere +a=6378273 +b=6356889.44891 +lat_0=-90 +lat_ts=-70 +lon_0=0"
TURNED = "+proj=stere +a=6378273 +b=6356889.44891 +lat_0=90 +lat_ts=70 +lon_0=-45"
TURNED_IN_CF = {
    "grid_mapping_name": "polar_stereographic",
    "straight_vertical_longitude_from_pole": -45.0,
    "latitude_of_projection_origin": 90.0,
    "standard_parallel": 70.0,
    "semi_major_axis": 6378273.0,
    "semi_minor_axis": 6356889.44891,
}


def write_ice(path, projection, mapping=None, units="km"):
    """60 % poleward of 75° in the eastern hemisphere, as OSI SAF lays it out."""
    axis = np.arange(-3487.5, 3500, 25)
    lon, lat = pyproj.Proj(projection)(*np.meshgrid(axis * 1e3, -axis * 1e3), inverse=True)
    ice = np.where((np.abs(lat) > 75) & (lon > 0), 6000, 0).astype("i2")
    attributes = {"units": "%", "scale_factor": 0.01, "grid_mapping": "crs"}
    axis = axis * (1 if units == "km" else 1e3)
    return write_netcdf(path, time_axis(NOON) | {
        "crs": ("", 0, mapping or {"proj4_string": projection}),
        "xc": ("xc", axis, {"units": units}),
        "yc": ("yc", -axis, {"units": units}),
        "lat": ("yc xc", lat, {}),
        "lon": ("yc xc", lon, {}),
        "ice_conc": ("time yc xc", [ice], attributes),
    })  # fmt: skip


@pytest.mark.parametrize(
    ("projection", "mapping", "units"),
    [(NORTH, None, "km"), (TURNED, None, "km"), (TURNED, TURNED_IN_CF, "m"), (SOUTH, None, "km")],
)
def test_projected_grids(tmp_path, projection, mapping, units):
    path = write_ice(tmp_path / "ice.nc", projection, mapping, units)
    lat = np.array([80, 80, 74, 71, 65]) * (-1 if projection == SOUTH else 1)
    fields = fields_at(lat, [30, -90, 100, 100, 100], sst=272, sea_ice=path)
    assert fields["sea_ice_fraction"] == pytest.approx([0.6, 0, 0, 0, 0])
    assert fields["ice_distance"] == pytest.approx([0, 500, 111 + 12, 445 + 12, 500], abs=14)
    assert not fields["ancillary_missing"].any()


def test_ice_beyond_the_granule_is_near_it(tmp_path):
    lat, lon = np.arange(60, 90, 0.25), np.arange(0, 360, 0.25)
    path = write_grid(tmp_path / "ice.nc", lat, lon, siconc=(0.5 * (lon == 20), "1"))
    distance = fields_at(80.0, -2.0, sea_ice=path)["ice_distance"]
    assert distance == pytest.approx(
        6371 * np.arcsin(np.cos(np.radians(80)) * np.sin(np.radians(22))), abs=1
    )


def test_one_hemisphere_leaves_only_the_cold_water_of_the_other_in_doubt(tmp_path):
    north = write_ice(tmp_path / "nh.nc", NORTH)
    lat = np.arange(-85.0, 86)
    sst = write_grid(tmp_path / "sst.nc", lat, sst=(301 - 0.36 * np.abs(lat[:, None]), "K"))
    fields = fields_at([80, 0, -45, -80], 30.0, sst=sst, sea_ice=north)
    assert list(fields["ancillary_missing"]) == [False, False, False, True]
    assert not fields_at(0.0, 30.0, sst=sst, sea_ice=north)["ancillary_missing"]
    both = fields_at(
        [80, -80], 30.0, sst=sst, sea_ice=[north, write_ice(tmp_path / "sh.nc", SOUTH)]
    )
    assert both["sea_ice_fraction"] == pytest.approx(0.6)
    assert not both["ancillary_missing"].any()


def test_fill_beside_a_valid_sst_is_open_water(tmp_path):
    ice = np.where(LON > 30, 0.9, np.nan)
    path = write_grid(
        tmp_path / "l4.nc", LAT + 70, analysed_sst=(272.0, "K"), sea_ice_fraction=(ice, "1")
    )
    fields = fields_at(70.0, [22, 30.5, 35], sst=path, sea_ice=path)
    assert fields["sea_ice_fraction"] == pytest.approx([0, 0.45, 0.9])
    assert not fields["ancillary_missing"].any()


@pytest.mark.parametrize(("elsewhere", "expected"), [(1.0, 0.8), (100.0, 0.008)])
def test_percent_that_never_exceeds_one_is_a_fraction(tmp_path, elsewhere, expected):
    lat = np.arange(-80.0, 81)
    ice = np.where(lat > 0, 0.8, elsewhere)[:, None]
    path = write_grid(tmp_path / "oisst.nc", lat, ice=(ice, "percent"))
    assert fields_at(70.0, 30.0, sea_ice=path)["sea_ice_fraction"] == pytest.approx(expected)


def test_flag_values_are_no_concentration(tmp_path):
    flagged = {"units": "1", "scale_factor": 0.01, "flag_values": np.uint8([251, 254])}
    ice = np.where(LON > 30, 254, 30).astype("u1")
    path = write_grid(tmp_path / "nsidc.nc", LAT + 70, cdr_seaice_conc=(ice, flagged))
    assert fields_at(70.0, 30.5, sea_ice=path)["sea_ice_fraction"] == pytest.approx(0.3)
