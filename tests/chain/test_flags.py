"""Each flag, raised by its cause. Only land, ice and a missing observation cost the salinity."""

import numpy as np
import pytest
from support.scenes import Weather, make_job, observe, open_ocean, raised, retrieve_under

from l2proc import InputError, process_swath
from l2proc.product.flags import FLAGS, MASKS

SWATH = open_ocean(scans=2, samples=240)
HERE = (1, 100)
JOB = make_job(corrections={"sun_glint": "none"}, ancillary={"sky": 2.725})


def flags_at(result, place=HERE):
    return {name for name in MASKS if raised(result, name)[place]}


def test_a_fair_scene_is_of_the_best_quality():
    result = retrieve_under(Weather(), observe(SWATH, 35.0, Weather(), JOB), JOB)
    assert (result["quality_flags"] == 0).all()
    assert (result["sea_surface_salinity_quality_level"] == 5).all()


@pytest.mark.parametrize(
    ("weather", "flags", "level"),
    [
        ({"sst": 277.0}, {"cold_water"}, 4),
        ({"ancillary_default": True}, {"ancillary_default"}, 4),
        ({"rain_rate": 2.0}, {"rain"}, 3),
        ({"wind_speed": 17.0}, {"high_wind"}, 3),
        ({"wind_speed": 40.0}, {"high_wind", "beyond_table"}, 2),
        ({"ice_distance": 60.0}, {"near_ice"}, 2),
        ({"sea_ice_fraction": 0.02}, {"sea_ice"}, 1),
        ({"sea_ice_fraction": 0.3}, {"sea_ice"}, 0),
        ({"ancillary_missing": True}, {"ancillary_missing"}, 1),
        ({"sst": 312.0}, {"out_of_range"}, 1),
    ],
)
def test_flags_from_the_weather(weather, flags, level):
    weather = Weather(**weather)
    result = retrieve_under(weather, observe(SWATH, 35.0, weather, JOB), JOB)
    assert flags_at(result) == flags
    assert result["sea_surface_salinity_quality_level"][HERE] == level
    expected = 35.0 if level else np.nan
    assert result["sea_surface_salinity"][HERE] == pytest.approx(expected, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    ("changes", "flags", "kept"),
    [
        ({"tb_v": np.nan}, {"no_data"}, False),
        ({"lat": np.nan}, {"no_data"}, False),
        ({"time": np.datetime64("NaT", "ns")}, {"no_data"}, False),
        ({"incidence_angle": 95.0}, {"no_data"}, False),
        ({"look": -1}, {"no_data", "calibration_view"}, False),
        ({"tb_h": 5000.0}, {"no_data", "rfi"}, False),
        ({"tb_v": -3.0}, {"no_data", "rfi"}, False),
        ({"lat": 23.0, "lon": 10.0}, {"land"}, False),
        ({"lat": 38.7, "lon": -10.1}, {"near_land"}, True),
        ({"tb_4": 6.0}, {"rfi"}, True),
        ({"tb_3": -12.0}, {"rfi"}, True),
        ({"tb_3": np.nan}, {"rotation_unknown"}, True),
        ({"tb_h": 90.0}, {"rfi", "poor_fit"}, True),
        ({"tb_v": 200.0, "tb_h": 130.0}, {"rfi", "poor_fit"}, True),
        ({"tb_v": 110.0, "tb_h": 50.0}, {"rfi", "out_of_range"}, True),
        ({"incidence_angle": 64.0}, {"beyond_table"}, True),
    ],
)
def test_flags_from_the_observation(changes, flags, kept):
    swath = observe(SWATH, 35.0, Weather(), JOB).copy(deep=True)
    for name, value in changes.items():
        swath[name][HERE] = value
    result = retrieve_under(Weather(), swath, JOB)
    assert flags <= flags_at(result)
    assert np.isfinite(result["sea_surface_salinity"][HERE]) == kept
    assert np.count_nonzero(result["sea_surface_salinity_quality_level"] != 5) == 1


def test_thresholds_come_from_the_job():
    job = make_job(screening={"wind_speed": 5.0, "cold_water": 300.0})
    result = retrieve_under(Weather(), observe(SWATH, 35.0, Weather(), job), job)
    assert {"high_wind", "cold_water"} <= flags_at(result)


@pytest.mark.parametrize(
    ("start", "flag", "measure"),
    [
        ("2029-03-01T00:12", "sun_glint", lambda result: result["sun_glint"].max(axis=0) > 0.5),
        ("2029-06-21T01:24", "galactic_glint", lambda result: result["sky_glint"].max(axis=0) > 3),
    ],
)
def test_large_glint_is_corrected_and_flagged(start, flag, measure):
    job = make_job()
    result = retrieve_under(Weather(), observe(open_ocean(2, 240, start), 35, Weather(), job), job)
    assert 0 < raised(result, flag).mean() < 0.5
    np.testing.assert_array_equal(raised(result, flag), measure(result))
    assert np.nanmax(np.abs(result["sea_surface_salinity"] - 35)) < 0.01


def test_the_moon_is_flagged_where_the_sea_mirrors_it():
    swath = observe(SWATH, 35.0, Weather(), JOB).copy(deep=True)
    zenith, bearing = 40.38, 7.63  # where astropy puts the moon for this time and place
    swath["time"][:] = np.datetime64("2029-03-01T09:00")
    swath["lat"][:], swath["lon"][:], swath["incidence_angle"][:] = -40.0, -130.0, zenith
    swath["look_azimuth"][:] = np.arange(240) * 1.5 - 180
    flagged = swath.look_azimuth.values[raised(retrieve_under(Weather(), swath, JOB), "moon_glint")]
    assert flagged.mean() == pytest.approx(bearing, abs=1)
    assert np.ptp(flagged) == pytest.approx(10 / np.sin(np.radians(zenith)), abs=3)


def test_a_missing_third_stokes_parameter_is_warned_of_and_flagged(caplog):
    swath = observe(SWATH, 35.0, Weather(), JOB).drop_vars("tb_3")
    assert raised(process_swath(swath, JOB), "rotation_unknown").all()
    assert "no third Stokes parameter" in caplog.text


def test_the_files_angles_cannot_be_asked_of_a_file_without_them():
    swath = observe(SWATH, 35, Weather(), JOB).drop_vars(
        ["l1b_faraday_angle", "l1b_geometric_angle"]
    )
    with pytest.raises(InputError, match="has no rotation angles"):
        process_swath(swath, make_job(corrections={"rotation": "l1b"}))


def test_the_manual_gives_every_flag_its_bit_and_level(request):
    page = (request.config.rootpath / "docs" / "product.md").read_text(encoding="utf-8")
    for bit, flag in enumerate(FLAGS):
        assert f"| {bit} | `{flag.name}` | {flag.best_level} |" in page


def test_a_large_rotation_is_doubtful_without_the_third_stokes_parameter():
    job = make_job(corrections={"rotation": "l1b"})
    swath = observe(SWATH, 35.0, Weather(), job).drop_vars("tb_3")
    swath.l1b_faraday_angle[HERE] = 44.0
    assert np.argwhere(
        raised(retrieve_under(Weather(), swath, job), "rotation_unknown")
    ).tolist() == [list(HERE)]


@pytest.mark.parametrize("method", ["flat_sea", "joint"])
@pytest.mark.parametrize("rotation", ["stokes", "model"])
def test_any_possible_observation_of_the_sea_keeps_a_finite_salinity(method, rotation):
    swath, random = open_ocean(scans=10, samples=500), np.random.default_rng(0)

    def between(**limits):
        return {name: random.uniform(*pair, swath.lat.shape) for name, pair in limits.items()}

    seen = between(
        tb_v=(1, 339), tb_h=(1, 339), tb_3=(-99, 99), tb_4=(-9, 9), incidence_angle=(0, 89)
    )
    swath = swath.assign({name: (swath.lat.dims, values) for name, values in seen.items()})
    weather = Weather(
        **between(sst=(268, 313), wind_speed=(0, 60), solar_flux=(0, 1e4), nedt=(0.01, 5))
    )
    job = make_job(corrections={"rotation": rotation}, retrieval={"method": method})
    result = retrieve_under(weather, swath, job)
    for name in ("sea_surface_salinity", "sea_surface_salinity_uncertainty", "chi_squared"):
        assert np.isfinite(result[name]).all()
        assert (result[name] >= 0).all()
    assert (result["sea_surface_salinity_quality_level"] >= 4).mean() < 0.01
