import numpy as np
import pyproj
from numpy.testing import assert_allclose

from l2proc.geometry import earth


def test_local_axes_meet_their_check_values():
    east, north, up = earth.local_axes(45.0, 30.0)
    assert_allclose(east, [-0.5, 0.86603, 0.0], atol=1e-5)
    assert_allclose(up, [0.61237, 0.35355, 0.70711], atol=1e-5)
    assert north[2] > 0


def test_bearings_agree_with_proj():
    random = np.random.default_rng(0)
    lat, other_lat = random.uniform(-89, 89, (2, 200))
    lon, other_lon = random.uniform(-180, 180, (2, 200))
    expected, _, _ = pyproj.Geod(ellps="sphere").inv(lon, lat, other_lon, other_lat)
    found = earth.bearing_to(lat, lon, other_lat, other_lon)
    assert_allclose(earth.wrap_180(found - expected), 0, atol=1e-8)


def test_direction_and_its_inverse():
    lat, lon, zenith, bearing = np.random.default_rng(1).uniform(1, [89, 360, 179, 359], (50, 4)).T
    ray = earth.direction(lat, lon, zenith, bearing)
    assert_allclose(earth.zenith_and_bearing(lat, lon, 3 * ray), [zenith, bearing])


def test_a_ray_at_53_degrees_crosses_the_shell_at_48_7():
    ray = earth.direction(10.0, 20.0, np.array(53.0), np.array(70.0))
    shell = earth.pierce_point(earth.unit_vector(10.0, 20.0), ray, 400.0)
    assert_allclose(np.linalg.norm(shell), 1.0)
    assert_allclose(np.degrees(np.arccos(shell @ ray)), 48.7, atol=0.03)
