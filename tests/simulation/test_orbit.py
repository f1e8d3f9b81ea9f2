"""Against ESA's published figures for the mission."""

import numpy as np
import pytest

from l2proc.geometry.earth import MEAN_RADIUS_KM, lat_lon, unit_vector, wrap_180
from l2proc.simulation.orbit import ORBIT_SECONDS, satellite_axes, scan_geometry

START = 9.2e8


def test_the_scan_has_cimrs_incidence_and_width():
    swath = scan_geometry(START, np.arange(0, 791, 10), np.arange(24) / 24)
    assert swath["incidence_angle"].min() > 51.6
    assert swath["incidence_angle"].max() < 52.3
    nadir = unit_vector(swath["sub_satellite_lat"], swath["sub_satellite_lon"])
    radius = MEAN_RADIUS_KM * np.arccos(np.vecdot(nadir, unit_vector(swath["lat"], swath["lon"])))
    assert radius.min() > 840
    assert radius.max() < 895


def test_the_track_ascends_at_dusk_and_repeats_in_29_days():
    seconds = START + np.arange(0.0, ORBIT_SECONDS)
    lat, lon = lat_lon(satellite_axes(seconds)[0])
    node = np.flatnonzero((lat[:-1] < 0) & (lat[1:] >= 0))[0]
    assert (seconds[node] / 3600 + lon[node] / 15) % 24 == pytest.approx(18, abs=0.01)
    assert lat.max() == pytest.approx(180 - 98.702, abs=0.01)
    assert pytest.approx(101.4, abs=0.1) == ORBIT_SECONDS / 60
    later = satellite_axes(seconds + 29 * 86400)[0]
    np.testing.assert_allclose(later, satellite_axes(seconds)[0], atol=1e-6)


def test_the_scan_starts_left_of_the_track_and_turns_clockwise():
    northbound = ORBIT_SECONDS * 151_000
    bearings = scan_geometry(northbound, np.arange(1), np.arange(4) / 4)["look_azimuth"][0]
    np.testing.assert_allclose(wrap_180(bearings - [-90, 0, 90, 180]), -8.7, atol=1)
