"""Both foam models. Check values are from an independent prototype, unless named."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.constants import GRAVITY, L_BAND
from l2proc.physics.dielectric import gw2020, klein_swift
from l2proc.physics.foam import thin_film
from l2proc.physics.foam.breakers import crest_thickness, static_thickness, whitecaps
from l2proc.physics.foam.coated_bubbles import (
    CoatedBubbles,
    aerated_permittivity,
    foam_permittivity,
)
from l2proc.physics.foam.scattering_layer import ScatteringLayer
from l2proc.physics.foam.slab import slab_emissivity
from l2proc.physics.foam.stability import stability_factors
from l2proc.physics.foam.stogryn import stogryn_coverage
from l2proc.physics.foam.thin_film import ThinFilmBubbles
from l2proc.physics.fresnel import flat_emissivity

FROG_WATER = gw2020(37.0, 288.15)
FROG_FOAM = foam_permittivity(FROG_WATER, CoatedBubbles())
K_BAND = klein_swift(35.0, 285.15, 19.35), ThinFilmBubbles(), 19.35
AT_L_BAND = klein_swift(35.0, 285.15), ThinFilmBubbles(), L_BAND


def slab_excess(thickness, incidence, water=FROG_WATER):
    foam = foam_permittivity(water, CoatedBubbles())
    return slab_emissivity(foam, water, thickness, incidence).T - flat_emissivity(water, incidence)


def test_the_permittivity_of_coated_bubbles():
    assert pytest.approx(2.661 + 0.952j, abs=0.002) == FROG_FOAM


def test_mixing_in_air():
    assert aerated_permittivity(FROG_WATER, 0.0) == FROG_WATER
    assert aerated_permittivity(FROG_WATER, 1.0) == pytest.approx(1.0)


def test_the_slabs_check_values():
    at_nadir = slab_excess(np.array([1e-3, 10e-3, 20e-3]), 0.0)[:, 0]
    assert at_nadir == pytest.approx([0.0008, 0.0708, 0.337], abs=5e-4)
    assert slab_excess(10e-3, 53.0) == pytest.approx([0.098, 0.051], abs=5e-4)


def test_a_slab_runs_from_water_to_deep_foam():
    thin, thick = slab_emissivity(FROG_FOAM, FROG_WATER, np.array([0.0, 5.0]), 40.0).T
    assert thin == pytest.approx(flat_emissivity(FROG_WATER, 40.0))
    assert thick == pytest.approx(flat_emissivity(FROG_FOAM, 40.0))


def test_coverage_and_thickness():
    crest, static = whitecaps(10.0)
    assert (crest.coverage.sum(), static.coverage.sum()) == pytest.approx((5.19e-4, 5.51e-3), 2e-3)
    assert static_thickness(5.0) == pytest.approx(0.316, abs=5e-4)
    assert crest_thickness(5.0) == pytest.approx(5.0 / GRAVITY)


def test_crest_coverage_is_the_atbds_closed_form():
    crest, _ = whitecaps(12.0)
    root, root_step = gauss_legendre(0.0, 6.0, 32)
    thickness, step = root**2, 2.0 * root * root_step
    density = 2.904e-5 * 12.0**3 * np.sqrt(thickness) * np.exp(-4.482 * np.sqrt(thickness) - 0.91)
    for power in (0, 1):
        expected = step @ (density * thickness**power)
        assert crest.coverage @ crest.thickness**power == pytest.approx(expected, rel=2e-3)


def test_two_thirds_of_the_foam_is_thinner_than_reul_and_chapron_say():
    found = [
        np.interp(2 / 3, (np.cumsum(area) - area / 2) / area.sum(), thickness)
        for thickness, area in whitecaps(10.0)
    ]
    assert found == pytest.approx([0.587, 0.347], rel=0.02)  # their abstract has 0.60 and 0.35 m


@pytest.mark.parametrize(
    ("incidence", "wind", "level", "expected"),
    [
        (40.0, 10.0, 1.0, (1.00, 1.07)),
        (53.0, 10.0, 1.0, (0.90, 1.04)),
        (53.0, 20.0, 0.125, (0.90, 1.04)),
    ],
)
def test_foam_brightness(incidence, wind, level, expected):
    water = gw2020(35.0, 293.15)
    excess = sum(
        area @ slab_excess(depth, incidence, water) for depth, area in whitecaps(wind, level)
    )
    assert 293.15 * excess == pytest.approx(expected, abs=0.01)


def test_a_sea_warmer_than_the_air_has_more_foam():
    assert np.log(stability_factors(2.0)) == pytest.approx([2 * 0.198, 2 * 0.086])  # the ATBD's α


def test_stogryns_coverage_is_refused_where_it_is_negative():
    assert stogryn_coverage(12.0, 19.35) == pytest.approx(0.124, abs=5e-4)
    for frequency in (6.8, 39.0):
        assert stogryn_coverage(np.linspace(0.0, 50.0, 101), frequency).min() >= 0.0
    for frequency in (L_BAND, 6.7, 40.0):
        with pytest.raises(ValueError, match="does not hold"):
            stogryn_coverage(10.0, frequency)


def test_thin_film_coefficients():
    assert thin_film.absorption_coefficient(*K_BAND) == pytest.approx(8.275, abs=5e-4)
    assert thin_film.absorption_coefficient(*K_BAND) == pytest.approx(8.298, rel=3e-3)  # the paper
    assert thin_film.scattering_coefficient(*K_BAND) == pytest.approx(8.54, abs=5e-3)
    assert thin_film.absorption_coefficient(*AT_L_BAND) == pytest.approx(0.95, abs=0.03)
    assert thin_film.scattering_coefficient(*AT_L_BAND) == pytest.approx(0.004, abs=5e-4)


@pytest.mark.parametrize("incident", [0.0, 50.0, 130.0])
def test_the_phase_matrix_sums_to_the_scattering_coefficient(incident):
    cosine, step = gauss_legendre(-1.0, 1.0, 32)
    scattered, azimuth = np.degrees(np.arccos(cosine))[:, None], np.arange(0.0, 360.0, 10.0)
    matrix = thin_film.phase_matrix(*K_BAND, scattered, incident, azimuth)
    total = 2.0 * np.pi * matrix[:2].sum(axis=0).mean(axis=-1) @ step
    scattering = thin_film.scattering_coefficient(*K_BAND)
    assert total == pytest.approx([scattering, scattering, 0.0, 0.0], abs=1e-6)


@pytest.mark.parametrize("angles", [(30.0, 110.0, 70.0), (40.0, 40.0, 0.0), (40.0, 140.0, 180.0)])
def test_a_small_bubble_scatters_as_a_dipole(angles):
    def axes(zenith, azimuth):
        zenith, azimuth = np.radians([zenith, azimuth])
        h = np.array([-np.sin(azimuth), np.cos(azimuth), 0.0])
        return np.array([[np.cos(zenith) * h[1], -np.cos(zenith) * h[0], -np.sin(zenith)], h])

    def stokes(field):
        product = 2.0 * field[0] * field[1].conjugate()
        return np.array([*np.abs(field) ** 2, product.real, product.imag])

    small = K_BAND[0], ThinFilmBubbles(radius=1e-6, film=1e-8), 19.35
    matrix = thin_film.phase_matrix(*small, *angles) / thin_film.scattering_coefficient(*small)
    field = np.array([0.6, 0.3 + 0.7j])
    radiated = axes(angles[0], angles[2]) @ axes(angles[1], 0.0).T @ field
    assert matrix @ stokes(field) == pytest.approx(3 / (8 * np.pi) * stokes(radiated), abs=1e-6)


def test_the_layers_closed_form_solves_the_transfer_equation():
    incidence, thickness, temperature = 40.0, 0.06, 285.0
    absorption = thin_film.absorption_coefficient(*K_BAND)
    extinction = absorption + thin_film.scattering_coefficient(*K_BAND)
    cosine, step = gauss_legendre(0.0, 1.0, 30)
    zenith, azimuth = np.degrees(np.arccos(cosine)), np.arange(0.0, 360.0, 12.0)
    from_below, from_above = (
        2
        * np.pi
        * step
        * thin_film.phase_matrix(*K_BAND, incidence, z[:, None], azimuth)[:2, :2].sum(1).mean(-1)
        for z in (zenith, 180.0 - zenith)
    )

    def sky(zenith):
        return 20.0 + zenith

    def gradient(height, upgoing):
        glow = temperature * absorption / extinction
        up = glow * (1.0 - np.exp(-extinction * height / cosine))
        down = glow + (sky(zenith) - glow) * np.exp(-extinction * (thickness - height) / cosine)
        source = absorption * temperature + from_below @ up + from_above @ down
        return (source - extinction * upgoing) / np.cos(np.radians(incidence))

    expected = solve_ivp(gradient, (0.0, thickness), [0.0, 0.0], rtol=1e-8).y[:, -1]
    layer = ScatteringLayer(*K_BAND, incidence)
    found = temperature * layer.emissivity(thickness) + layer.scattered_sky(sky, thickness)
    assert found == pytest.approx(expected, abs=1e-3)


def test_the_thick_limit():
    """In (30), a sky as bright as the glow makes up for what the top of the layer lacks."""
    layer = ScatteringLayer(*K_BAND, 40.0)
    absorbed = 8.275 / (8.275 + 8.537)
    filled = layer.emissivity() + layer.scattered_sky(lambda zenith: absorbed + 0.0 * zenith)
    assert filled == pytest.approx(absorbed * (2.0 - absorbed), abs=1e-4)
    assert layer.emissivity(2.0) == pytest.approx(layer.emissivity())


def test_at_l_band_the_sea_shows_through():
    layer = ScatteringLayer(*AT_L_BAND, np.array([53.0]))
    bare, usual, deep = layer.emissivity_on_water(np.array([0.0, 0.3, 100.0])).T
    assert bare == pytest.approx(flat_emissivity(AT_L_BAND[0], 53.0))
    assert np.all((bare < usual) & (usual < 0.85))
    assert deep == pytest.approx(1.0, abs=0.003)
