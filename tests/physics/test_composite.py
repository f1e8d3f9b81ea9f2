"""The foam-covered sea of Zhang, Yang and Kong at 19.35 GHz."""

import runpy
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from l2proc.physics import slopes
from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.composite import PAPER_SURFACE, CompositeSea, steepest_facets
from l2proc.physics.constants import radio_wavenumber
from l2proc.physics.dielectric import klein_swift
from l2proc.physics.fresnel import flat_emissivity
from l2proc.physics.spm import first_order_amplitudes
from l2proc.physics.tilting import level_facet, visible_facets
from l2proc.physics.two_scale import TwoScaleSea

FREQUENCY, SST, WIND = 19.35, 285.15, 11.2
WATER = klein_swift(35.0, SST, FREQUENCY)
AZIMUTHS = np.arange(0.0, 181.0, 30.0)


def sky(zenith):
    return 270.0 * -np.expm1(-0.05 / np.maximum(np.cos(np.radians(zenith)), 1e-3))


def test_a_sea_under_a_sky_as_warm_as_itself_is_black():
    sea = TwoScaleSea(WATER, WIND, PAPER_SURFACE, FREQUENCY)
    facets = sea.facets(50.0, 30.0)
    brightness = sea.facet_brightness(facets, SST, lambda zenith: SST + 0.0 * zenith)
    assert facets.average(brightness) == pytest.approx([SST, SST, 0.0, 0.0], abs=1e-9)


def test_a_flat_sea_mirrors_the_sky():
    sea = TwoScaleSea(WATER, WIND, replace(PAPER_SURFACE, level=0.0), FREQUENCY)
    facets, emissivity = sea.facets(50.0, 0.0), np.array(flat_emissivity(WATER, 50.0))
    found = facets.average(sea.facet_brightness(facets, SST, sky))[:2]
    assert found == pytest.approx(emissivity * SST + (1.0 - emissivity) * sky(50.0), abs=1e-4)


def test_the_scattered_sky_is_the_integral_of_the_cross_section():
    incidence, radio = 40.0, radio_wavenumber(FREQUENCY)
    cosine, step = gauss_legendre(0.0, 1.0, 300)
    zenith, turn = np.degrees(np.arccos(cosine))[:, None], np.arange(0.25, 360.0, 0.5)
    bragg = np.sin(np.radians(incidence)) - np.sin(np.radians(zenith)) * np.exp(
        1j * np.radians(turn)
    )
    curvature, second = PAPER_SURFACE.curvature(radio * np.abs(bragg), WIND)
    spectrum = (curvature + second * np.cos(2.0 * np.angle(bragg))) / np.abs(bragg) ** 4
    spectrum[np.abs(bragg) < PAPER_SURFACE.lower_cutoff] = 0.0
    vv, hh, vh, hv = np.abs(first_order_amplitudes(WATER, zenith, incidence, turn)) ** 2
    reflected = 4.0 * np.cos(np.radians(incidence)) * cosine[:, None] ** 2 * spectrum
    expected = (reflected * [vv + vh, hh + hv] * (sky(zenith) - sky(incidence))).mean(-1) @ step

    sea, facet = TwoScaleSea(WATER, WIND, PAPER_SURFACE, FREQUENCY), level_facet(incidence, 0.0)
    emissivity = sea.facet_emissivity(facet)[:2, 0]
    mirror_only = emissivity * SST + (1.0 - emissivity) * sky(incidence)
    found = sea.facet_brightness(facet, SST, sky)[:2, 0] - mirror_only
    assert expected.min() > 0.3
    assert found == pytest.approx(expected, abs=0.01)


def test_foam_lies_above_the_slope_threshold():
    variance, coverage = 0.02, 0.124
    facets = visible_facets(0.0, AZIMUTHS, (variance, variance), slopes.gaussian)
    foam = steepest_facets(facets, coverage)
    assert np.vecdot(facets.weight, foam) == pytest.approx(coverage)
    threshold = np.sqrt(-2.0 * variance * np.log(coverage))  # of Rayleigh's distribution
    slope = np.hypot(facets.along, facets.across)
    assert foam[slope > 1.03 * threshold].min() == 1.0 and not foam[slope < 0.97 * threshold].any()


def test_the_one_scale_model_hardly_depends_on_the_cutoff():
    """The paper's figures 12 and 14, at 80 and 120 rad/m."""
    surfaces = (
        replace(PAPER_SURFACE, lower_cutoff=k / radio_wavenumber(FREQUENCY)) for k in (80.0, 120.0)
    )
    one, other = (
        sum(CompositeSea(WATER, SST, WIND, FREQUENCY, sky, surface).one_scale(40.0, AZIMUTHS))
        for surface in surfaces
    )
    assert np.abs(one - other).max() < 0.6


def test_the_composite_is_refused_at_l_band():
    with pytest.raises(ValueError, match="Stogryn"):
        CompositeSea(klein_swift(35.0, SST), SST, WIND, 1.4135, sky)


def test_the_example_gives_the_papers_case(tmp_path, monkeypatch, capsys):
    script = Path(__file__).parents[2] / "examples" / "zhang_19ghz.py"
    monkeypatch.setattr(sys, "argv", [script.name, str(tmp_path / "zhang.png")])
    example = runpy.run_path(str(script), run_name="__main__")
    assert (tmp_path / "zhang.png").read_bytes().startswith(b"\x89PNG")
    assert "0.46388   (the paper has 0.46388)" in capsys.readouterr().out
    assert example["sea"].coverage == pytest.approx(0.124, abs=5e-4)

    for incidence in (30.0, 40.0, 50.0):
        one, two = (example["cases"][name, incidence] for name in ("one-scale", "two-scale"))
        # The paper's words: foam and air both matter to V and H, and the two models nearly agree.
        assert two[1:, :2].min() > 10.0
        assert np.abs(one - two).sum(axis=0).max() < 5.0
        # Mirrored about the wind, V and H stay and the other two change sign.
        mirrored = two[..., :0:-1] * np.array([1, 1, -1, -1])[:, None]
        assert mirrored == pytest.approx(two[..., 1:], abs=1e-6)
