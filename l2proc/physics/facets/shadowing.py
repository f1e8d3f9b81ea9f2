"""Shadowing by waves with Gaussian slopes (Smith 1967)."""

import numpy as np
from scipy.special import erfc

from l2proc.arrays import Real


def smith_shadowing(
    source_zenith: Real, view_zenith: Real, relative_azimuth: Real, slope_variance: Real
) -> Real:
    """The chance that no other wave hides a facet from the source or from the observer.

    `slope_variance` is along one axis. In backscatter the higher ray is clear if the lower one is,
    and on opposite sides both can be blocked; sin(azimuth/2) passes from one case to the other.
    """
    source, view = (_hidden(zenith, slope_variance) for zenith in (source_zenith, view_zenith))
    independence = np.abs(np.sin(0.5 * np.radians(relative_azimuth)))
    return 1.0 / (1.0 + np.maximum(source, view) + independence * np.minimum(source, view))


def _hidden(zenith: Real, slope_variance: Real) -> Real:
    """Smith's Λ: the area that is hidden, for each unit that is not."""
    steepness = np.tan(np.radians(90.0 - zenith)) / np.sqrt(2.0 * slope_variance)
    steepness = np.maximum(steepness, 1e-12)
    return 0.5 * (np.exp(-(steepness**2)) / (np.sqrt(np.pi) * steepness) - erfc(steepness))
