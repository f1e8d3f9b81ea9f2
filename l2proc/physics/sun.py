"""The sun at 1.4 GHz, and its glint. Fluxes are in solar flux units at 1.4 GHz, not F10.7."""

import math

import numpy as np

from l2proc.arrays import Real
from l2proc.compiled import jitable
from l2proc.physics.constants import BOLTZMANN, radio_wavenumber

QUIET_SUN_FLUX = 50.0  # sfu, a disc of 1e5 K; an active sun gives three times as much
SUN_SOLID_ANGLE = 8.2e-5  # sr

_SOLAR_FLUX_UNIT = 1e-22  # W/m²/Hz
_WAVELENGTH = 2.0 * math.pi / radio_wavenumber()


@jitable
def sun_brightness(flux: Real) -> Real:
    """The mean brightness temperature of the disc, in K."""
    return flux * (_SOLAR_FLUX_UNIT * _WAVELENGTH**2 / (2.0 * BOLTZMANN * SUN_SOLID_ANGLE))


@jitable
def glint_brightness(cross_section: Real, incidence: Real, flux: Real) -> Real:
    """Scattered sunlight in K, with no atmosphere (Reul et al. 2007).

    The sun is unpolarised, so `cross_section` is the sum of the co-polar and cross-polar σ.
    """
    sun = sun_brightness(flux) * (SUN_SOLID_ANGLE / (4.0 * np.pi))
    return sun * cross_section / np.cos(np.radians(incidence))
