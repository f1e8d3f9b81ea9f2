import numpy as np
import pytest

from l2proc.physics import geometric_optics, kirchhoff
from l2proc.physics.constants import radio_wavenumber
from l2proc.physics.dielectric import gw2020
from l2proc.physics.sun import QUIET_SUN_FLUX, glint_brightness, sun_brightness
from l2proc.physics.waves import kudryavtsev

WATER = gw2020(35.0, 293.15)
K0 = radio_wavenumber()


def isotropic(wavenumber, wind_speed):
    return kudryavtsev(wavenumber, wind_speed)[0], 0.0 * wavenumber


def band(centre, level, spreading):
    """A smooth bump of curvature, an e-fold wide."""

    def spectrum(wavenumber, wind_speed):
        curvature = level * np.exp(-4.0 * np.log(wavenumber / centre) ** 2)
        return curvature, spreading * curvature

    return spectrum


def test_the_suns_brightness():
    assert sun_brightness(1.0) == pytest.approx(1987.0, abs=0.5)
    assert sun_brightness(QUIET_SUN_FLUX) == pytest.approx(1e5, rel=0.01)


def test_check_values_at_10_metres_a_second():
    zenith, azimuth = np.array([53.0, 60.0]), np.array([180.0, 150.0])
    vv, hh, vh, hv = kirchhoff.cross_sections(WATER, zenith, 53.0, azimuth, 10.0, None, isotropic)
    glint = glint_brightness(np.array([vv + vh, hh + hv]), 53.0, 1e5 / 1987.0)
    assert (vv[0], hh[0]) == pytest.approx((21.4, 32.0), rel=0.005)
    np.testing.assert_allclose(glint, [[23.3, 0.248], [34.7, 0.315]], rtol=0.005)


def test_long_waves_alone_give_geometric_optics_in_every_wind_direction():
    level, spreading = 0.03, 0.5
    variance = 0.5 * level * np.sqrt(np.pi / 4.0)
    variances = variance * (1.0 + spreading / 2.0), variance * (1.0 - spreading / 2.0)
    scene = WATER, 45.0, 53.0, np.array([[180.0], [170.0], [200.0]])
    wind = np.arange(0.0, 180.0, 30.0)
    np.testing.assert_allclose(
        kirchhoff.cross_sections(*scene, 10.0, wind, band(0.03, level, spreading)),
        geometric_optics.cross_sections(*scene, variances, wind),
        rtol=2e-3,
    )


def test_faint_ripples_alone_give_bragg_resonance():
    spectrum, horizontal, vertical = band(20.0, 1e-6, 0.4), np.array([0.4, 0.7, 1.2]), 1.2
    harmonics = kirchhoff.wind_harmonics(horizontal, vertical, 10.0, spectrum)
    first_order = 0.5 * (1.0 + (vertical / horizontal) ** 2) ** 2
    expected = first_order * np.array(spectrum(horizontal * K0, 10.0))
    np.testing.assert_allclose(harmonics[:2], expected, rtol=1e-3)


def test_the_polar_form_equals_the_cartesian_integral():
    """Both correlation and integral are two-dimensional Fourier transforms here."""
    spectrum, vertical, size, step = band(4.0, 0.02, 0.8), 1.3, 512, 0.05
    kx, ky = np.meshgrid(*[2.0 * np.pi * np.fft.fftfreq(size, step)] * 2, indexing="ij")
    k, cell = np.maximum(np.hypot(kx, ky), 1e-3), (2.0 * np.pi / (size * step)) ** 2
    mean, second = spectrum(k, 10.0)
    heights = (mean + second * np.cos(2.0 * np.arctan2(ky, kx))) / (2.0 * np.pi * k**4)
    phases = (vertical * K0) ** 2 * np.fft.fft2(heights * cell).real
    integral = np.fft.fft2(np.exp(phases - phases[0, 0]) - np.exp(-phases[0, 0])).real * step**2
    direct = (k**2 + (vertical * K0) ** 2) ** 2 / (4.0 * np.pi * (vertical * K0) ** 2) * integral

    chosen = [10, 30, 0, 20, 45], [0, 0, 30, 25, 15]
    harmonics = kirchhoff.wind_harmonics(k[chosen] / K0, vertical, 10.0, spectrum)
    cosines = np.cos(2.0 * np.outer(np.arange(6), np.arctan2(ky, kx)[chosen]))
    np.testing.assert_allclose((harmonics * cosines).sum(axis=0), direct[chosen], rtol=1e-3)


def test_a_missing_angle_spoils_no_other():
    alone = kirchhoff.cross_sections(WATER, 60.0, 53.0, 150.0, 15.0)[0]
    beside = kirchhoff.cross_sections(WATER, np.array([60.0, np.nan]), 53.0, 150.0, 15.0)[0]
    np.testing.assert_allclose(beside, [alone, np.nan])


def test_reciprocity():
    source, view, azimuth, wind = np.random.default_rng(0).uniform(0, [80, 80, 360, 360], (8, 4)).T
    vv, hh, vh, hv = kirchhoff.cross_sections(WATER, source, view, azimuth, 9.0, wind)
    swapped = kirchhoff.cross_sections(WATER, view, source, -azimuth, 9.0, wind - azimuth)
    np.testing.assert_allclose(swapped, (vv, hh, hv, vh), rtol=1e-6)
