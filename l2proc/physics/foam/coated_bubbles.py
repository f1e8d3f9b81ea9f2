"""The permittivity of foam as packed, water-coated bubbles (Dombrovskiy and Raizer 1992).

The bubbles are dipoles, so they must be far smaller than the wavelength. The ATBD gives no sizes:
the defaults are chosen, and the packing gives the 0.007 of emissivity per mm that FROG measured.
"""

from typing import NamedTuple

import numpy as np

from l2proc.arrays import Complex
from l2proc.physics._quadrature import gauss_legendre

_NODES = 64


class CoatedBubbles(NamedTuple):
    """Bubbles whose radii follow a gamma distribution."""

    radius: float = 0.25e-3  # m, the most probable
    shape: float = 3.0  # the distribution's exponent
    coating: float = 10e-6  # m
    packing: float = 0.7  # the share of the volume inside bubbles


def foam_permittivity(water: complex, bubbles: CoatedBubbles) -> complex:
    """The Lorentz-Lorenz permittivity, for a coating of the given permittivity."""
    size, step = gauss_legendre(0.0, 4.0 + 30.0 / bubbles.shape, _NODES)  # in most probable radii
    volume = step * size**3 * (size * np.exp(1.0 - size)) ** bubbles.shape
    air = np.maximum(1.0 - bubbles.coating / (bubbles.radius * size), 0.0) ** 3
    shell = (2.0 * water + 1.0) * (1.0 - air)
    polarisability = (water - 1.0) * shell / ((water + 2.0) * shell + 9.0 * water * air)
    return _mixture(1.0, bubbles.packing * np.average(polarisability, weights=volume))


def aerated_permittivity(water: Complex, void_fraction: float) -> Complex:
    """Maxwell Garnett's permittivity for the bubbly water under the foam."""
    return _mixture(water, void_fraction * (1.0 - water) / (1.0 + 2.0 * water))


def _mixture(host: Complex, polarisation: Complex) -> Complex:
    return host * (1.0 + 2.0 * polarisation) / (1.0 - polarisation)
