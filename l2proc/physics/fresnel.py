"""Reflection and emission of a flat surface."""

import numpy as np

from l2proc.arrays import Complex, Real
from l2proc.compiled import jitable
from l2proc.physics._complex import decaying_root, power, reciprocal


@jitable
def reflection_coefficients(permittivity: Complex, cos_incidence: Real) -> tuple[Complex, Complex]:
    """Fresnel's amplitude coefficients (V, H), signed so that V = -H at normal incidence."""
    refracted = decaying_root(permittivity - (1.0 - cos_incidence * cos_incidence))
    scaled = permittivity * cos_incidence
    return (
        (scaled - refracted) * reciprocal(scaled + refracted),
        (cos_incidence - refracted) * reciprocal(cos_incidence + refracted),
    )


@jitable
def reflectivity(permittivity: Complex, cos_incidence: Real) -> tuple[Real, Real]:
    """Reflected share of the power (V, H)."""
    vertical, horizontal = reflection_coefficients(permittivity, cos_incidence)
    return power(vertical), power(horizontal)


@jitable
def flat_emissivity(permittivity: Complex, incidence: Real) -> tuple[Real, Real]:
    """Emissivity (V, H) of a flat surface at an incidence in degrees."""
    vertical, horizontal = reflectivity(permittivity, np.cos(np.radians(incidence)))
    return 1.0 - vertical, 1.0 - horizontal


@jitable
def emissivity_gradient(permittivity: Complex, cos_incidence: Real) -> tuple[Complex, Complex]:
    """Factors g (V, H) such that a small change dε changes the emissivity by Re(g dε)."""
    vertical, horizontal = reflection_coefficients(permittivity, cos_incidence)
    refracted = decaying_root(permittivity - (1.0 - cos_incidence * cos_incidence))
    common = 2.0 * cos_incidence * reciprocal(refracted)
    sum_v = reciprocal(permittivity * cos_incidence + refracted)
    sum_h = reciprocal(cos_incidence + refracted)
    return (
        np.conj(vertical) * common * (permittivity - 2.0 * refracted * refracted) * sum_v * sum_v,
        np.conj(horizontal) * common * sum_h * sum_h,
    )
