"""Gravity-capillary waves on deep water."""

import math

import numpy as np

from l2proc.arrays import Real
from l2proc.physics.constants import GRAVITY

_SURFACE_TENSION = 7.4e-5  # m³/s², divided by the density

SLOWEST_WAVENUMBER = math.sqrt(GRAVITY / _SURFACE_TENSION)  # rad/m


def phase_speed(wavenumber: Real) -> Real:
    """The phase speed in m/s, for a wavenumber in rad/m."""
    return np.sqrt(GRAVITY / wavenumber + _SURFACE_TENSION * wavenumber)
