"""The radiometer's noise: as the job or the file declares it, and as the data show it."""

import logging

import numpy as np
import xarray as xr

from l2proc.arrays import Array

log = logging.getLogger(__name__)

SPECIFIED_NEDT = 0.3  # K, the mission's requirement

_QUIETEST = 0.01  # K; keeps a noise-free scene from having infinite weight
_FEWEST_DIFFERENCES = 60
_SAMPLES_SURVEYED = 60_000
_BRIGHTEST_SEA = 250.0  # K in V + H, which no rotation changes; land and ice are far above
_TOLERATED_RATIO = 1.5
_MAD_TO_SIGMA = 1.4826


def estimate_nedt(swath: xr.Dataset) -> float | None:
    """Noise from second differences along the scans over sea, or None if there are too few."""
    step = max(1, swath["tb_v"].size // _SAMPLES_SURVEYED)
    vertical, horizontal = (swath[name].values[::step] for name in ("tb_v", "tb_h"))
    sea = (vertical + horizontal < _BRIGHTEST_SEA) & (swath["look"].values[::step] >= 0)
    # Land and ice add to V and H as 3 to 4. This mix cancels them, and has the noise of either.
    differences = np.diff(np.where(sea, 0.8 * vertical - 0.6 * horizontal, np.nan), n=2)
    differences = differences[np.isfinite(differences)]
    if differences.size < _FEWEST_DIFFERENCES:
        return None
    return max(float(_MAD_TO_SIGMA * np.median(np.abs(differences)) / np.sqrt(6.0)), _QUIETEST)


def choose_nedt(swath: xr.Dataset, from_job: float | None, estimate: float | None) -> Array:
    """Each sample's NEDT: the job's, else the file's, else the estimate."""
    source, shape = swath.attrs.get("source", "The swath"), swath["tb_v"].shape
    if from_job is not None:
        declared, origin = np.full(shape, from_job), "input.nedt"
    else:
        declared = swath["nedt"].values if "nedt" in swath else np.full(shape, np.nan)
        origin = "the file's NEDT"
    usable = declared > 0.0
    if not usable.any():
        if estimate is None:
            log.warning(
                "%s: declares no NEDT and has too little sea to estimate it, so %g K is assumed. "
                "Set input.nedt.",
                *(source, SPECIFIED_NEDT),
            )
        else:
            log.info("%s: declares no NEDT. Its data show %.2f K.", source, estimate)
        return np.full(shape, estimate or SPECIFIED_NEDT)

    typical = float(declared.mean(where=usable))
    if estimate and max(estimate / typical, typical / estimate) > _TOLERATED_RATIO:
        hint = "It may be that of five samples together. " if estimate > typical else ""
        log.warning(
            "%s: %s is %.2f K, but neighbouring samples show %.2f K, so the uncertainties may be "
            "wrong. %sSet input.nedt to the noise of one sample.",
            *(source, origin, typical, estimate, hint),
        )
    return np.where(usable, declared, typical)
