"""Finding radio interference and faulty scans, as departures from neighbouring samples."""

import numpy as np

from l2proc.arrays import Array
from l2proc.job.screening import Screening
from l2proc.kernels.outliers import find_outliers
from l2proc.stages.chunk import Chunk
from l2proc.stages.setup import Setup

TRACE = 0.001  # share of land or ice in a footprint that adds about 0.15 K

_SIGMAS = 4.5  # noise alone passes this in 7 samples of a million
_WINDOW = 1 / 34  # of a scan, on each side of a sample: 160 km
_NEIGHBOUR_SCANS = 4
_COLUMNS_SURVEYED = 128
_FEWEST_JUDGED = 10


def find_interference(chunk: Chunk, setup: Setup) -> Chunk:
    """Spikes along the scan in V, H or the third Stokes parameter, and a large fourth one.

    V and H are judged at the flat sea, where the weather's signal is gone, and only in open water.
    """
    limits = setup.job.screening
    mixed = (chunk["land_fraction"] > TRACE) | (chunk.get("sea_ice_fraction", 0.0) > TRACE)
    anomaly = np.where(mixed, np.nan, chunk["tb_flat"] - chunk["tb_model"])
    noise = np.maximum(chunk["nedt"], setup.scatter)
    limit = np.maximum(limits.rfi_spike, _SIGMAS * noise)
    correlation_limit = _SIGMAS * np.sqrt(2.0) * noise
    reach = max(round(_WINDOW * noise.shape[1]), 4)

    rfi = find_outliers(anomaly[0], limit, reach) | find_outliers(anomaly[1], limit, reach)
    if "tb_3" in chunk:
        third = np.where(np.isnan(anomaly[0]), np.nan, chunk["tb_3"])
        rfi |= find_outliers(third, np.maximum(limit, correlation_limit), reach)
    if "tb_4" in chunk:
        rfi |= np.abs(chunk["tb_4"]) > np.maximum(limits.rfi_fourth_stokes, correlation_limit)
    surveyed = anomaly[..., :: max(1, noise.shape[1] // _COLUMNS_SURVEYED)]
    return {"rfi": rfi, "survey": np.moveaxis(surveyed, 0, -1)}


def find_bad_scans(survey: Array, scatter: float, limits: Screening) -> Array:
    """The scans in which most samples stand apart from those of the scans before and after.

    `survey` is that of `find_interference`, for the whole swath: this check reaches across chunks.
    """
    bad = np.zeros(len(survey), bool)
    for along_track in np.ascontiguousarray(survey.T, dtype=float):
        limit = np.full(along_track.shape, max(limits.scan_offset, 2.0 * scatter))
        apart = find_outliers(along_track, limit, _NEIGHBOUR_SCANS).sum(axis=0)
        judged = np.isfinite(along_track).sum(axis=0)
        bad |= (judged >= _FEWEST_JUDGED) & (2 * apart > judged)
    return bad
