"""Permittivity and flat-sea emissivity, with the derivatives that a fit needs."""

import math

import numpy as np

from l2proc.arrays import Array
from l2proc.compiled import jitable, kernel
from l2proc.kernels.dielectric_choice import numbered_model
from l2proc.physics.fresnel import emissivity_gradient, flat_emissivity, reflectivity

# The models are differenced, so that a new one needs no derivatives of its own.
_STEP = 1e-4  # pss and K


@kernel
def flat_water(
    dielectric: int, salinity: Array, temperature: Array, incidence: Array
) -> tuple[Array, Array]:
    """Permittivity, and emissivity (V, H). Samples with no salinity are skipped."""
    permittivity = np.full(len(salinity), complex(np.nan, np.nan))
    emissivity = np.full((2, len(salinity)), np.nan)
    for n in range(len(salinity)):
        if math.isfinite(salinity[n]):
            permittivity[n] = numbered_model(dielectric, salinity[n], temperature[n])
            emissivity[0, n], emissivity[1, n] = flat_emissivity(permittivity[n], incidence[n])
    return permittivity, emissivity


@jitable
def permittivity_and_slopes(
    dielectric: int, salinity: float, temperature: float
) -> tuple[complex, complex, complex]:
    """Permittivity, and its derivatives by salinity and by temperature."""
    permittivity = numbered_model(dielectric, salinity, temperature)
    saltier = numbered_model(dielectric, salinity + _STEP, temperature)
    warmer = numbered_model(dielectric, salinity, temperature + _STEP)
    return (
        permittivity,
        (saltier - permittivity) * (1.0 / _STEP),
        (warmer - permittivity) * (1.0 / _STEP),
    )


@jitable
def emissivity_and_gradient(
    permittivity: complex, cos_incidence: float
) -> tuple[tuple[float, float], tuple[complex, complex]]:
    """Emissivity (V, H), and its `emissivity_gradient`."""
    vertical, horizontal = reflectivity(permittivity, cos_incidence)
    return (1.0 - vertical, 1.0 - horizontal), emissivity_gradient(permittivity, cos_incidence)
