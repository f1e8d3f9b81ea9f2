import numpy as np
import pandas as pd
import pytest

from l2proc.physics.atmosphere import (
    single_layer,
    single_layer_zenith,
    surface_emissivity,
    top_of_atmosphere,
)

STANDARD = (288.15, 1013.25, 14.3)


def test_check_values_of_the_single_layer():
    assert single_layer_zenith(*STANDARD)[:3] == pytest.approx(
        (7.61128e-3, 5.63746e-5, 1.99369), rel=3e-6
    )
    assert single_layer_zenith(*STANDARD)[3] == pytest.approx(0.01574, abs=5e-6)
    assert single_layer(*STANDARD, 53.0) == pytest.approx((0.98734, 3.33895), abs=5e-6)
    assert single_layer(*STANDARD, 40.0)[1] == pytest.approx(2.623, abs=5e-4)


def test_dry_air_at_low_pressure_has_no_negative_vapour():
    assert single_layer_zenith(260.0, 950.0, 0.0)[1::2] == (0.0, 0.0)


def test_a_cavity_is_black_whatever_its_floor():
    emissivity = np.linspace(0.0, 1.0, 5)
    assert top_of_atmosphere(emissivity, 280.0, 0.9, 28.0, 280.0) == pytest.approx(280.0)
    brightness = top_of_atmosphere(emissivity, 290.0, 0.987, 3.3, 6.0)
    assert surface_emissivity(brightness, 290.0, 0.987, 3.3, 6.0) == pytest.approx(emissivity)


@pytest.mark.shared
def test_the_single_layer_is_a_little_warmer_than_rosenkranz_2024(shared_data):
    table = pd.read_csv(shared_data / "reference/atmosphere_pyrtlib.csv")
    r24 = table[table.absorption_model == "R24"]
    _, emission = single_layer(r24.t_surface_K, r24.p_surface_hPa, r24.tcwv_kg_m2, 53.0)
    excess = emission - r24.tb_up_53deg_K
    assert (excess.min(), excess.max()) == pytest.approx((0.07, 0.25), abs=0.005)
