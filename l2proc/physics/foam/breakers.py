"""Foam coverage by thickness, from the statistics of breaking waves (Reul and Chapron 2003).

A breaker of a given speed carries foam on its crest, and leaves static foam behind. Coverage is
for neutral air: `stability` has the factors for any other.
"""

from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.constants import GRAVITY

_CREST_LIFE, _STATIC_LIFE = 0.8, 5.0  # wave periods
_CREST_SHARE, _STATIC_SHARE = np.exp(-0.91), np.exp(-0.38)  # fitted to Monahan and Woolf (1989)
_DECAY_TIME = 3.8  # s, in salt water
_FASTEST_BREAKER = 40.0  # m/s
_NODES = 128


class Patches(NamedTuple):
    """Classes of foam. A sum over them is an integral over the breakers' speed."""

    thickness: Array  # m
    coverage: Array  # the share of the sea


def whitecaps(
    wind_speed: float, level: float = 1.0, exponent: float = 3.0
) -> tuple[Patches, Patches]:
    """Crest foam and static foam.

    The breakers' length is Melville and Matusov's (2002) at 10 m/s, times `level`, and grows with
    the wind to the power `exponent`.
    """
    speed, step = gauss_legendre(0.0, _FASTEST_BREAKER, _NODES)
    length = level * (wind_speed / 10.0) ** exponent * 3.3e-4 * np.exp(-0.64 * speed) * step
    swept = 2.0 * np.pi / GRAVITY * speed**2 * length  # in one period
    return (
        Patches(crest_thickness(speed), _CREST_SHARE * _CREST_LIFE * swept),
        Patches(static_thickness(speed), _STATIC_SHARE * _STATIC_LIFE * swept),
    )


def crest_thickness(speed: Real) -> Real:
    """The mean thickness in m while a wave of this phase speed breaks."""
    return 0.2 * speed**2 / GRAVITY


def static_thickness(speed: Real) -> Real:
    """The mean thickness in m over the foam's whole life."""
    life, breaking = 2.0 * np.pi * _STATIC_LIFE * speed / GRAVITY, 5.0 * speed / GRAVITY
    decay = -_DECAY_TIME * np.expm1((breaking - life) / _DECAY_TIME)
    return 2.0 * crest_thickness(speed) * (0.5 * breaking + decay) / life
