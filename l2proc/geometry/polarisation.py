"""Polarisation bases, and the rotation of a Stokes vector between them.

Angles follow the ATBD: positive from the surface basis to the antenna's.
"""

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.geometry.earth import normalised


def rotate_stokes(vertical: Real, horizontal: Real, third: Real, angle: Real) -> tuple[Real, ...]:
    """V, H and the third parameter after a rotation. The fourth parameter does not change."""
    twice = np.radians(2.0 * angle)
    cos, sin = np.cos(twice), np.sin(twice)
    mean, difference = 0.5 * (vertical + horizontal), vertical - horizontal
    half_difference = 0.5 * (cos * difference + sin * third)
    return mean + half_difference, mean - half_difference, cos * third - sin * difference


def measured_rotation(vertical: Real, horizontal: Real, third: Real, own_third: Real = 0.0) -> Real:
    """The rotation suffered by a scene with V above H, and a small third parameter of its own."""
    difference = vertical - horizontal
    own_difference = np.sqrt(np.maximum(difference**2 + third**2 - own_third**2, 0.0))
    # The angle of (difference - i third) less that of (own_difference - i own_third).
    sin = difference * own_third - third * own_difference
    cos = difference * own_difference + third * own_third
    return 0.5 * np.degrees(np.arctan2(sin, cos))


def ludwig3_angle(up: Array, to_satellite: Array, boresight: Array, antenna_x: Array) -> Array:
    """The angle from the surface basis to an antenna's Ludwig-3 basis.

    All four are unit vectors in one frame. `antenna_x` is the H axis at boresight.
    """
    target = -to_satellite
    share = np.vecdot(target, antenna_x) / (1.0 + np.vecdot(target, boresight))
    ludwig_x = antenna_x - share[..., None] * (target + boresight)
    horizontal = normalised(np.cross(up, to_satellite))
    vertical = np.cross(to_satellite, horizontal)
    return np.degrees(np.arctan2(-np.vecdot(ludwig_x, vertical), np.vecdot(ludwig_x, horizontal)))


def conical_scan_rotation(
    up: Array, to_satellite: Array, spin_axis: Array, feed_offset: Real = 0.0
) -> Array:
    """The Ludwig-3 angle of a scanner whose H axis is normal to its upward spin axis.

    The feed looks `feed_offset` degrees clockwise, seen from above, of the reflector's boresight.
    """
    axial = np.vecdot(to_satellite, spin_axis)[..., None] * spin_axis
    offset = np.radians(np.asarray(feed_offset))[..., None]
    boresight = -(
        axial
        + np.cos(offset) * (to_satellite - axial)
        + np.sin(offset) * np.cross(spin_axis, to_satellite)
    )
    return ludwig3_angle(up, to_satellite, boresight, normalised(np.cross(boresight, spin_axis)))
