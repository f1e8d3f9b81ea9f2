import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import trapezoid

from l2proc.physics import geometric_optics
from l2proc.physics.constants import GRAVITY, radio_wavenumber
from l2proc.physics.dielectric import gw2020, klein_swift
from l2proc.physics.facets.bass_fuks import facet_kernel
from l2proc.physics.facets.jonswap import jonswap, jonswap_waves, sea_surface
from l2proc.physics.facets.model import FacetSea, bragg_cross_sections, cross_sections
from l2proc.physics.facets.pierson import pierson
from l2proc.physics.facets.shadowing import smith_shadowing
from l2proc.physics.spm import first_order_amplitudes
from l2proc.physics.waves import kudryavtsev

WATER = gw2020(35.0, 293.15)
KU_BAND = 14.0
KU_WATER = klein_swift(35.0, 293.15, KU_BAND)
FLAT = FacetSea(10.0, np.zeros(1), np.zeros(1), (0.03, 0.02))


def seeded_sea(wind_speed, facets, seed=0):
    surface = sea_surface(jonswap_waves(wind_speed), facets, seed)
    return FacetSea(wind_speed, surface.slope_x, surface.slope_y, (0.016, 0.013))


def random_angles(count):
    """Source and view zeniths, and the azimuths of the source and the wind."""
    return np.random.default_rng(0).uniform(0, [85, 85, 360, 360], (count, 4)).T


def test_jonswap_grows_as_the_experiment_found():
    """Hasselmann et al. give 1.6e-7 times the scaled fetch for the scaled height variance."""
    wind, fetch = 10.0, 10e3
    variance = 0.5 * np.sum(jonswap_waves(wind, fetch, facet_size=0.1).amplitude ** 2)
    assert variance * GRAVITY**2 / wind**4 == pytest.approx(
        1.6e-7 * GRAVITY * fetch / wind**2, rel=0.25
    )


@pytest.mark.parametrize(("wind_speed", "fetch"), [(5.0, np.inf), (12.0, 8e3)])
def test_a_surface_has_the_variances_of_its_spectrum(wind_speed, fetch):
    frequency = np.linspace(0.2, np.sqrt(GRAVITY * np.pi), 1000)[:, None]
    azimuth = np.linspace(-np.pi / 2, np.pi / 2, 181)
    spectrum = jonswap(frequency, np.degrees(azimuth), wind_speed, fetch)
    wavenumber = frequency**2 / GRAVITY
    expected = [
        trapezoid(trapezoid(spectrum * factor**2, azimuth), frequency[:, 0])
        for factor in (1.0, wavenumber * np.cos(azimuth), wavenumber * np.sin(azimuth))
    ]
    waves = jonswap_waves(wind_speed, fetch)
    assert waves.slope_variances == pytest.approx(expected[1:], rel=0.005)
    assert np.var(sea_surface(waves, 300, seed=1), axis=(1, 2)) == pytest.approx(expected, rel=0.05)


def test_slopes_are_the_gradient_of_the_heights():
    height, *slopes = sea_surface(jonswap_waves(7.0), 20, seed=0, facet_size=0.01)
    np.testing.assert_allclose(np.gradient(height, 0.01, edge_order=2), slopes, atol=1e-4)


def test_the_seed_decides_the_surface():
    first, again, other = (sea_surface(jonswap_waves(7.0), 5, seed).height for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_piersons_check_value():
    assert pierson(30.0, 10.0)[0] == pytest.approx(0.0071, abs=5e-5)


def test_check_values_of_the_facet_kernel():
    backscatter = facet_kernel(WATER, 40.0, 40.0, 0.0, (0.0, 0.0))
    assert backscatter == pytest.approx((1.22838, 0.25797, 0.0, 0.0), abs=1e-5)
    slope = (0.1 - 0.15j) * np.exp(-1j * np.radians(130.0))  # the observer is at 130°
    tilted = facet_kernel(WATER, 40.0, 30.0, 50.0, (slope.real, slope.imag))
    assert tilted == pytest.approx((0.45470, 0.22031, 0.19896, 0.34548), abs=1e-5)


def test_check_values_of_an_untilted_facet_at_14_ghz():
    sigma = bragg_cross_sections(KU_WATER, 40.0, 40.0, 0.0, FLAT, 45.0, KU_BAND)
    assert 10.0 * np.log10(sigma[:2]) == pytest.approx([-16.5, -23.0], abs=0.06)


def test_an_untilted_facet_equals_first_order_perturbation_theory():
    source, view, azimuth, wind = random_angles(50)
    sin_source, sin_view = np.sin(np.radians([source, view]))
    bragg = sin_view + sin_source * np.exp(1j * np.radians(azimuth))
    mean, second = kudryavtsev(np.abs(bragg) * radio_wavenumber(), 10.0)
    curvature = mean + second * np.cos(2.0 * (np.angle(bragg) - np.radians(wind)))
    heights = np.where(np.abs(bragg) > 0.25, curvature / (2.0 * np.pi * np.abs(bragg) ** 4), 0.0)
    amplitudes = np.array(first_order_amplitudes(WATER, source, view, azimuth + 180.0))
    amplitudes *= np.cos(np.radians(source)) * np.cos(np.radians(view))
    sigma = bragg_cross_sections(
        WATER, source, view, azimuth, FLAT._replace(ripples=kudryavtsev), wind
    )
    np.testing.assert_allclose(sigma, 16.0 * np.pi * np.abs(amplitudes) ** 2 * heights, rtol=1e-3)


def test_a_tilt_in_the_plane_of_incidence_only_changes_the_angles():
    tilted = facet_kernel(WATER, 40.0, 60.0, 0.0, (-np.tan(np.radians(10.0)), 0.0))
    assert tilted == pytest.approx(facet_kernel(WATER, 30.0, 50.0, 0.0, (0.0, 0.0)))


def test_a_facet_that_faces_away_returns_nothing():
    assert facet_kernel(WATER, 80.0, 30.0, 0.0, (0.3, 0.0)) == (0.0, 0.0, 0.0, 0.0)


def test_reciprocity():
    source, view, azimuth, wind = random_angles(30)
    sea = seeded_sea(8.0, 12)
    vv, hh, vh, hv = cross_sections(KU_WATER, source, view, azimuth, sea, wind, KU_BAND)
    swapped = cross_sections(KU_WATER, view, source, -azimuth, sea, wind - azimuth, KU_BAND)
    np.testing.assert_allclose(swapped, (vv, hh, hv, vh), rtol=1e-8)


def test_the_sum_converges_with_the_number_of_facets():
    def sigma(facets, seed):
        incidence, sea = np.array([25.0, 40.0, 70.0]), seeded_sea(5.0, facets, seed)
        return bragg_cross_sections(KU_WATER, incidence, incidence, 0.0, sea, 0.0, KU_BAND)

    limit = sigma(300, seed=9)
    errors = [
        np.sqrt(np.mean([(sigma(facets, seed) / limit - 1.0) ** 2 for seed in range(4)]))
        for facets in (8, 32, 128)
    ]
    assert errors[0] > 2.0 * errors[1] > 4.0 * errors[2]
    assert errors[2] < 0.03


def test_geometric_optics_rules_the_mirror_direction():
    sea, mirror = seeded_sea(5.0, 20), (KU_WATER, 40.0, 40.0, 180.0)
    specular = geometric_optics.cross_sections(*mirror, sea.specular_variances)
    assert cross_sections(*mirror, sea, 0.0, KU_BAND)[:2] == pytest.approx(specular[:2], rel=0.01)


@pytest.mark.parametrize("zenith", [0.0, 60.0, 80.0, 88.0])
def test_unshadowed_facets_show_the_area_of_a_flat_sea(zenith):
    slopes = np.linspace(-1.0, 1.0, 4001)
    facing = np.maximum(1.0 - slopes * np.tan(np.radians(zenith)), 0.0)
    area = np.average(facing, weights=np.exp(-0.5 * slopes**2 / 0.02))
    assert area * smith_shadowing(zenith, zenith, 0.0, 0.02) == pytest.approx(1.0, abs=1e-4)


def test_rays_on_opposite_sides_are_shadowed_independently():
    one, both = smith_shadowing(85.0, 85.0, np.array([0.0, 180.0]), 0.02)
    assert 1.0 / both - 1.0 == pytest.approx(2.0 * (1.0 / one - 1.0))
    assert smith_shadowing(90.0, 40.0, 180.0, 0.02) == pytest.approx(0.0, abs=1e-9)


def test_the_example_draws_the_papers_curves(tmp_path, monkeypatch, capsys):
    script = Path(__file__).parents[2] / "examples" / "chen_14ghz.py"
    monkeypatch.setattr(sys, "argv", [script.name, str(tmp_path / "chen.png"), "--facets", "20"])
    example = runpy.run_path(str(script), run_name="__main__")
    assert (tmp_path / "chen.png").read_bytes().startswith(b"\x89PNG")
    assert "all four polarisations" in capsys.readouterr().out

    # The paper's words on its figure 7: the peak is near 40°, and falls as the wind rises.
    calm, windy = (example["bistatic"](example["make_sea"](u, 20), 40.0)[:2] for u in (5.0, 8.0))
    assert example["SCATTERING"][calm.argmax(axis=1)] == pytest.approx([40.0, 40.0], abs=4.0)
    assert np.all(windy.max(axis=1) < calm.max(axis=1))
