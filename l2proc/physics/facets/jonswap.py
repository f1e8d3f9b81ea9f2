"""The JONSWAP spectrum (Hasselmann et al. 1973), and seeded sea surfaces drawn from it."""

from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics.constants import GRAVITY

_FULLY_DEVELOPED = 22000.0  # g fetch / U², beyond which waves grow no more
_PEAK_ENHANCEMENT = 3.3
_FREQUENCIES, _DIRECTIONS = 64, 36


class Waves(NamedTuple):
    """Cosine waves: amplitudes in m, and wavenumbers in rad/m with x downwind."""

    amplitude: Array
    wavenumber_x: Array
    wavenumber_y: Array

    @property
    def slope_variances(self) -> tuple[float, float]:
        """Upwind and crosswind, on an endless surface."""
        energy = 0.5 * self.amplitude**2
        return float(energy @ self.wavenumber_x**2), float(energy @ self.wavenumber_y**2)


class SeaSurface(NamedTuple):
    """Heights in m and slopes at the centres of square facets, shaped (x, y) with x downwind."""

    height: Array
    slope_x: Array
    slope_y: Array


def jonswap(
    angular_frequency: Real, azimuth: Real, wind_speed: float, fetch: float = np.inf
) -> Real:
    """Height variance in m² per rad/s and per radian, at degrees from downwind.

    The fetch is in m. The spreading is the Stereo Wave Observation Project's.
    """
    level, peak = _level_and_peak(wind_speed, fetch)
    ratio = angular_frequency / peak
    width = np.where(ratio < 1.0, 0.07, 0.09)
    enhancement = _PEAK_ENHANCEMENT ** np.exp(-0.5 * ((ratio - 1.0) / width) ** 2)
    spectrum = level * GRAVITY**2 / angular_frequency**5 * np.exp(-1.25 / ratio**4) * enhancement

    focus, angle = np.exp(-0.5 * ratio**4), np.radians(azimuth)
    spreading = 1.0 + (0.5 + 0.82 * focus) * np.cos(2 * angle) + 0.32 * focus * np.cos(4 * angle)
    return spectrum * np.where(np.cos(angle) >= 0.0, spreading / np.pi, 0.0)


def jonswap_waves(wind_speed: float, fetch: float = np.inf, facet_size: float = 1.0) -> Waves:
    """The spectrum as discrete waves, down to a wavelength of two facets. Lengths are in m."""
    highest = np.sqrt(GRAVITY * np.pi / facet_size)
    lowest = 0.5 * min(_level_and_peak(wind_speed, fetch)[1], highest)
    edges = np.geomspace(lowest, highest, _FREQUENCIES + 1)[:, None]
    frequency = np.sqrt(edges[:-1] * edges[1:])
    azimuth = (np.arange(_DIRECTIONS) + 0.5) * 180.0 / _DIRECTIONS - 90.0
    cell = np.diff(edges, axis=0) * np.pi / _DIRECTIONS
    amplitude = np.sqrt(2.0 * jonswap(frequency, azimuth, wind_speed, fetch) * cell)
    wavenumber = frequency**2 / GRAVITY * np.exp(1j * np.radians(azimuth))
    return Waves(amplitude.ravel(), wavenumber.real.ravel(), wavenumber.imag.ravel())


def sea_surface(waves: Waves, facets: int, seed: int, facet_size: float = 1.0) -> SeaSurface:
    """Superpose the waves with random phases, on `facets` by `facets` squares (Chen's eq. 1)."""
    phase = np.random.default_rng(seed).uniform(0.0, 2.0 * np.pi, len(waves.amplitude))
    position = facet_size * np.arange(facets)
    # A plane wave is a product of waves in x and in y, so the sum is a product of matrices.
    along = waves.amplitude * np.exp(1j * (np.outer(position, waves.wavenumber_x) + phase))
    across = np.exp(1j * np.outer(waves.wavenumber_y, position))
    derivatives = (1.0, 1j * waves.wavenumber_x, 1j * waves.wavenumber_y)
    return SeaSurface(*(((along * factor) @ across).real for factor in derivatives))


def _level_and_peak(wind_speed: float, fetch: float) -> tuple[float, float]:
    scaled_fetch = min(GRAVITY * fetch / wind_speed**2, _FULLY_DEVELOPED)
    return 0.076 * scaled_fetch**-0.22, 22.0 * GRAVITY / wind_speed * scaled_fetch**-0.33
