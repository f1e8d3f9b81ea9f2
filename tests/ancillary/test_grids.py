"""Space: the order of axes, seams, edges, coasts, and how little is read."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import netCDF4
import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from support.ancillary_files import (
    HOUR,
    LAT,
    LON,
    NOON,
    fields_at,
    job_with,
    lat_lon,
    swath_at,
    time_axis,
    write_grid,
    write_netcdf,
)

from l2proc.ancillary import load_ancillary
from l2proc.errors import InputError


def smooth(lat, lon):
    return 290.0 + 0.1 * lat + 5.0 * np.sin(np.radians(lon + 20.0))


def write_smooth(path, lat, lon):
    return write_grid(path, lat, lon, sst=(smooth(lat[:, None], lon), "K"))


@pytest.mark.parametrize("lat", [np.arange(-89.5, 90), np.arange(90.0, -91, -1)])
@pytest.mark.parametrize(
    "lon",
    [
        np.arange(0.0, 360), np.arange(-179.5, 180), np.arange(-180.0, 181),
        np.arange(20.5, 380), np.arange(359.0, -1, -1), np.roll(np.arange(-180.0, 180), 180),
    ],
)  # fmt: skip
def test_global_grids_in_any_order_have_no_seam(tmp_path, lat, lon):
    path = write_smooth(tmp_path / "sst.nc", lat, lon)
    for lons in (np.linspace(-180, 180, 1441), [-0.3, 0.2], [179.8, -179.9], [20.2]):
        lats = np.linspace(-89, 89, len(lons))
        expected = smooth(lats, np.array(lons))
        assert fields_at(lats, lons, sst=path)["sst"] == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize(
    ("lon", "inside"),
    [
        (np.arange(170.0, 191), -179.5),
        (np.r_[170.0:180, -180:-169], 179.5),
        (np.r_[-180.0:-169, 170:180], 179.5),
        (np.r_[0.0:11, 350:360], -0.5),
        (np.arange(320.0, 341), -30.5),
    ],
)
def test_regional_grids_cover_their_own_side_of_the_earth(tmp_path, lon, inside):
    path = write_smooth(tmp_path / "sst.nc", LAT, lon)
    fields = fields_at([3.3, 3.3, 30.0], [inside, inside + 100, inside], sst=path)
    assert fields["sst"][0] == pytest.approx(smooth(3.3, inside), abs=3e-4)
    assert list(fields["ancillary_missing"]) == [False, True, True]
    assert np.isfinite(fields["sst"]).all()


def test_uneven_axes_agree_with_scipy(tmp_path):
    random = np.random.default_rng(1)
    lat, lon = np.cumsum(random.integers(1, 30, (2, 25)) / 16, axis=1)
    times = NOON + HOUR * np.array([0, 1, 6])
    values = random.uniform(275, 300, (3, 25, 25))
    path = write_grid(tmp_path / "sst.nc", lat, lon, times, sst=(values, "K"))
    hours, y, x = (random.uniform(axis[0], axis[-1], 500) for axis in ([0, 6], lat, lon))
    expected = RegularGridInterpolator(([0, 1, 6], lat, lon), values)((hours, y, x))
    when = NOON + (hours * 3.6e12).astype("timedelta64[ns]")
    assert fields_at(y, x, when, sst=path)["sst"] == pytest.approx(expected, abs=1e-4)


def test_a_grid_ends_half_a_cell_out_but_a_global_one_reaches_the_poles(tmp_path):
    regional = write_smooth(tmp_path / "regional.nc", LAT, LON)
    missing = fields_at([10.4, 10.6, 0, 0], [30, 30, 19.6, 19.4], sst=regional)["ancillary_missing"]
    assert list(missing) == [False, True, False, True]
    coarse = write_smooth(tmp_path / "global.nc", np.arange(88.0, -89, -2), np.arange(0.0, 360, 2))
    assert not fields_at([90.0, -89.9], 5.0, sst=coarse)["ancillary_missing"].any()


def test_no_cover_says_what_was_needed_and_found(tmp_path):
    path = write_smooth(tmp_path / "sst.nc", LAT, LON)
    for lat in (11.2, 50.2):
        with pytest.raises(InputError, match=rf"latitudes {lat:.0f} to .* -10 to 10.*sst\.nc"):
            fields_at(lat, 30.0, sst=path)


def test_regional_files_make_a_mosaic(tmp_path):
    west = write_grid(tmp_path / "west.nc", sst=(280.0, "K"))
    east = write_grid(tmp_path / "east.nc", lon=LON + 15, sst=(300.0, "K"))
    assert list(fields_at(0.0, [25, 38, 50], sst=[west, east])["sst"]) == [280, 280, 300]


@pytest.mark.parametrize(("step", "near", "far"), [(0.25, 0.3, 0.8), (0.02, 0.3, 0.8), (1, 1.4, 3)])
def test_coasts_are_filled_from_near_neighbours_only(tmp_path, step, near, far):
    lat, lon = np.arange(-3, 3, step), np.arange(25, 35, step)
    sea = np.where(lon < 30.001, 295.0, np.nan)
    path = write_grid(tmp_path / "sst.nc", lat, lon, sst=(sea, "K"))
    fields = fields_at(0.1, [30 + step / 2, 30 + near, 30 + far], sst=path)
    assert fields["sst"][:2] == pytest.approx(295.0)
    assert list(fields["ancillary_missing"]) == [False, False, True]


def test_a_granule_over_land_is_flagged_but_a_field_of_fill_is_refused(tmp_path):
    path = write_grid(tmp_path / "sst.nc", sst=(np.where(LON < 22, 295.0, np.nan), "K"))
    assert fields_at(0.0, 38.0, sst=path)["ancillary_missing"].all()
    with pytest.raises(InputError, match="nothing but fill"):
        fields_at(0.0, 38.0, sst=write_grid(tmp_path / "fill.nc", sst=(np.nan, "K")))


def test_samples_without_a_place_or_time_are_passed_over(tmp_path):
    path = write_smooth(tmp_path / "sst.nc", LAT, LON)
    times = np.array([NOON, NOON, NOON, "NaT"], "datetime64[ns]")
    job = {"sst": path, "sea_ice": write_grid(tmp_path / "ice.nc", ice=(0.5 * (LON > 30), "1"))}
    fields = fields_at([0, np.nan, 0, 0], [30, 30, np.nan, 30], times, **job)
    assert list(fields["ancillary_missing"]) == [False, True, True, True]
    assert fields_at(np.nan, np.nan, **job)["ancillary_missing"].all()


def test_axes_may_be_transposed_and_oddly_named(tmp_path):
    path = write_netcdf(tmp_path / "sst.nc", time_axis(NOON) | {
        "row": ("j", LAT, {"standard_name": "latitude"}),
        "column": ("i", LON[:9], {"units": "degrees_east"}),
        "sst": ("i time j", smooth(LAT, LON[:9, None, None]), {"units": "K"}),
    })  # fmt: skip
    assert fields_at(4.0, 23.0, sst=path)["sst"] == pytest.approx(smooth(4, 23), abs=1e-4)


def test_a_month_at_one_kilometre_is_not_loaded_whole(tmp_path):
    axes = lat_lon(np.arange(-8999, 9000) / 100, np.arange(-17999, 18001) / 100)
    path = write_netcdf(tmp_path / "mur.nc", axes | time_axis(NOON + HOUR * np.arange(744)))
    with netCDF4.Dataset(path, "a") as file:
        sst = file.createVariable("sst", "i2", ("time", "lat", "lon"), chunksizes=(1, 200, 200))
        sst.units = "K"
        sst[300, 8900:9100, :100] = 281
        sst[300, 8900:9100, -100:] = 283
    tracemalloc.start()
    fields = fields_at(0.0, [-179.5, 179.5], NOON + 300 * HOUR, sst=path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert list(fields["sst"]) == [281, 283]
    assert peak < 30e6  # of the 960 GB in the file


def test_thinning_keeps_values_where_they_belong(tmp_path):
    lat, lon = np.arange(30, -30, -0.02), np.arange(0, 50, 0.02)
    sst = (lat[:, None] / 4 + lon / 4 + 285).astype(np.float32)
    path = write_grid(tmp_path / "sst.nc", lat, lon, sst=(sst, "K"))
    y, x = np.linspace(-29.95, 29.99, 300), np.linspace(0.01, 49.95, 300)
    assert fields_at(y, x, sst=path)["sst"] == pytest.approx(y / 4 + x / 4 + 285, abs=1e-4)


def test_chunks_and_threads_change_no_bit(tmp_path):
    random = np.random.default_rng(2)
    noise = np.where(random.random((2, 21, 21)) < 0.3, np.nan, random.random((2, 21, 21)))
    path = write_grid(
        tmp_path / "all.nc", LAT + 60, times=[NOON, NOON + HOUR], sst=(272 + 9 * noise, "K"),
        u10=(9 * noise - 4, "m/s"), v10=(4 - noise, "m/s"), t2m=(280 + noise, "K"),
        siconc=(noise * (LON > 36), "1"),
    )  # fmt: skip
    when = NOON + random.integers(0, 3600, (23, 7)).astype("timedelta64[s]")
    swath = swath_at(random.uniform(48, 72, (23, 7)), random.uniform(20, 40, (23, 7)), when)
    loaded = load_ancillary(job_with(sst=path, wind=path, atmosphere=path, sea_ice=path), swath)
    path.unlink()
    scans = [slice(start, start + 3) for start in range(0, 23, 3)]
    with ThreadPoolExecutor(2) as pool:
        parts = list(pool.map(lambda some: loaded.on(swath.isel(scan=some), some), scans))
    for name, whole in loaded.on(swath, slice(None)).items():
        np.testing.assert_array_equal(np.concatenate([part[name] for part in parts]), whole)
        assert whole.flags.writeable and whole.flags.c_contiguous
        assert whole.dtype == (bool if name.startswith("ancillary") else np.float64)


def write_on_swath(path, swath, sst, shift=0.0, **more):
    return write_netcdf(path, more | {
        "lat": ("a b", swath.lat.values + shift, {}),
        "lon": ("a b", swath.lon.values % 360, {}),
        "sst": ("a b", np.broadcast_to(sst, swath.lat.shape), {"units": "degC"}),
    })  # fmt: skip


def test_a_file_on_the_swath_is_chosen_by_its_positions(tmp_path):
    swath = swath_at(np.arange(6.0).reshape(3, 2), -20.0)
    write_on_swath(tmp_path / "other.nc", swath, 5.0, shift=1.0)
    own = write_on_swath(tmp_path / "own.nc", swath, [[10, 11], [12, np.nan], [14, 15]])
    loaded = load_ancillary(job_with(sst=tmp_path), swath)
    fields = loaded.on(swath.isel(scan=slice(1, 3)), slice(1, 3))
    assert loaded.files == [own]
    assert fields["sst"][:, 0] == pytest.approx([285.15, 287.15])
    assert fields["ancillary_missing"].tolist() == [[False, True], [False, False]]


def test_the_file_of_another_swath_is_refused(tmp_path):
    swath = swath_at(np.arange(6.0).reshape(3, 2), -20.0)
    job = job_with(sst=write_on_swath(tmp_path / "other.nc", swath, 5.0, shift=1.0))
    with pytest.raises(InputError, match="111 km from the granule's"):
        load_ancillary(job, swath)
    with pytest.raises(InputError, match=r"shape is \(3, 2\), and the granule's is \(2, 2\)"):
        load_ancillary(job, swath.isel(scan=slice(2)))
