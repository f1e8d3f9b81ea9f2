"""From a footprint to the J2000 sky (ATBD appendix F), and where the sun and the moon are.

Times are seconds since 2000-01-01 UTC. Nutation, aberration and the offsets between time scales
are left out: together they move nothing by more than 0.02°.
"""

import math

import erfa
import numpy as np

from l2proc.arrays import Array, Real
from l2proc.compiled import jitable, kernel
from l2proc.geometry.earth import MEAN_RADIUS_KM
from l2proc.geometry.time import SECONDS_PER_DAY

_JULIAN_DATE_OF_EPOCH = 2451544.5
_EARTH = 3  # ERFA's planet number
_EARTH_RADII_PER_AU = erfa.DAU / (1e3 * MEAN_RADIUS_KM)


@jitable
def sidereal_angle(seconds: Real) -> Real:
    """Greenwich mean sidereal angle in degrees."""
    days = seconds / SECONDS_PER_DAY
    angle = 99.96779469 + days * (360.9856473662860 + 0.29079e-12 * days)
    return angle - 360.0 * np.floor(angle / 360.0)


def precession(seconds: Real) -> Array:
    """Matrices that take J2000 vectors to the mean equator and equinox of date."""
    return erfa.pmat06(_JULIAN_DATE_OF_EPOCH, seconds / SECONDS_PER_DAY)


def sun_position(seconds: Real) -> Array:
    """The geocentric sun in J2000 axes, in Earth radii."""
    earth = erfa.plan94(_JULIAN_DATE_OF_EPOCH, seconds / SECONDS_PER_DAY, _EARTH)
    return -_EARTH_RADII_PER_AU * earth["p"]


def moon_position(seconds: Real) -> Array:
    """The geocentric moon in J2000 axes, in Earth radii."""
    return _EARTH_RADII_PER_AU * erfa.moon98(_JULIAN_DATE_OF_EPOCH, seconds / SECONDS_PER_DAY)["p"]


@kernel
def look_axes(lat: Array, lon: Array, azimuth: Array, seconds: Array, to_date: Array) -> Array:
    """J2000 unit vectors at each footprint: ahead along the look, to its right, and up.

    Inputs are (scan, sample), with one precession matrix for each scan.
    """
    axes = np.empty((lat.shape[0], lat.shape[1], 3, 3))
    for scan, sample in np.ndindex(lat.shape):
        declination, bearing = math.radians(lat[scan, sample]), math.radians(azimuth[scan, sample])
        ascension = math.radians(lon[scan, sample] + sidereal_angle(seconds[scan, sample]))
        sin_dec, cos_dec = math.sin(declination), math.cos(declination)
        sin_asc, cos_asc = math.sin(ascension), math.cos(ascension)
        sin_bearing, cos_bearing = math.sin(bearing), math.cos(bearing)
        for axis in range(3):
            x, y, z = to_date[scan, 0, axis], to_date[scan, 1, axis], to_date[scan, 2, axis]
            outward, east = cos_asc * x + sin_asc * y, cos_asc * y - sin_asc * x
            north = cos_dec * z - sin_dec * outward
            axes[scan, sample, 0, axis] = cos_bearing * north + sin_bearing * east
            axes[scan, sample, 1, axis] = cos_bearing * east - sin_bearing * north
            axes[scan, sample, 2, axis] = cos_dec * outward + sin_dec * z
    return axes


@kernel
def seen_from_footprints(axes: Array, position: Array) -> Array:
    """Unit vectors (ahead, right, up) to a body with one position for each scan."""
    seen = np.empty((3, axes.shape[0], axes.shape[1]))
    for scan, sample in np.ndindex(seen.shape[1:]):
        ahead, right, up = 0.0, 0.0, -1.0  # the footprint is one Earth radius above the centre
        for axis in range(3):
            ahead += axes[scan, sample, 0, axis] * position[scan, axis]
            right += axes[scan, sample, 1, axis] * position[scan, axis]
            up += axes[scan, sample, 2, axis] * position[scan, axis]
        scale = 1.0 / math.sqrt(ahead * ahead + right * right + up * up)
        seen[0, scan, sample] = ahead * scale
        seen[1, scan, sample] = right * scale
        seen[2, scan, sample] = up * scale
    return seen
