"""What short waves do on a level surface, in azimuthal harmonics (Johnson and Zhang 1999).

Harmonic n of the emission needs only harmonic n of the spectrum. Wavenumbers are in units of the
radio wavenumber.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from l2proc.arrays import Array, Real
from l2proc.physics._quadrature import between_kinks

_WAVENUMBER_NODES, _DIRECTION_NODES = 24, 16  # in each piece
_SMOOTH_ABOVE = 3.0  # no wave this short scatters near the horizon


class HarmonicWeights(NamedTuple):
    """A quadrature rule that integrates a weighting function over a spectrum."""

    wavenumber: Array  # (incidence, node)
    weights: Array  # (harmonic 0 and 2, Stokes parameter, incidence, node)

    def integrate(self, curvature: Real, second_harmonic: Real) -> Array:
        """∫∫ W g k dk dφ, shaped (harmonic 0 and 2, Stokes parameter, incidence).

        The arguments are B0 and B2 at `wavenumber`. Harmonic 2 multiplies cos 2φ for V and H, and
        sin 2φ for the others; φ runs anticlockwise from downwind to the radiometer.
        """
        isotropic, second = self.weights
        return np.array([isotropic * curvature, second * second_harmonic]).sum(axis=-1)


def harmonic_weights(
    weighting: Callable[[Array, Array, Array], Array],
    incidence: Array,
    lower_cutoff: float,
    upper_cutoff: float,
) -> HarmonicWeights:
    """The rule for the waves between two cutoffs, at each of a row of incidences below 90°.

    `weighting` is g for an incidence, wavenumber and direction, as `spm.emission_weights` gives it.
    """
    # The integrand peaks where a wave scatters along the horizon, so both integrals break there.
    sine = np.sin(np.radians(incidence))[:, None]
    breaks = np.broadcast_arrays(0.0, 1.0 - sine, 1.0 + sine, _SMOOTH_ABOVE, np.inf)
    edges = np.log(np.clip(np.hstack(breaks), lower_cutoff, upper_cutoff))
    log_wavenumber, log_step = between_kinks(edges, _WAVENUMBER_NODES)
    wavenumber = np.exp(log_wavenumber)

    cosine = (1.0 - sine**2 - wavenumber**2) / np.maximum(2.0 * sine * wavenumber, 1e-12)
    grazing = np.where(np.abs(cosine) < 1.0, np.arccos(np.clip(cosine, -1.0, 1.0)), 0.5 * np.pi)
    edges = np.stack(np.broadcast_arrays(0.0, grazing, np.pi), axis=-1)
    direction, step = between_kinks(edges, _DIRECTION_NODES)

    weights = step * weighting(
        incidence[:, None, None], wavenumber[..., None], np.degrees(direction)
    )
    even, odd = weights[:2], weights[2:]
    isotropic = [*even, *np.zeros_like(odd)]
    second = [*(even * np.cos(2.0 * direction)), *(odd * -np.sin(2.0 * direction))]
    scale = log_step / (np.pi * wavenumber**2)
    return HarmonicWeights(wavenumber, scale * np.sum([isotropic, second], axis=-1))
