"""Bragg scattering by the ripples on a tilted facet (Bass and Fuks 1979; Chen's eq. A2).

Angles are as in `geometric_optics`. Slopes are towards the observer (x) and towards a relative
azimuth of 90° (y).
"""

import numpy as np

from l2proc.arrays import Complex, Real
from l2proc.physics._complex import decaying_root, power

_Vector = tuple[Real, Real, Real]


def facet_kernel(
    permittivity: Complex,
    source_zenith: Real,
    view_zenith: Real,
    relative_azimuth: Real,
    slopes: tuple[Real, Real],
) -> tuple[Real, Real, Real, Real]:
    """|F|² for (vv, hh, vh, hv), received polarisation first; zero for a facet that faces away."""
    source, sent_v, sent_h = _ray(source_zenith, relative_azimuth)
    view, received_v, received_h = _ray(view_zenith, 0.0)
    normal = _normal(slopes)
    lit, lit_excess, lit_sum, lit_scale = _local_factors(permittivity, _dot(normal, source))
    seen, seen_excess, seen_sum, seen_scale = _local_factors(permittivity, _dot(normal, view))

    # Equation A2, gathered by the dot products that the paper calls A, B, C and D.
    of_a = -lit_sum * seen_sum
    of_b = 1.0 - permittivity - lit_excess * seen_excess * _dot(source, view)
    of_c, of_d = seen_excess * lit_sum, lit_excess * seen_sum
    scale = power(permittivity - 1.0) * lit_scale * seen_scale * ((lit > 0.0) & (seen > 0.0))

    def strength(received: _Vector, sent: _Vector) -> Real:
        sent_up, received_up = _dot(normal, sent), _dot(normal, received)
        return scale * power(
            of_a * _dot(sent, received)
            + of_b * (sent_up * received_up)
            + of_c * (_dot(view, sent) * received_up)
            + of_d * (sent_up * _dot(source, received))
        )

    return (
        strength(received_v, sent_v),
        strength(received_h, sent_h),
        strength(received_v, sent_h),
        strength(received_h, sent_v),
    )


def bragg_wave(
    source_zenith: Real, view_zenith: Real, relative_azimuth: Real, slopes: tuple[Real, Real]
) -> tuple[Real, Real]:
    """The resonant ripple on a facet: its wavenumber over the radio wave's, and its azimuth."""
    source, view = _ray(source_zenith, relative_azimuth)[0], _ray(view_zenith, 0.0)[0]
    turn = (source[0] + view[0], source[1] + view[1], source[2] + view[2])
    normal = _normal(slopes)
    outward = _dot(normal, turn)
    x, y, z = (whole - outward * up for whole, up in zip(turn, normal, strict=True))
    return np.sqrt(x * x + y * y + z * z), np.degrees(np.arctan2(y, x))


def _local_factors(permittivity: Complex, cosine: Real) -> tuple[Real, Complex, Complex, Real]:
    """In the paper's terms: a, b - a, 1 + a(b - a), and |a/(b + aε)|²."""
    refracted = decaying_root(permittivity - 1.0 + cosine * cosine)
    excess = refracted - cosine
    scale = cosine * cosine / power(refracted + cosine * permittivity)
    return cosine, excess, 1.0 + cosine * excess, scale


def _ray(zenith: Real, azimuth: Real) -> tuple[_Vector, _Vector, _Vector]:
    """The unit vector away from the surface, and its V and H axes."""
    sin, cos = np.sin(np.radians(zenith)), np.cos(np.radians(zenith))
    x, y = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    return (sin * x, sin * y, cos), (cos * x, cos * y, -sin), (-y, x, 0.0)


def _normal(slopes: tuple[Real, Real]) -> _Vector:
    up = 1.0 / np.sqrt(1.0 + slopes[0] ** 2 + slopes[1] ** 2)
    return -slopes[0] * up, -slopes[1] * up, up


def _dot(a: _Vector, b: _Vector) -> Real:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
