"""Small perturbations. Check values are from an independent prototype, at 20 °C and 35 pss."""

from functools import partial

import numpy as np
import pytest

from l2proc.physics._quadrature import between_kinks
from l2proc.physics._small_scale import harmonic_weights
from l2proc.physics.dielectric import gw2020
from l2proc.physics.spm import emission_weights, first_order_amplitudes

WATER = gw2020(35.0, 293.15)


@pytest.mark.parametrize(
    ("wavenumber", "direction", "expected"),
    [
        (0.5, 45.0, (-0.03925, -0.13017, -0.00943, 0.09508)),
        (0.5, 135.0, (0.16203, -0.07623, -0.09433, 0.00328)),
        (3.0, 60.0, (-1.08730, -1.17903, 0.94629, 0.62858)),
    ],
)
def test_weighting_functions(wavenumber, direction, expected):
    assert emission_weights(WATER, 53.0, wavenumber, direction) == pytest.approx(expected, abs=6e-6)


def test_a_lossless_mirror_emits_nothing():
    scenes = np.random.default_rng(0).uniform(0.0, [85.0, 3.0, 360.0], (200, 3)).T
    assert np.abs(emission_weights(-5.0 + 0.0j, *scenes)).max() < 1e-11


@pytest.mark.parametrize(
    ("direction", "expected"),
    [
        (0.0, (-0.01085, 0.19160, 0)),
        (45.0, (-0.12715, 0.25665, 0.17613)),
        (90.0, (-0.24344, 0.3217, 0)),
    ],
)
def test_a_long_wave_acts_as_a_tilt(direction, expected):
    wavenumber = 1e-3
    both_ways = emission_weights(WATER, 53.0, wavenumber, direction + np.array([0.0, 180.0]))
    assert -both_ways[:3].mean(axis=1) / wavenumber**2 == pytest.approx(expected, abs=2e-5)


def test_bragg_backscatter():
    amplitudes = np.array(first_order_amplitudes(WATER, 40.0, 40.0, 180.0))
    found = np.abs(amplitudes * np.cos(np.radians(40.0)) ** 2) ** 2
    assert found == pytest.approx([1.22838, 0.25797, 0.0, 0.0], abs=1e-5)


def test_bragg_scattering_is_reciprocal():
    one, other, turn = np.random.default_rng(1).uniform(0.0, [89.0, 89.0, 360.0], (50, 3)).T
    vv, hh, vh, hv = first_order_amplitudes(WATER, one, other, turn)
    reverse = first_order_amplitudes(WATER, other, one, -turn)
    assert np.array(reverse) == pytest.approx(np.array([vv, hh, -hv, -vh]))


def test_an_isotropic_spectrum():
    rule = harmonic_weights(partial(emission_weights, WATER), np.array([53.0]), 0.1, 8.0)
    rise = -rule.integrate(0.005, 0.0)[..., 0]
    assert rise[0, :2] == pytest.approx([0.004124, 0.008722], abs=4e-6)
    assert not rise[0, 2:].any() and not rise[1].any()


def test_the_harmonic_expansion_equals_the_double_integral():
    incidence, azimuth = 40.0, np.radians(25.0)
    rule = harmonic_weights(partial(emission_weights, WATER), np.array([incidence]), 0.1, 8.0)
    isotropic, second = rule.integrate(0.005, 0.002)[..., 0]
    expanded = isotropic + second * np.repeat([np.cos(2 * azimuth), np.sin(2 * azimuth)], 2)

    sine = np.sin(np.radians(incidence))
    log_wavenumber, step = between_kinks(np.log([0.1, 1.0 - sine, 1.0 + sine, 8.0]), 60)
    wavenumber, direction = np.exp(log_wavenumber)[:, None], np.arange(0.1, 360.0, 0.2)
    curvature = 0.005 + 0.002 * np.cos(2.0 * (np.radians(direction) + azimuth))
    integrand = curvature * emission_weights(WATER, incidence, wavenumber, direction)
    assert expanded == pytest.approx((integrand / wavenumber**2).mean(axis=-1) @ step, abs=1e-5)
