"""Sky glint by brute force: the bistatic cross-section summed over a fine grid of directions."""

import numpy as np

from l2proc.physics.geometric_optics import cross_sections

_STEP = 0.5
ZENITH, AZIMUTH = np.meshgrid(np.arange(_STEP / 2, 90, _STEP), np.arange(_STEP / 2, 360, _STEP))
_SOLID_ANGLE = np.sin(np.radians(ZENITH)) * np.radians(_STEP) ** 2


def reflected(sky, permittivity, incidence, slope_variances, wind_azimuth=0.0):
    """V and H for a sky given on (ZENITH, AZIMUTH), azimuths being from the satellite's."""
    vv, hh, vh, hv = cross_sections(
        permittivity, ZENITH, incidence, AZIMUTH, slope_variances, wind_azimuth
    )
    weight = sky * _SOLID_ANGLE / (4 * np.pi * np.cos(np.radians(incidence)))
    return np.array([((vv + vh) * weight).sum(), ((hh + hv) * weight).sum()])
