import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.transform import Rotation
from support.sky_integral import AZIMUTH, ZENITH, reflected

from l2proc.geometry.earth import lat_lon, unit_vector
from l2proc.kernels.sky_glint import effective_sky
from l2proc.kernels.smoothed_sky import smooth_sky
from l2proc.physics.constants import COSMIC_BACKGROUND
from l2proc.physics.dielectric import gw2020
from l2proc.physics.fresnel import reflectivity
from l2proc.physics.geometric_optics import half_cox_munk
from l2proc.tables.sky import builtin_sky, read_sky_map

GALACTIC_CENTRE = unit_vector(-28.9, 266.4)


def errors_against_brute_force(sky, count):
    """Random looks, winds and water. Every third look mirrors the Galactic centre's region."""
    random = np.random.default_rng(0)
    excess = sky.brightness - COSMIC_BACKGROUND
    smoothed = smooth_sky(sky.dec, sky.ra, excess)
    sky_at = RegularGridInterpolator((sky.dec, sky.ra), excess, bounds_error=False, fill_value=None)
    zenith, azimuth = np.radians(ZENITH), np.radians(AZIMUTH)  # azimuth 180° is straight ahead
    rays = np.stack(
        [-np.sin(zenith) * np.cos(azimuth), -np.sin(zenith) * np.sin(azimuth), np.cos(zenith)], -1
    )
    errors, glints = [], []
    for index in range(count):
        incidence, wind, angle = random.uniform([40, 1, 0], [55, 20, 360])
        turn = Rotation.random(rng=random)
        if index % 3 == 0:
            mirror = [np.sin(np.radians(incidence)), 0, np.cos(np.radians(incidence))]
            turn = Rotation.align_vectors(GALACTIC_CENTRE + random.normal(0, 0.1, 3), mirror)[0]
        axes = turn.as_matrix().T * [[1], [-1], [1]]  # ahead, right and up are left-handed
        water = gw2020(*random.uniform([5, 273], [38, 303]))
        dec, ra = lat_lon(rays @ axes)
        exact = reflected(sky_at((dec, ra % 360)), water, incidence, half_cox_munk(wind), -angle)
        scene = (np.array([value]) for value in (axes, incidence, wind, angle))
        fast = effective_sky(smoothed, *(np.ascontiguousarray(value) for value in scene))[:, 0]
        errors.append(fast * reflectivity(water, np.cos(np.radians(incidence))) - exact)
        glints.append(exact)
    assert np.max(glints) > 3.0
    return np.array(errors)


def test_fast_glint_matches_the_integral_over_the_built_in_sky():
    assert np.sqrt(np.mean(errors_against_brute_force(builtin_sky(), 18) ** 2)) < 0.01


@pytest.mark.shared
def test_fast_glint_matches_the_integral_over_the_survey(shared_data):
    sky = read_sky_map(shared_data / "sky" / "sky_lband_0p5deg.nc")
    assert np.sqrt(np.mean(errors_against_brute_force(sky, 30) ** 2)) < 0.02


def test_fast_glint_keeps_the_energy_of_a_uniform_sky():
    sky = smooth_sky(np.arange(-89.0, 90, 2), np.arange(1.0, 360, 2), np.ones((90, 180)))
    scene = np.eye(3)[None], np.array([53.0]), np.array([10.0]), np.array([np.nan])
    flat = reflectivity(gw2020(35.0, 293.15), np.cos(np.radians(53.0)))
    np.testing.assert_allclose(effective_sky(sky, *scene)[:, 0] * flat, [0.5373, 0.7892], atol=3e-3)
