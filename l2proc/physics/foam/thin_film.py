"""Scattering by thin-film bubbles (Aragón and Elwenspoek 1982; Zhang, Yang and Kong, appendix A).

The amplitudes are of first order in the film's thickness. Their forward value, which the paper
calls the extinction (A32), therefore holds only the absorption, and the scattering adds to it.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import spherical_jn

from l2proc.arrays import Array, Complex, Real
from l2proc.physics._complex import power
from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.constants import radio_wavenumber

_NODES = 64


class ThinFilmBubbles(NamedTuple):
    """Bubbles of one size, in air. The defaults are the paper's."""

    radius: float = 4.3e-3  # m, inside the film
    film: float = 0.13e-3  # m
    volume_fraction: float = 0.01

    @property
    def concentration(self) -> float:
        """Bubbles per m³."""
        return self.volume_fraction / (4.0 / 3.0 * np.pi * (self.radius + self.film) ** 3)


def amplitudes(
    water: complex, bubbles: ThinFilmBubbles, frequency: float, cos_scattering: Real
) -> tuple[Complex, Complex]:
    """One bubble's scattering amplitudes in m: across the plane of scattering, and in it."""
    wavenumber = radio_wavenumber(frequency)
    phase = wavenumber * bubbles.radius * np.sqrt(np.maximum(2.0 - 2.0 * cos_scattering, 1e-20))
    j0, j1 = spherical_jn(0, phase), spherical_jn(1, phase) / phase
    strength = (wavenumber * bubbles.radius) ** 2 * bubbles.film * (water - 1.0)
    # The field normal to the film is weaker inside it by this share.
    screened = (water - 1.0) / water
    normal_field = j1 * cos_scattering + 0.5 * (1.0 + cos_scattering) * (j0 - 3.0 * j1)
    return strength * (j0 - screened * j1), strength * (
        j0 * cos_scattering - screened * normal_field
    )


def absorption_coefficient(water: complex, bubbles: ThinFilmBubbles, frequency: float) -> float:
    """Per metre (A32)."""
    forward, _ = amplitudes(water, bubbles, frequency, 1.0)
    return float(bubbles.concentration * 4.0 * np.pi / radio_wavenumber(frequency) * forward.imag)


def scattering_coefficient(water: complex, bubbles: ThinFilmBubbles, frequency: float) -> float:
    """Per metre (A33)."""
    cosine, step = gauss_legendre(-1.0, 1.0, _NODES)
    across, within = amplitudes(water, bubbles, frequency, cosine)
    return float(bubbles.concentration * np.pi * step @ (power(across) + power(within)))


def phase_matrix(
    water: complex,
    bubbles: ThinFilmBubbles,
    frequency: float,
    scattered: Real,
    incident: Real,
    azimuth: Real,
) -> Array:
    """Per metre and steradian, shaped (scattered Stokes parameter, incident one, ...) (A31).

    `scattered` and `incident` are the zenith angles of travel, and `azimuth` turns anticlockwise
    from the incident to the scattered. Polarisations are h = z × k and v = h × k.
    """
    scattered, incident, azimuth = np.radians(np.broadcast_arrays(scattered, incident, azimuth))
    sin_out, cos_out = np.sin(scattered), np.cos(scattered)
    sin_in, cos_in = np.sin(incident), np.cos(incident)
    sin_turn, cos_turn = np.sin(azimuth), np.cos(azimuth)
    cos_scattering = cos_in * cos_out + sin_in * sin_out * cos_turn
    across, within = amplitudes(water, bubbles, frequency, cos_scattering)

    # The angles from each ray's v to the plane of scattering. Their difference stays defined in
    # forward scattering, and their sum in backscatter, if we take both from the first.
    first = np.arctan2(sin_out * sin_turn, sin_out * cos_in * cos_turn - cos_out * sin_in)
    a, b = np.cos(first), np.sin(first)
    c = a * cos_turn + b * cos_in * sin_turn
    d = b * (cos_in * cos_out * cos_turn + sin_in * sin_out) - a * cos_out * sin_turn
    vv, vh = within * c * a + across * d * b, within * c * b - across * d * a
    hv, hh = within * d * a - across * c * b, within * d * b + across * c * a
    return bubbles.concentration * _stokes_matrix(vv, vh, hv, hh)


def _stokes_matrix(vv: Complex, vh: Complex, hv: Complex, hh: Complex) -> Array:
    """What an amplitude matrix does to a Stokes vector (A30)."""
    into_v, into_h = vv * np.conj(vh), hv * np.conj(hh)
    from_v, from_h = 2.0 * vv * np.conj(hv), 2.0 * vh * np.conj(hh)
    like, crossed = vv * np.conj(hh), vh * np.conj(hv)
    return np.array(
        [
            [power(vv), power(vh), into_v.real, -into_v.imag],
            [power(hv), power(hh), into_h.real, -into_h.imag],
            [from_v.real, from_h.real, (like + crossed).real, -(like - crossed).imag],
            [from_v.imag, from_h.imag, (like + crossed).imag, (like - crossed).real],
        ]
    )
