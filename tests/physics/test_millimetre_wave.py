import numpy as np
import pandas as pd
import pytest
from support.standard_atmospheres import ATMOSPHERES, standard_atmosphere

from l2proc.physics.constants import L_BAND
from l2proc.physics.layered_atmosphere import (
    hydrostatic_heights,
    integrate_profile,
    spherical_angle,
    standard_sky,
)
from l2proc.physics.millimetre_wave import cloud_absorption, gas_absorption, saturation_pressure

DECIBELS = 10 / np.log(10)


@pytest.mark.parametrize(
    ("frequency", "db_per_km"),  # from the package itur 0.4.0
    [(1.4135, 0.0063005), (19.35, 0.087410), (22.235, 0.19227), (60, 14.778), (183.31, 28.020)],
)
def test_gases_match_another_implementation_of_p676(frequency, db_per_km):
    vapour = 7.5 * 288.15 / 216.7
    absorption = gas_absorption(1013.25 + vapour, 288.15, vapour, frequency)
    assert DECIBELS * absorption == pytest.approx(db_per_km, rel=5e-4)


@pytest.mark.parametrize(("frequency", "db_per_km"), [(1.4135, 0.001868), (19.35, 0.3371)])
def test_cloud_is_near_the_double_debye_model_of_p840(frequency, db_per_km):
    assert DECIBELS * cloud_absorption(1.0, 273.15, frequency) == pytest.approx(db_per_km, rel=0.06)


def test_saturation_matches_the_steam_tables():
    pressure = saturation_pressure(np.array([273.16, 293.15, 303.15]))
    assert pressure == pytest.approx([6.117, 23.39, 42.47], rel=5e-3)


def test_the_papers_angle_at_grazing_incidence():
    assert spherical_angle(90.0, 30.0) == pytest.approx(87.2, abs=0.05)
    assert spherical_angle(53.0, 1e-3) == pytest.approx(53.0, abs=1e-4)


def test_an_isothermal_exponential_atmosphere_in_closed_form():
    height = np.array([0.0, 1.0, 5.0, 20.0, 150.0])
    gas = 0.1 * np.exp(-height / 6.0)
    transmittance, up, down = integrate_profile(height, np.full(5, 250.0), gas, 0.0, 0.0)
    assert transmittance == pytest.approx(np.exp(-0.6))
    assert (up, down) == pytest.approx([250.0 * (1 - np.exp(-0.6))] * 2)


def test_an_opaque_sky_shows_the_air_nearest_to_the_observer():
    transmittance, up, down = standard_sky(0.0, 60.0)
    assert transmittance < 1e-10 and 215 < up < 227 and 285 < down < 288.15


def test_the_standard_sky_at_the_papers_frequency():
    # The zenith attenuation is from the package itur 0.4.0, which integrates to 100 km.
    transmittance, up, down = standard_sky(np.array([0.0, 50.0]), 19.35)
    assert -10 * np.log10(transmittance[0]) == pytest.approx(0.2014, rel=0.01)
    assert np.log(transmittance[1]) / np.log(transmittance[0]) == pytest.approx(1.5557, rel=2e-3)
    assert ((down > up) & (down < up + 0.05)).all()


def test_heights_of_the_us_standard_atmosphere():
    height, pressure, temperature, _ = standard_atmosphere("us_standard")
    assert hydrostatic_heights(pressure, temperature) == pytest.approx(height, rel=3e-3)


@pytest.mark.shared
@pytest.mark.parametrize("name", ATMOSPHERES)
def test_l_band_lies_among_three_other_models(shared_data, name):
    others = pd.read_csv(shared_data / "reference/atmosphere_pyrtlib.csv").query(
        "atmosphere == @name"
    )
    height, pressure, temperature, vapour = standard_atmosphere(name)
    gas = gas_absorption(pressure, temperature, vapour, L_BAND)
    for incidence, label in ((0.0, "nadir"), (40.0, "40deg"), (53.0, "53deg")):
        transmittance, up, down = integrate_profile(height, temperature, gas, 0.0, incidence)
        ours = {
            f"tau_{label}_Np": -np.log(transmittance),
            f"tb_up_{label}_K": up,
            f"tb_down_{label}_K": down,
        }
        for column, value in ours.items():
            assert others[column].min() < value < others[column].max()
