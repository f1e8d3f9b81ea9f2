"""A compact analytic model of the 1.4 GHz sky: a uniform term, the Galactic plane, and patches.

It is meant to be seen through the sea's reflection, a beam 3° or more in σ, and is no guide to
finer detail.
"""

from typing import NamedTuple

import erfa
import numpy as np

from l2proc.arrays import Array, Real
from l2proc.geometry.earth import local_axes, unit_vector

PATCH_PARAMETERS = ("peak", "longitude", "latitude", "length", "width", "bearing")

_PATCH_REACH = 6.0  # σ, beyond which a patch is under 2e-8 of its peak


class SkyModel(NamedTuple):
    """Brightness in K, and angles in Galactic degrees."""

    uniform: float  # with the cosmic background
    layer_widths: Array  # σ in latitude of each layer of the plane
    layer_harmonics: Array  # (layer, term): the mean, then cos and sin of 1, 2, ... x longitude
    patches: Array  # (patch, PATCH_PARAMETERS): spurs, star-forming regions and bright sources


def sky_brightness(model: SkyModel, dec: Real, ra: Real) -> Array:
    """Unpolarised brightness in K, with the cosmic background, at J2000 degrees."""
    directions = galactic_vectors(dec, ra)
    flat = directions.reshape(3, -1)
    profiles, waves = plane_factors(flat, model.layer_widths, model.layer_harmonics.shape[1] // 2)
    layers = np.einsum("lt,tn->ln", model.layer_harmonics, waves)
    brightness = model.uniform + (profiles * layers).sum(axis=0)
    for patch in model.patches:
        brightness += patch_brightness(patch, flat)
    return brightness.reshape(directions.shape[1:])


def galactic_vectors(dec: Real, ra: Real) -> Array:
    """Galactic unit vectors, along a new first dimension, of J2000 positions in degrees."""
    axes = erfa.s2c(*erfa.g2icrs(np.radians([0.0, 90.0, 0.0]), np.radians([0.0, 0.0, 90.0])))
    x, y, z = np.moveaxis(unit_vector(dec, ra), -1, 0)
    return np.array([axis[0] * x + axis[1] * y + axis[2] * z for axis in axes])


def plane_factors(directions: Array, layer_widths: Array, order: int) -> tuple[Array, Array]:
    """Each layer's profile in latitude, and the waves in longitude, which fade to the poles."""
    x, y, z = directions
    profiles = np.exp(np.maximum(-0.5 * (z / np.radians(layer_widths)[:, None]) ** 2, -50.0))
    waves = [np.ones_like(x), x, y]
    for _ in range(order - 1):
        cosine, sine = waves[-2:]
        waves += [cosine * x - sine * y, sine * x + cosine * y]
    return profiles, np.array(waves[: 2 * order + 1])


def patch_brightness(patch: Array, directions: Array) -> Array:
    """An elliptical Gaussian in the stereographic plane, for Galactic vectors shaped (3, n)."""
    peak, longitude, latitude, length, width, bearing = patch
    east, north, centre = local_axes(latitude, longitude)
    sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    length, width = np.radians([length, width])

    closeness = np.einsum("i,in->n", centre, directions)
    reach = 2.0 * np.arctan(0.5 * _PATCH_REACH * max(length, width))
    near = np.flatnonzero(closeness > np.cos(reach))
    axes = np.array([(cos * north + sin * east) / length, (cos * east - sin * north) / width])
    along, across = np.einsum("ai,in->an", axes, directions.take(near, axis=1))
    exponent = -2.0 * (along * along + across * across) / (1.0 + closeness[near]) ** 2
    brightness = np.zeros_like(closeness)
    brightness[near] = peak * np.exp(np.maximum(exponent, -50.0))
    return brightness
