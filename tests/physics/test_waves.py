"""Wave spectra and slopes. Check values are from an independent prototype, unless named."""

import numpy as np
import pandas as pd
import pytest

from l2proc.physics import slopes
from l2proc.physics.constants import radio_wavenumber
from l2proc.physics.waves import SPECTRA, donelan, durden_vesecky, kudryavtsev
from l2proc.physics.waves.durden_vesecky import spreading_coefficient
from l2proc.physics.waves.friction import CHARNOCK, PIERSON, friction_velocity, wind_at_height

WAVENUMBERS = np.geomspace(1e-3, 1e5, 3000)


def over_all_waves(values):
    return np.trapezoid(values, np.log(WAVENUMBERS))


@pytest.mark.parametrize(
    ("wind", "expected"),
    [
        (5.0, (0.171, 5.46e-3, 1.51e-3, 0.35, 0.031, 0.0069, 0.0036, 0.64)),
        (10.0, (0.392, 4.87e-3, 3.33e-3, 0.33, 0.046, 0.0120, 0.0079, 2.57)),
        (15.0, (0.650, 5.22e-3, 5.41e-3, 0.28, 0.059, 0.0151, 0.0104, 5.80)),
    ],
)
def test_kudryavtsev_check_values(wind, expected):
    (at_30, at_100), (second_at_30, _) = kudryavtsev(np.array([30.0, 100.0]), wind)
    curvature, _ = kudryavtsev(WAVENUMBERS, wind)
    found = (
        friction_velocity(wind, CHARNOCK),
        at_30,
        at_100,
        second_at_30 / at_30,
        over_all_waves(curvature),
        *slopes.slope_variances(kudryavtsev, wind, radio_wavenumber() / 10.0),
        4.0 * np.sqrt(over_all_waves(curvature / WAVENUMBERS**2)),
    )
    assert found == pytest.approx(expected, rel=0.025)


def test_a_short_fetch_makes_a_lower_and_younger_sea():
    assert donelan.inverse_wave_age(10.0, 1e9) == pytest.approx(0.84)
    young = donelan.inverse_wave_age(10.0, 1e4)
    curvature, _ = kudryavtsev(WAVENUMBERS, 10.0, young)
    jonswap_height = 1.6e-3 * 10.0 * np.sqrt(1e4 / 9.81)  # Hasselmann et al. (1973)
    height = 4.0 * np.sqrt(over_all_waves(curvature / WAVENUMBERS**2))
    assert height == pytest.approx(jonswap_height, rel=0.2)


@pytest.mark.parametrize("wavenumber", [0.01, 0.05, 0.1, 30.0])
def test_the_long_waves_spreading_sums_to_one(wavenumber):
    direction = np.linspace(-180.0, 180.0, 721)
    share = donelan.long_wave_spreading(wavenumber, direction, 10.0, 0.84)
    assert np.trapezoid(share, np.radians(direction)) == pytest.approx(1.0, abs=1e-4)


def test_zhangs_example_of_the_durden_vesecky_spectrum():
    friction = friction_velocity(12.0, PIERSON, height=19.5)
    assert friction == pytest.approx(0.46388, abs=5e-6)
    assert wind_at_height(friction, 12.5, PIERSON) == pytest.approx(11.484, abs=5e-4)
    spreading = spreading_coefficient(wind_at_height(friction, 10.0, PIERSON))
    assert spreading == pytest.approx(0.648, abs=5e-4)
    assert spreading == pytest.approx(0.65139, rel=0.01)  # as the paper prints it


def test_durden_vesecky_has_cox_and_munks_slope_ratio():
    wind = wind_at_height(friction_velocity(10.0, PIERSON), 12.5, PIERSON)
    along, across = slopes.slope_variances(durden_vesecky, 10.0, 1e6)
    assert across / along == pytest.approx((0.003 + 1.92e-3 * wind) / (3.16e-3 * wind), rel=1e-4)


@pytest.mark.shared
def test_durden_vesecky_is_parmios(shared_data):
    rows = pd.read_csv(shared_data / "reference/two_scale_parmio.csv")
    for row in rows.query("case == 'dv2' and incidence_deg == 0").itertuples():
        found = (
            friction_velocity(row.wind_ms, PIERSON),
            spreading_coefficient(row.wind_ms),
            *slopes.slope_variances(durden_vesecky, row.wind_ms, row.cutoff_rad_m),
        )
        expected = row.ustar_ms, row.dv_spreading_c, row.slope_var_upwind, row.slope_var_crosswind
        assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("law", [CHARNOCK, PIERSON])
def test_friction_velocity_inverts_the_profile(law):
    wind = np.linspace(0.1, 50.0, 50)
    assert wind_at_height(friction_velocity(wind, law), 10.0, law) == pytest.approx(wind, rel=1e-9)


@pytest.mark.parametrize("name", SPECTRA)
@pytest.mark.parametrize("wind", [0.0, 1.0, 2.5, 35.0, 50.0])
def test_spectra_are_possible_at_any_wind(name, wind):
    curvature, second = SPECTRA[name](WAVENUMBERS, wind)
    assert np.all(np.abs(second) <= 2.0 * curvature)
    assert over_all_waves(curvature) < 2.0


def test_slope_densities_have_their_moments():
    variances = 0.02, 0.01
    along, across = np.meshgrid(*[np.linspace(-1.0, 1.0, 201)] * 2)
    upwind, crosswind = -along / np.sqrt(variances[0]), across / np.sqrt(variances[1])
    powers = (
        1.0,
        upwind**2,
        crosswind**2,
        upwind**3,
        upwind * crosswind**2,
        upwind**4,
        crosswind**4,
    )

    def moments(density):
        return [1e-4 * np.sum(density * power) for power in powers]

    assert moments(slopes.gaussian(along, across, variances)) == pytest.approx(
        [1, 1, 1, 0, 0, 3, 3], abs=1e-6
    )
    # Cox and Munk's -c03, -c21, 3 + c04 and 3 + c40 at 5 m/s: forward faces are the steeper.
    assert moments(slopes.gram_charlier(along, across, variances, 5.0)) == pytest.approx(
        [1, 1, 1, 0.125, 0.033, 3.23, 3.40], abs=0.005
    )
    assert slopes.gram_charlier(along, across, variances, 30.0).min() == 0.0
