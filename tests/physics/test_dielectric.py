import gsw
import numpy as np
import pandas as pd
import pytest

from l2proc.kernels.dielectric_choice import model_number, numbered_model
from l2proc.physics import dielectric
from l2proc.physics.conductivity import pss78_conductivity
from l2proc.physics.fresnel import (
    emissivity_gradient,
    flat_emissivity,
    reflection_coefficients,
    reflectivity,
)


def flat_tb(model, salinity, celsius, incidence=53.0):
    kelvin = celsius + 273.15
    return kelvin * np.array(flat_emissivity(model(salinity, kelvin), incidence))


@pytest.mark.parametrize(
    ("celsius", "permittivity", "tb", "minus_klein_swift", "slope"),
    [
        (0, 77.110 + 47.996j, (133.889, 59.074), (-0.43, -0.24), -0.286),
        (20, 71.992 + 66.454j, (136.580, 59.528), (-0.06, -0.03), -0.714),
        (30, 69.272 + 78.069j, (135.856, 58.696), (0.10, 0.05), -0.928),
    ],
)
def test_gw2020_check_values(celsius, permittivity, tb, minus_klein_swift, slope):
    model = dielectric.gw2020
    assert model(35.0, celsius + 273.15) == pytest.approx(permittivity, abs=1e-3)
    assert flat_tb(model, 35, celsius) == pytest.approx(tb, abs=1e-3)
    difference = flat_tb(model, 35, celsius) - flat_tb(dielectric.klein_swift, 35, celsius)
    assert difference == pytest.approx(minus_klein_swift, abs=6e-3)
    change = flat_tb(model, 35.05, celsius) - flat_tb(model, 34.95, celsius)
    assert change[0] / 0.1 == pytest.approx(slope, abs=1e-3)


@pytest.mark.shared
@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("gw2020", "gw2020_zhou2021"),
        ("klein_swift", "klein_swift"),
        ("meissner_wentz", "meissner_wentz"),
        ("boutin2023", "boutin2023_3fn"),
    ],
)
def test_models_match_other_groups(shared_data, name, rows):
    table = pd.read_csv(shared_data / "reference/dielectric.csv")
    table = table[table.model == rows]
    assert len(table) == 80
    model, salinity, celsius = dielectric.MODELS[name], table.sss_pss.values, table.sst_degC.values
    expected = table.eps_real.values + 1j * table.eps_imag.values
    np.testing.assert_allclose(model(salinity, celsius + 273.15), expected, atol=5e-3)
    for angle in (40, 53):
        expected = table[[f"tbv_{angle}deg_K", f"tbh_{angle}deg_K"]].values.T
        np.testing.assert_allclose(flat_tb(model, salinity, celsius, angle), expected, atol=2e-3)


def test_conductivity_matches_teos10():
    salinity, celsius = np.meshgrid([0, 0.1, 0.5, 2, 7, 20, 35, 42], [-2, 10, 34])
    np.testing.assert_allclose(
        pss78_conductivity(salinity, celsius + 273.15),
        gsw.C_from_SP(salinity, celsius, 0) / 10,
        atol=1e-4,
    )


@pytest.mark.parametrize("name", dielectric.MODELS)
def test_kernels_number_the_models_rightly(name):
    numbered = numbered_model(model_number(name), 31.0, 280.0)
    assert numbered == dielectric.MODELS[name](31.0, 280.0)


def test_fresnel_limits():
    vertical, horizontal = reflection_coefficients(4.0 + 0j, 1.0)
    assert (vertical, horizontal) == pytest.approx((1 / 3, -1 / 3))
    brewster = np.cos(np.arctan(2.0))
    assert reflectivity(4.0 + 0j, brewster)[0] == pytest.approx(0, abs=1e-15)
    assert flat_emissivity(70 + 60j, 90.0) == pytest.approx((0, 0), abs=1e-12)
    at_45 = reflectivity(70 + 60j, np.sqrt(0.5))
    assert at_45[0] == pytest.approx(at_45[1] ** 2)  # Abelès


def test_emissivity_gradient_is_the_derivative():
    random = np.random.default_rng(1)
    permittivity = random.uniform(60, 88, 50) + 1j * random.uniform(3, 100, 50)
    step = 1e-4 * np.exp(2j * np.pi * random.random(50))
    cosine = random.uniform(0.3, 1, 50)
    change = np.subtract(
        reflectivity(permittivity - step, cosine), reflectivity(permittivity + step, cosine)
    )
    gradient = np.array(emissivity_gradient(permittivity, cosine))
    np.testing.assert_allclose((gradient * 2 * step).real, change, atol=1e-12)
