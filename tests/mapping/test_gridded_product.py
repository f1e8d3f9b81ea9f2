from datetime import timedelta

import numpy as np
import pytest
import xarray as xr
from pyproj import Transformer
from support.maps import Sea
from support.scenes import raised

from l2proc.geometry.earth import unit_vector
from l2proc.geometry.time import to_seconds
from l2proc.product.flags import MASKS
from l2proc.simulation import Scenario
from l2proc.simulation.orbit import ORBIT_SECONDS, satellite_axes

METHODS = ["gaussian", "backus_gilbert"]


def centred_on(lat, lon, scans):
    """The start of a granule that passes near a place halfway through."""
    offsets = np.arange(0, 86400, 20)
    up, _ = satellite_axes(to_seconds(np.datetime64(Scenario.start)) + offsets)
    return Scenario.start + timedelta(
        seconds=offsets[(up @ unit_vector(lat, lon)).argmax()] - 3.85 * scans
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("grid", "epsg", "lat", "lon"),
    [
        ("EASE2_N36km", 6931, 90.0, 0.0),
        ("sh-ease2-250", 6932, -90.0, 0.0),
        ("latlon_0.25deg", 4326, 90.0, 0.0),
        ("EASE2_G36km", 6933, 0.0, 180.0),
    ],
)
def test_a_uniform_sea_has_no_holes(grid, epsg, lat, lon, method):
    """Every point between a sample and the same one of the next scan lies in a filled cell."""
    sea = Sea(scans=6, start=centred_on(lat, lon, 6))
    product = sea.gridded(grid, method)
    salinity = product["sea_surface_salinity"]
    assert float(abs(salinity - 35.0).max()) < 0.005

    project = Transformer.from_crs(4326, epsg, always_xy=True).transform
    places = unit_vector(sea.swath.lat.values, sea.swath.lon.values)
    x, y, z = np.concatenate([places, places[1:] + places[:-1]]).reshape(-1, 3).T
    x, y = project(np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y))))
    at = dict(zip(salinity.dims, map(xr.DataArray, (y, x)), strict=True))
    assert np.isfinite(salinity.sel(at, method="nearest")).all()


@pytest.mark.parametrize("grid", ["EASE2_N9km", "latlon_0.25deg"])
def test_the_pole_itself_is_filled(grid):
    product = Sea(scans=4, start=centred_on(90.0, 0.0, 4)).gridded(grid)
    assert float(product.lat.where(product.sea_surface_salinity.notnull()).max()) > 89.0


def test_the_product_is_cropped_to_its_cells():
    filled = Sea(scans=4).gridded().sea_surface_salinity.notnull().values
    assert filled[[0, -1]].any(axis=1).all()
    assert filled[:, [0, -1]].any(axis=0).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_slope_stays_in_place(method):
    product = Sea(lambda swath: 30.0 + 0.2 * swath.lat.values, scans=40).gridded(resampling=method)
    error = (product.sea_surface_salinity - 30.0 - 0.2 * product.lat).values
    assert np.nanmedian(np.abs(error)) < 0.01  # 6 km


def test_looks_are_kept_apart():
    product = Sea(lambda swath: 33.0 + 3.0 * swath.look.values, scans=45).gridded()
    fore, aft = product.sea_surface_salinity_fore, product.sea_surface_salinity_aft
    assert float(abs(fore - 33.0).max()) < 0.005
    assert float(abs(aft - 36.0).max()) < 0.005
    both = (fore + aft).notnull().values
    assert product.sea_surface_salinity.values[both].mean() == pytest.approx(34.5, abs=0.1)
    assert (product.sample_count == product.sample_count_fore + product.sample_count_aft).all()
    lag = (product.time_aft - product.time_fore).values[both]
    assert np.timedelta64(230, "s") < lag.max() < np.timedelta64(280, "s")  # 1700 km of track


@pytest.mark.parametrize("method", METHODS)
def test_noise_averages_down_as_stated_and_the_rest_does_not(method):
    sea = Sea(noisy=True, scans=30, samples=691)
    product = sea.gridded(resampling=method)
    noise = product.sea_surface_salinity_noise
    assert float(((product.sea_surface_salinity - 35.0) / noise).std()) == pytest.approx(
        1, abs=0.07
    )
    assert noise.median() < 0.4 * sea.swath.sea_surface_salinity_noise.median()
    cells, samples = (
        np.sqrt(p.sea_surface_salinity_uncertainty**2 - p.sea_surface_salinity_noise**2).median()
        for p in (product, sea.swath)
    )
    assert 0.6 < cells / samples <= 1.0  # with less noise, H corrects more of the wind's error


@pytest.mark.parametrize(("salinity", "swath_bias"), [(20.0, -0.08), (12.0, 1.5)])
def test_noise_does_not_become_bias_in_cold_water(salinity, swath_bias):
    sea = Sea(salinity, 273.15, noisy=True, scans=60, samples=691)
    good = sea.swath.sea_surface_salinity.where(sea.swath.sea_surface_salinity_quality_level >= 4)
    assert float(good.mean() - salinity) / swath_bias > 1.0
    product = sea.gridded()
    assert float(product.sea_surface_salinity.median()) == pytest.approx(salinity, abs=0.06)
    assert raised(product, "cold_water")[product.sample_count.values > 0].all()


@pytest.mark.parametrize("flag", ["rfi", "rain", "near_land", "poor_fit", "out_of_range"])
def test_flagged_samples_are_left_out(flag):
    spoilt = np.random.default_rng(0).random((10, 138)) < 0.2
    sea = Sea(
        lambda swath: np.where(spoilt, 55.0 if flag == "out_of_range" else 30.0, 35.0), scans=10
    )
    sea.swath.quality_flags.values[...] = np.where(spoilt, MASKS[flag], 0)
    product = sea.gridded()
    assert float(abs(product.sea_surface_salinity - 35.0).max()) < 0.005


def test_cells_inherit_default_ancillary_data():
    sea = Sea(scans=4)
    sea.swath.quality_flags.values[...] = (sea.swath.look.values == 1) * MASKS["ancillary_default"]
    product = sea.gridded()
    assert np.array_equal(raised(product, "ancillary_default"), product.sample_count_aft > 0)
    assert product.sea_surface_salinity_quality_level_aft.max() == 4
    assert product.sea_surface_salinity_quality_level_fore.max() == 5


def test_wind_directions_are_averaged_round_north():
    sea = Sea(scans=4, samples=691)
    sea.swath.wind_direction.values[...] = np.resize([350.0, 10.0], 691)
    assert np.nanmin(np.cos(np.radians(sea.gridded().wind_direction))) > np.cos(np.radians(10.1))


def test_two_passes_over_a_cell_are_averaged_with_their_times():
    sea = Sea(scans=4)
    once = sea.gridded()
    orbit = np.timedelta64(round(ORBIT_SECONDS), "s")
    sea.swath = xr.concat([sea.swath, sea.swath.assign_coords(time=sea.swath.time + orbit)], "scan")
    twice = sea.gridded()
    assert (twice.sample_count == 2 * once.sample_count).all()
    assert np.nanmax(abs(twice.time.values - once.time.values - orbit / 2)) <= np.timedelta64(
        1, "s"
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("grid", "flags"), [("EASE2_S36km", 0), ("EASE2_G36km", MASKS["rfi"])])
def test_nothing_on_the_grid_gives_an_empty_product(grid, flags, method):
    sea = Sea(scans=2)
    sea.swath.quality_flags.values[...] = flags
    product = sea.gridded(grid, method)
    assert product.sea_surface_salinity.shape == (2, 2)
    assert product.sea_surface_salinity.isnull().all()
    assert raised(product, "no_data").all()
    assert product.attrs["time_coverage_start"] == sea.swath.attrs["time_coverage_start"]
