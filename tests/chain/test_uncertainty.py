import numpy as np
import pytest
from support.scenes import FAIR_WEATHER, Weather, make_job, observe, open_ocean, retrieve_under

from l2proc.job.models import Uncertainty

SWATH = open_ocean(scans=40, samples=500)
SWATH["incidence_angle"][:] = 53.0
NO_ERRORS = {"sst": 0, "wind_speed": 0, "wind_direction": 0, "model": 0}


@pytest.mark.parametrize("method", ["flat_sea", "joint"])
@pytest.mark.parametrize(("celsius", "limit"), [(0, 0.92), (5, 0.69), (15, 0.44), (25, 0.32)])
def test_scatter_is_at_the_limit_that_noise_sets(celsius, limit, method):
    # The limits are for a bare flat sea. The atmosphere and the sky take 3 % of its signal.
    retrieval = {"method": method, "uncertainty": NO_ERRORS}
    job = make_job(corrections={"roughness": "empirical"}, retrieval=retrieval)
    weather = Weather(sst=273.15 + celsius, air_temperature=272.15 + celsius)
    result = retrieve_under(weather, observe(SWATH, 35.0, weather, job, nedt=0.3), job)
    error = result["sea_surface_salinity"] - 35.0
    assert error.std() == pytest.approx(limit, rel=0.05)
    assert (error / result["sea_surface_salinity_uncertainty"]).std() == pytest.approx(1, abs=0.03)
    assert abs(error.mean()) < 0.02
    assert result["chi_squared"].mean() / result["degrees_of_freedom"].mean() == pytest.approx(
        1, abs=0.05
    )


def with_stated_errors(job, seed=0):
    random, errors = np.random.default_rng(seed), Uncertainty()
    truth = {
        "sst": random.uniform(273, 303, SWATH.lat.shape),
        "wind_speed": random.uniform(3, 15, SWATH.lat.shape),
        "wind_direction": random.uniform(0, 360, SWATH.lat.shape),
    }
    given = {name: random.normal(value, getattr(errors, name)) for name, value in truth.items()}
    given["wind_speed"] = np.abs(given["wind_speed"])
    air = {"air_temperature": truth["sst"] - 1}
    swath = observe(SWATH, 35.0, Weather(**truth, **air), job, nedt=FAIR_WEATHER["nedt"], seed=1)
    return truth, given, retrieve_under(Weather(**given, **air), swath, job)


@pytest.mark.parametrize("method", ["flat_sea", "joint"])
@pytest.mark.parametrize("roughness", ["two_scale", "empirical"])
def test_uncertainty_is_honest_when_sst_and_wind_have_their_stated_errors(method, roughness):
    retrieval = {"method": method, "uncertainty": {"model": 0}}
    _, _, result = with_stated_errors(
        make_job(corrections={"roughness": roughness}, retrieval=retrieval)
    )
    uncertainty = result["sea_surface_salinity_uncertainty"]
    assert ((result["sea_surface_salinity"] - 35) / uncertainty).std() == pytest.approx(1, abs=0.05)
    assert (result["sea_surface_salinity_noise"] < uncertainty).all()


def test_the_joint_fit_improves_on_the_wind_it_was_given():
    truth, given, result = with_stated_errors(make_job(retrieval={"method": "joint"}))
    before, after = ((wind["wind_speed"] - truth["wind_speed"]).std() for wind in (given, result))
    assert after < 0.95 * before


@pytest.mark.parametrize("method", ["flat_sea", "joint"])
def test_an_unknown_wind_direction_widens_the_uncertainty(method):
    retrieval = {"method": method, "uncertainty": NO_ERRORS}
    job = make_job(corrections={"sun_glint": "none"}, retrieval=retrieval)
    direction = np.random.default_rng(0).uniform(0, 360, SWATH.lat.shape)
    swath = observe(SWATH, 35.0, Weather(wind_speed=15.0, wind_direction=direction), job, nedt=0.3)
    known, unknown = (
        retrieve_under(Weather(wind_speed=15.0, wind_direction=given), swath, job)
        for given in (direction, np.nan)
    )
    uncertainty = unknown["sea_surface_salinity_uncertainty"]
    assert uncertainty.mean() > 1.02 * known["sea_surface_salinity_uncertainty"].mean()
    assert ((unknown["sea_surface_salinity"] - 35) / uncertainty).std() == pytest.approx(1, abs=0.1)
