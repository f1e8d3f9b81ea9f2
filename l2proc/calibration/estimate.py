"""From any number of departures to a smooth curve of offsets around the scan."""

import logging

import numpy as np

from l2proc.arrays import Array
from l2proc.calibration.departures import Departures
from l2proc.errors import InputError
from l2proc.job import Job
from l2proc.tables.calibration import Calibration, forward_models

log = logging.getLogger(__name__)

FEWEST_SAMPLES = 2000  # at 0.67 K each, fewer cannot give even a mean to 0.03 K with confidence

_SECTORS = 180
_SECTOR_DEGREES = 360.0 / _SECTORS
_STEP = 0.01  # K
_KELVIN = np.linspace(-15.0, 15.0, round(30.0 / _STEP) + 1)
_TUKEY_WIDTH = 4.685  # sigmas; 95 % efficient for normal noise, and blind to anything beyond
_MAD_TO_SIGMA = 1.4826
_PRICE_OF_A_PARAMETER = 4.0  # in χ²; twice Akaike's, since neighbouring sectors share the weather
_WIDEST_QUIET_GAP = 30.0  # degrees


class Tally:
    """Histograms of departures by polarisation and sector of the scan. Its size is fixed."""

    def __init__(self) -> None:
        self.counts = np.zeros((2, _SECTORS, len(_KELVIN)))

    @property
    def samples(self) -> int:
        return round(self.counts[0].sum())

    def add(self, departures: Departures) -> None:
        """Count more samples. Those with no scan angle count equally in every sector."""
        places = np.rint((departures.kelvin - _KELVIN[0]) / _STEP).astype(int)
        plausible = ((places >= 0) & (places < len(_KELVIN))).all(axis=0)
        angle = departures.scan_angle[plausible]
        known = np.isfinite(angle)
        sectors = np.rint(angle[known] / _SECTOR_DEGREES).astype(int) % _SECTORS
        for counts, place in zip(self.counts, places[:, plausible], strict=True):
            np.add.at(counts, (sectors, place[known]), 1.0)
            counts += np.bincount(place[~known], minlength=len(_KELVIN)) / _SECTORS


def estimate_calibration(tally: Tally, job: Job) -> Calibration:
    """Robust offsets, as smooth around the scan as the data allow. Raises InputError if too few."""
    if tally.samples < FEWEST_SAMPLES:
        raise InputError(
            f"Only {tally.samples:,} clean open-ocean samples have a reference salinity, and a "
            f"calibration needs {FEWEST_SAMPLES:,}. Give input.l1b more granules, and check that "
            "ancillary.salinity covers them."
        )
    angles = _SECTOR_DEGREES * np.arange(_SECTORS)
    seen = angles[tally.counts[0].any(axis=1)]
    if (gap := np.diff(seen, append=seen[0] + 360.0).max()) > _WIDEST_QUIET_GAP:
        log.warning("No clean sample lies in %.0f° of the scan. Offsets there are a guess.", gap)
    offsets = np.stack([_robust_curve(counts) for counts in tally.counts])
    return Calibration(angles, offsets, forward_models(job))


def _robust_curve(counts: Array) -> Array:
    """Tukey's biweight, starting from each sector's median."""
    curve = _KELVIN[_median_place(counts)]
    for _ in range(6):
        residual = _KELVIN - curve[:, None]
        spread = np.bincount(np.rint(np.abs(residual) / _STEP).astype(int).ravel(), counts.ravel())
        sigma = _MAD_TO_SIGMA * _STEP * max(int(_median_place(spread)), 1)
        weights = counts * np.maximum(1.0 - (residual / (_TUKEY_WIDTH * sigma)) ** 2, 0.0) ** 2
        total = weights.sum(axis=1)
        curve = _smoothed(weights @ _KELVIN / np.maximum(total, 1e-12), total / sigma**2)
    return curve


def _median_place(counts: Array) -> Array:
    cumulative = counts.cumsum(axis=-1)
    return (cumulative < 0.5 * cumulative[..., -1:]).sum(axis=-1)


def _smoothed(means: Array, precisions: Array) -> Array:
    """Whittaker's smoother on a circle, with the stiffness that best predicts new data."""
    step = np.roll(np.eye(_SECTORS), 1, axis=1) - np.eye(_SECTORS)
    bend = np.linalg.matrix_power(step, 3)
    # The slight tension on the slope keeps the curve from swinging out across a gap.
    roughness = bend.T @ bend + 1e-7 * step.T @ step

    def fit(stiffness: float) -> tuple[float, Array]:
        weights = np.diag(precisions / precisions.mean())
        smoother = np.linalg.solve(weights + stiffness * roughness, weights)
        curve = smoother @ means
        return precisions @ (means - curve) ** 2 + _PRICE_OF_A_PARAMETER * np.trace(smoother), curve

    return min(map(fit, np.logspace(-1.0, 11.0, 25)), key=lambda scored: scored[0])[1]
