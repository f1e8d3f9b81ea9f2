import numpy as np
import pytest

from l2proc.geometry import celestial
from l2proc.geometry.time import SECONDS_PER_DAY, to_datetime, to_seconds

# Leap seconds and polar motion in 2029 are not yet known.
pytestmark = pytest.mark.filterwarnings("ignore:.*dubious year", "ignore:.*polar motion")


@pytest.mark.parametrize(("days", "degrees"), [(0.5, 280.46062), (10958, 100.69167)])
def test_sidereal_angle_is_that_of_iau_1982(days, degrees):
    assert celestial.sidereal_angle(days * SECONDS_PER_DAY) == pytest.approx(degrees, abs=2e-5)


def test_time_survives_the_round_trip():
    times = np.array(["2029-03-01T06:45:00.123456", "1999-12-31", "NaT"], "M8[ns]")
    np.testing.assert_array_equal(to_datetime(to_seconds(times)), times)


@pytest.fixture(scope="module")
def looks():
    random = np.random.default_rng(1)
    lat, lon, azimuth = random.uniform([-89, -180, 0], [89, 180, 360], (12, 3)).T.copy()
    seconds = to_seconds(np.datetime64("2029-01-01")) + random.uniform(0, 3e7, 12)
    columns = (values[:, None].copy() for values in (lat, lon, azimuth, seconds))
    return lat, lon, azimuth, seconds, celestial.look_axes(*columns, celestial.precession(seconds))


@pytest.fixture(scope="module")
def horizon(looks):
    from astropy import coordinates, time, units
    from astropy.utils import iers

    lat, lon, _, seconds, _ = looks
    with (
        iers.conf.set_temp("auto_download", False),
        iers.conf.set_temp("auto_max_age", None),
        iers.conf.set_temp("iers_degraded_accuracy", "ignore"),
    ):
        place = coordinates.EarthLocation(lon=lon * units.deg, lat=lat * units.deg)
        yield coordinates.AltAz(obstime=time.Time(to_datetime(seconds)), location=place)


def degrees_between(one, other):
    return np.degrees(np.linalg.norm(np.cross(one, other), axis=-1) + (np.vecdot(one, other) < 0))


def test_a_mirrored_ray_points_where_astropy_says(looks, horizon):
    from astropy import coordinates, units

    _, _, azimuth, _, axes = looks
    ray = np.sin(np.radians(52)) * axes[:, 0, 0] + np.cos(np.radians(52)) * axes[:, 0, 2]
    sky = coordinates.SkyCoord(az=azimuth * units.deg, alt=[38] * 12 * units.deg, frame=horizon)
    # Leaving out precession would make this 0.4°.
    assert degrees_between(ray, sky.icrs.cartesian.xyz.value.T).max() < 0.02


@pytest.mark.parametrize("body", ["sun", "moon"])
def test_sun_and_moon_stand_where_astropy_says(looks, horizon, body):
    from astropy import coordinates

    _, _, azimuth, seconds, axes = looks
    position = {"sun": celestial.sun_position, "moon": celestial.moon_position}[body](seconds)
    seen = coordinates.get_body(body, horizon.obstime, horizon.location).transform_to(horizon)
    turn, height = seen.az.rad - np.radians(azimuth), seen.alt.rad
    expected = np.c_[np.cos(height) * np.cos(turn), np.cos(height) * np.sin(turn), np.sin(height)]
    found = celestial.seen_from_footprints(axes, position)[:, :, 0].T
    assert degrees_between(found, expected).max() < 0.03
