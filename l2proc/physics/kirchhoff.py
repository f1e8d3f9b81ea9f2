"""Bistatic scattering in the Kirchhoff approximation, in polar form (the ATBD's appendix E).

Angles are as in `geometric_optics`, which is this model's limit at short wavelengths. Heights are
Gaussian and nothing is shadowed. The coherent reflection is left out: at L band and 53° it holds
2 % of the power at 3 m/s and none from 4 m/s, but takes over in a calmer sea.
"""

import numpy as np
from scipy.special import ive, j0, j1, jv

from l2proc.arrays import Array, Complex, Real
from l2proc.physics._quadrature import gauss_legendre
from l2proc.physics.constants import L_BAND, radio_wavenumber
from l2proc.physics.geometric_optics import polarisation_kernel, specular_slopes
from l2proc.physics.waves import Spectrum, kudryavtsev

# Lengths below are in units of 1/k0, and wavenumbers in units of k0.
_LOG_STEP = 0.01
_WAVENUMBERS = np.exp(np.arange(np.log(1e-5), np.log(100.0), _LOG_STEP))
_FARTHEST = 400.0  # the taper that ends here blurs the result about as the sun's disc does
_NEGLIGIBLE = 1e-12
_PANEL = 3.0
_NODES_PER_PANEL = 12


def cross_sections(
    permittivity: Complex,
    source_zenith: Real,
    view_zenith: Real,
    relative_azimuth: Real,
    wind_speed: float,
    wind_azimuth: Real | None = None,
    spectrum: Spectrum = kudryavtsev,
    frequency: float = L_BAND,
) -> tuple[Real, Real, Real, Real]:
    """Bistatic σ for (vv, hh, vh, hv), received polarisation first.

    `wind_azimuth` is measured like `relative_azimuth`; without it, σ is the mean over all winds.
    """
    along, across = specular_slopes(source_zenith, view_zenith, relative_azimuth)
    vertical = np.cos(np.radians(source_zenith)) + np.cos(np.radians(view_zenith))
    horizontal = vertical * np.hypot(along, across)
    harmonics = wind_harmonics(horizontal, vertical, wind_speed, spectrum, frequency)
    lobe = harmonics[0]
    if wind_azimuth is not None:
        angle = np.arctan2(across, along) - np.radians(wind_azimuth)
        lobe = sum(term * np.cos(2 * order * angle) for order, term in enumerate(harmonics))
    vv, hh, vh, hv = polarisation_kernel(permittivity, source_zenith, view_zenith, relative_azimuth)
    return lobe * vv, lobe * hh, lobe * vh, lobe * hv


def wind_harmonics(
    horizontal: Real,
    vertical: Real,
    wind_speed: float,
    spectrum: Spectrum = kudryavtsev,
    frequency: float = L_BAND,
) -> Array:
    """σ/|U|² as the factors of cos 0Φ, cos 2Φ ... cos 10Φ, along a new first dimension.

    `horizontal` and `vertical` are the parts of the change in the wave vector, over the radio
    wavenumber. Φ is the angle between the horizontal part and the wind.
    """
    curvatures = spectrum(_WAVENUMBERS * radio_wavenumber(frequency), wind_speed)
    variances = _LOG_STEP * np.array(curvatures) / _WAVENUMBERS**2
    distance, weights = _radial_nodes(variances, float(np.nanmin(vertical)))
    structure, anisotropy = _correlations(variances, distance)

    phase_variance = np.square(vertical)[..., None]
    swing, phase = phase_variance * anisotropy, np.multiply.outer(horizontal, distance)
    coherence = np.exp(np.abs(swing) - phase_variance * structure)  # `ive` removes the swing again
    coherent = np.exp(-phase_variance * variances[0].sum())
    integrals = [np.vecdot(j0(phase), weights * (ive(0, swing) * coherence - coherent))]
    for order in range(1, 6):
        integrand = 2.0 * weights * ive(order, swing) * coherence
        integrals.append(np.vecdot(jv(2 * order, phase), integrand))
    return 0.5 * (horizontal**2 / vertical + vertical) ** 2 * np.array(integrals)


def _radial_nodes(variances: Array, vertical: float) -> tuple[Array, Array]:
    """Nodes, and weights for r dr, as far as the reflected phases stay correlated."""
    trials = np.geomspace(_PANEL, _FARTHEST, 30)
    structure, anisotropy = _correlations(variances, trials)
    correlated = vertical**2 * (structure - np.abs(anisotropy)) < -np.log(_NEGLIGIBLE)
    reach = trials.take(np.count_nonzero(correlated), mode="clip")
    # The shortest waves shape the integrand near zero, so the first panel is split.
    edges = _PANEL * np.concatenate([[0.0, 0.03, 0.1, 0.3], np.arange(1.0, reach / _PANEL + 1.0)])
    distance, weights = map(np.ravel, gauss_legendre(edges[:-1], edges[1:], _NODES_PER_PANEL))
    taper = _NEGLIGIBLE ** ((distance / _FARTHEST) ** 6)
    return distance, weights * distance * taper


def _correlations(variances: Array, distance: Array) -> tuple[Array, Array]:
    """ρ(0) - ρ0(r) and ρ2(r), from the two harmonics of the height variance in each band."""
    phase = np.outer(distance, _WAVENUMBERS)
    zeroth, square = j0(phase), phase * phase
    # The longest waves hold most of the variance, just where the plain forms lose their digits.
    small = phase < 0.01
    loss = np.where(small, square / 4.0 - square * square / 64.0, 1.0 - zeroth)
    second = np.where(small, square / 8.0 - square * square / 96.0, 2 * j1(phase) / phase - zeroth)
    return loss @ variances[0], second @ variances[1]
