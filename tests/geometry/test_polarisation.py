import numpy as np
import pytest
from numpy.testing import assert_allclose

from l2proc.geometry.earth import normalised
from l2proc.geometry.polarisation import (
    conical_scan_rotation,
    ludwig3_angle,
    measured_rotation,
    rotate_stokes,
)

UP = np.array([0.0, 0.0, 1.0])
TO_SATELLITE = np.array([np.sin(np.radians(52)), 0.0, np.cos(np.radians(52))])


def test_rotation_is_that_of_the_electric_field():
    random = np.random.default_rng(0)
    field_h, field_v = random.normal(size=(2, 40)) + 1j * random.normal(size=(2, 40))
    angle = random.uniform(-90, 90, 40)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))

    def stokes(v, h):
        return abs(v) ** 2, abs(h) ** 2, 2 * (h * v.conj()).real

    turned = stokes(sin * field_h + cos * field_v, cos * field_h - sin * field_v)
    assert_allclose(rotate_stokes(*stokes(field_v, field_h), angle), turned, atol=1e-12)


@pytest.mark.parametrize("own_third", [0.0, 0.6])
def test_any_rotation_of_the_sea_can_be_measured(own_third):
    angle = np.linspace(-89, 89, 41)
    rotated = rotate_stokes(137.0, 60.0, own_third, angle)
    assert_allclose(measured_rotation(*rotated, own_third), angle, atol=1e-9)


def test_the_files_sign_of_the_third_parameter_does_not_matter():
    vertical, horizontal, third = rotate_stokes(137.0, 60.0, 0.0, 12.0)
    angle = measured_rotation(vertical, horizontal, -third)
    assert_allclose(rotate_stokes(vertical, horizontal, -third, -angle), [137, 60, 0], atol=1e-9)


@pytest.mark.parametrize("roll", [0.0, 7.0, -30.0])
def test_rolling_the_antenna_about_boresight_rotates_the_basis_as_much(roll):
    horizontal = np.array([0.0, 1.0, 0.0])
    vertical = np.cross(TO_SATELLITE, horizontal)
    antenna_x = np.cos(np.radians(roll)) * horizontal - np.sin(np.radians(roll)) * vertical
    assert ludwig3_angle(UP, TO_SATELLITE, -TO_SATELLITE, antenna_x) == pytest.approx(roll)


def test_ludwig3_is_the_textbook_basis_off_boresight():
    boresight = normalised(np.array([-0.5, 0.3, -0.8]))
    x = normalised(np.cross(boresight, UP))
    y, target = np.cross(boresight, x), -TO_SATELLITE
    theta, phi = np.arccos(target @ boresight), np.arctan2(target @ y, target @ x)
    theta_hat = np.cos(theta) * (np.cos(phi) * x + np.sin(phi) * y) - np.sin(theta) * boresight
    copolar = np.cos(phi) * theta_hat - np.sin(phi) * (np.cos(phi) * y - np.sin(phi) * x)
    horizontal = np.array([0.0, 1.0, 0.0])
    expected = np.arctan2(-copolar @ np.cross(TO_SATELLITE, horizontal), copolar @ horizontal)
    assert ludwig3_angle(UP, TO_SATELLITE, boresight, x) == pytest.approx(np.degrees(expected))


def test_a_level_scanner_rotates_only_by_its_feed_offset():
    spin_axis = np.array([np.sin(np.radians(8)), 0.0, np.cos(np.radians(8))])  # 44° off the ray
    assert conical_scan_rotation(UP, TO_SATELLITE, spin_axis) == pytest.approx(0, abs=1e-9)
    left, right = (conical_scan_rotation(UP, TO_SATELLITE, spin_axis, by) for by in (-1.3, 1.3))
    assert left == pytest.approx(-right)
    assert abs(right) == pytest.approx(1.3 * np.cos(np.radians(44)), rel=1e-3)  # Foucault's angle
