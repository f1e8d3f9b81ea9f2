from datetime import datetime

import numpy as np
import pytest

from l2proc.geometry.earth import local_axes
from l2proc.physics.faraday import faraday_angle, floury_factor
from l2proc.physics.geomagnetism import igrf_field
from l2proc.tables.magnetic_field import shell_field


def test_faraday_angle_meets_its_check_value():
    assert faraday_angle(20.0, -3.2e-5, 48.7) == pytest.approx(-6.576, abs=1e-3)


def test_floury_factor_meets_its_check_values():
    np.testing.assert_allclose(
        floury_factor(100, 60, np.array([6, 18])), [0.8489, 0.8616], atol=1e-4
    )


def test_the_field_dips_into_the_north_and_points_north_at_the_equator():
    lat, lon = np.array([90.0, -90.0, 0.0]), np.array([0.0, 0.0, 100.0])
    field = igrf_field(lat, lon, 0.0, datetime(2025, 1, 1))
    _, north, up = (np.vecdot(axis, field) for axis in local_axes(lat, lon))
    assert -6.0e-5 < up[0] < -5.3e-5
    assert 4.8e-5 < up[1] < 5.5e-5
    assert 3.8e-5 < north[2] < 4.3e-5


def test_the_coarse_grid_is_within_one_percent_of_igrf():
    lat, lon = np.random.default_rng(0).uniform([-90, -180], [90, 180], (300, 2)).T
    exact = igrf_field(lat, lon, 400.0, datetime(2029, 1, 1))
    error = np.linalg.norm(shell_field(2029)((lat, lon)) - exact, axis=-1)
    assert (error / np.linalg.norm(exact, axis=-1)).max() < 0.01


def test_a_date_beyond_igrf_is_warned_of(caplog):
    shell_field(2033)
    assert "IGRF-14 ends" in caplog.text
