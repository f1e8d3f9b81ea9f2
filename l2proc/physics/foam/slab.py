"""Foam as a flat, uniform layer on the water (Guo et al. 2001), with coherent reflections."""

import numpy as np

from l2proc.arrays import Array, Complex, Real
from l2proc.physics._complex import decaying_root, power
from l2proc.physics.constants import L_BAND, radio_wavenumber
from l2proc.physics.fresnel import reflection_coefficients


def slab_emissivity(
    foam: Complex, water: Complex, thickness: Real, incidence: Real, frequency: float = L_BAND
) -> Array:
    """Emissivity (V, H), for the two permittivities and a thickness in m."""
    angle = np.radians(incidence)
    in_foam, in_water = (decaying_root(medium - np.sin(angle) ** 2) for medium in (foam, water))
    tops = reflection_coefficients(foam, np.cos(angle))
    bottoms = (
        (water * in_foam - foam * in_water) / (water * in_foam + foam * in_water),
        (in_foam - in_water) / (in_foam + in_water),
    )
    round_trip = np.exp(2j * radio_wavenumber(frequency) * thickness * in_foam)
    return np.array(
        [
            1.0 - power((top + bottom * round_trip) / (1.0 + top * bottom * round_trip))
            for top, bottom in zip(tops, bottoms, strict=True)
        ]
    )
