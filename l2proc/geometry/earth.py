"""Positions and directions on the Earth, in degrees; bearings run clockwise from north."""

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.compiled import jitable

MEAN_RADIUS_KM = 6371.0


@jitable
def wrap_180(angle: Real) -> Real:
    """An angle brought into [-180, 180)."""
    return angle - 360.0 * np.floor(angle / 360.0 + 0.5)


@jitable
def wrap_360(angle: Real) -> Real:
    """An angle brought into [0, 360)."""
    return angle - 360.0 * np.floor(angle / 360.0)


def unit_vector(lat: Real, lon: Real) -> Array:
    """The local vertical in Earth-fixed axes, along a new last dimension."""
    lat, lon = np.broadcast_arrays(np.radians(lat), np.radians(lon))
    cos_lat = np.cos(lat)
    return np.stack([cos_lat * np.cos(lon), cos_lat * np.sin(lon), np.sin(lat)], axis=-1)


def in_space(lat: Array, lon: Array) -> Array:
    """Places in km from the centre of a spherical Earth."""
    return MEAN_RADIUS_KM * unit_vector(lat.astype(float), lon.astype(float))


def lat_lon(vector: Array) -> tuple[Array, Array]:
    """The inverse of `unit_vector`, for vectors of any length."""
    x, y, z = np.moveaxis(vector, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def local_axes(lat: Real, lon: Real) -> tuple[Array, Array, Array]:
    """East, north and up in Earth-fixed axes, at a geodetic latitude (ATBD appendix F)."""
    up = unit_vector(lat, lon)
    east = unit_vector(np.zeros_like(lat), lon + 90.0)
    return east, np.cross(up, east), up


def direction(lat: Real, lon: Real, zenith: Real, bearing: Real) -> Array:
    """The Earth-fixed unit vector that leaves a place at a zenith angle and a bearing."""
    east, north, up = local_axes(lat, lon)
    zenith, bearing = np.radians(zenith)[..., None], np.radians(bearing)[..., None]
    return np.sin(zenith) * (np.sin(bearing) * east + np.cos(bearing) * north) + np.cos(zenith) * up


def zenith_and_bearing(lat: Real, lon: Real, vector: Array) -> tuple[Array, Array]:
    """The inverse of `direction`, for vectors of any length."""
    east, north, up = (np.vecdot(axis, vector) for axis in local_axes(lat, lon))
    zenith = np.degrees(np.arctan2(np.hypot(east, north), up))
    return zenith, wrap_360(np.degrees(np.arctan2(east, north)))


def normalised(vector: Array) -> Array:
    """Vectors scaled to unit length."""
    return vector / np.sqrt(np.vecdot(vector, vector))[..., None]


def bearing_to(lat: Real, lon: Real, target_lat: Real, target_lon: Real) -> Array:
    """The bearing of the great circle to a target."""
    return zenith_and_bearing(lat, lon, unit_vector(target_lat, target_lon))[1]


def pierce_point(up: Array, ray: Array, height_km: float) -> Array:
    """The local vertical where a ray from the surface reaches a height, on a spherical Earth."""
    rise = np.vecdot(up, ray)
    radius = 1.0 + height_km / MEAN_RADIUS_KM
    distance = np.sqrt(rise * rise + radius * radius - 1.0) - rise
    return (up + distance[..., None] * ray) / radius
