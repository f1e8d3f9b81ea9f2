"""The logarithmic wind profile over the sea, in neutral air."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from l2proc.arrays import Real
from l2proc.physics.constants import GRAVITY

_CALMEST_WIND = 0.1  # m/s; the roughness length grows without bound in still air
_ITERATIONS = 40  # each gains a factor of three or more, up to 50 m/s


class DragLaw(NamedTuple):
    """Von Kármán's constant, and the roughness length in m for a friction velocity."""

    von_karman: float
    roughness_length: Callable[[Real], Real]


# Charnock's law with a smooth-flow term, which goes with Kudryavtsev's spectrum.
CHARNOCK = DragLaw(0.41, lambda friction: 1.4e-6 / friction + 0.018 * friction**2 / GRAVITY)
# Equation 66 of Zhang, Yang and Kong, which goes with Durden and Vesecky's and with Pierson's.
PIERSON = DragLaw(0.4, lambda friction: 6.84e-5 / friction + 4.28e-3 * friction**2 - 4.43e-4)


def wind_at_height(friction: Real, height: Real, law: DragLaw) -> Real:
    """The wind speed at a height in m, for a friction velocity. Zero below the roughness length."""
    return (
        friction / law.von_karman * np.maximum(np.log(height / law.roughness_length(friction)), 0)
    )


def friction_velocity(wind_speed: Real, law: DragLaw, height: float = 10.0) -> Real:
    """The friction velocity in m/s, for a wind of up to 50 m/s at a height in m."""
    wind_speed = np.maximum(wind_speed, _CALMEST_WIND)
    friction = 0.04 * wind_speed
    for _ in range(_ITERATIONS):
        friction = friction * wind_speed / wind_at_height(friction, height, law)
    return friction
