"""The small-perturbation method to second order (Yueh et al. 1994; the ATBD's appendix D).

Wavenumbers are in units of the radio wavenumber, so nothing here depends on frequency except
through the permittivity. Polarisations are h = z × k and v = h × k, and azimuths run anticlockwise.
"""

import numpy as np

from l2proc.arrays import Array, Complex, Real
from l2proc.physics._complex import power
from l2proc.physics.fresnel import reflection_coefficients


def first_order_amplitudes(
    permittivity: Complex, incidence: Real, scattering_angle: Real, azimuth: Real
) -> tuple[Complex, Complex, Complex, Complex]:
    """Bragg amplitudes α for (vv, hh, vh, hv), received polarisation first.

    `azimuth` is the turn in the direction of travel: 0° forwards and 180° in backscatter. The cross
    section is 16π k⁴ |α cos(incidence) cos(scattering_angle)|² W, at the Bragg wave's W.
    """
    sines = np.sin(np.radians(incidence)), np.sin(np.radians(scattering_angle))
    return _first_order(permittivity, *sines, np.exp(1j * np.radians(azimuth)))


def emission_weights(
    permittivity: Complex, incidence: Real, wavenumber: Real, direction: Real
) -> Array:
    """The functions g/k0² for (V, H, third, fourth): emissivity falls by ∫∫ W g k dk dφ.

    `direction` is that of the water wave, from the azimuth towards the radiometer.
    """
    sine, cosine = np.sin(np.radians(incidence)), np.cos(np.radians(incidence))
    flat_v, flat_h = map(np.conj, reflection_coefficients(permittivity, cosine))
    vv, hh, hv = _second_order(permittivity, sine, *_coupled_wave(sine, wavenumber, direction))
    coherent = [
        (flat_v * vv).real,
        (flat_h * hh).real,
        ((flat_h - flat_v) * hv).real,
        ((flat_h + flat_v) * hv).imag,
    ]
    incoherent, _ = bragg_weights(permittivity, incidence, wavenumber, direction)
    return 2.0 * np.array(coherent) + incoherent


def bragg_weights(
    permittivity: Complex, incidence: Real, wavenumber: Real, direction: Real
) -> tuple[Array, Array]:
    """The incoherent part of `emission_weights`, and the zenith angle of the sky it scatters."""
    sine, cosine = np.sin(np.radians(incidence)), np.cos(np.radians(incidence))
    transverse, turn = _coupled_wave(sine, wavenumber, direction)
    vv, hh, vh, hv = _first_order(permittivity, transverse, sine, np.conj(turn))
    correlation = 2.0 * (vh * np.conj(hh) + vv * np.conj(hv))
    stokes = [power(vv) + power(vh), power(hh) + power(hv), correlation.real, correlation.imag]
    cos_source = np.sqrt(np.maximum(1.0 - transverse**2, 0.0))  # zero if the wave is evanescent
    return 4.0 * cosine * cos_source * np.array(stokes), np.degrees(np.arccos(cos_source))


def _coupled_wave(sine: Real, wavenumber: Real, direction: Real) -> tuple[Real, Complex]:
    """Transverse wavenumber and exp(i azimuth) of the radio wave that a water wave couples in."""
    coupled = sine + wavenumber * np.exp(1j * np.radians(direction))
    return np.abs(coupled), np.exp(1j * np.angle(coupled))


def _vertical(permittivity: Complex, transverse: Real) -> tuple[Complex, Complex]:
    """Vertical wavenumbers in the air and in the water."""
    return np.sqrt(1.0 - transverse**2 + 0j), np.sqrt(permittivity - transverse**2 + 0j)


def _first_order(
    permittivity: Complex, incident: Real, scattered: Real, turn: Complex
) -> tuple[Complex, Complex, Complex, Complex]:
    """D4 to D7 less their factor 2 k_zi, for transverse wavenumbers and exp(i azimuth)."""
    air_in, water_in = _vertical(permittivity, incident)
    air_out, water_out = _vertical(permittivity, scattered)
    contrast = permittivity - 1.0
    h_in, v_in = contrast / (air_in + water_in), contrast / (permittivity * air_in + water_in)
    h_out, v_out = 1.0 / (air_out + water_out), 1.0 / (permittivity * air_out + water_out)
    return (
        v_out * v_in * (permittivity * incident * scattered - water_in * water_out * turn.real),
        h_out * h_in * turn.real,
        v_out * h_in * water_out * turn.imag,
        h_out * v_in * water_in * turn.imag,
    )


def _second_order(
    permittivity: Complex, incident: Real, between: Real, turn: Complex
) -> tuple[Complex, Complex, Complex]:
    """D9 to D12: corrections (vv, hh, hv) to the mirror reflection, through one wave `between`."""
    air_in, water_in = _vertical(permittivity, incident)
    air, water = _vertical(permittivity, between)
    contrast = permittivity - 1.0
    h_in, v_in = 1.0 / (air_in + water_in), 1.0 / (permittivity * air_in + water_in)
    coupling = 1.0 / (between**2 + air * water)
    jump = contrast / (air + water)
    along, across = between * turn.real, between * turn.imag

    vv = (
        jump * coupling * (incident * between) ** 2
        + water_in * (1.0 - 2.0 * incident * along * coupling)
        - water_in**2 / permittivity * jump * (1.0 - along**2 * coupling)
    )
    hh = water_in - jump * coupling * (air * water + along**2)
    hv = across * coupling * (water_in * jump * along - permittivity * incident)
    common = 2.0 * air_in * contrast
    return -common * permittivity * v_in**2 * vv, common * h_in**2 * hh, common * h_in * v_in * hv
