"""Land and ice in the antenna's elliptical footprint, found apart from the retrieval's grid."""

from collections.abc import Callable

import numpy as np

from l2proc.arrays import Array
from l2proc.geometry.earth import MEAN_RADIUS_KM, direction, lat_lon, unit_vector
from l2proc.geometry.time import to_seconds
from l2proc.simulation.scene import Scene
from l2proc.stages.chunk import Chunk
from l2proc.tables.land import LandGrid

_SIGMA_KM = np.array([64.0, 36.0]) / np.sqrt(8.0 * np.log(2.0))  # along the look, and across it
_REACH_KM = 120.0
_NEAR_FREEZING = 273.65  # K; no ice lies within a footprint's reach of warmer water

_ALONG, _ACROSS = (nodes.ravel() for nodes in np.mgrid[-3.6:3.7:0.6, -3.0:3.1:1.0])
_INSIDE = np.hypot(_ALONG, _ACROSS) < 3.7
_ALONG, _ACROSS = _ALONG[_INSIDE], _ACROSS[_INSIDE]
_GAIN = np.exp(-0.5 * (_ALONG**2 + _ACROSS**2))


def footprint_shares(chunk: Chunk, scene: Scene, land: LandGrid) -> Chunk:
    """The parts of each footprint that are land, and that are ice."""
    smoothed, coast_distance = land.at(chunk["lat"], chunk["lon"])
    cells = land.cell_land_fraction

    def land_at(seconds: Array, lat: Array, lon: Array) -> Array:
        row = np.minimum((lat + 90.0) / 180.0 * cells.shape[0], cells.shape[0] - 1).astype(int)
        return cells[row, ((lon + 180.0) / 360.0 * cells.shape[1]).astype(int) % cells.shape[1]]

    def ice_at(seconds: Array, lat: Array, lon: Array) -> Array:
        return scene.sea.at(seconds, lat, lon, "sea_ice_fraction")["sea_ice_fraction"]

    coastal = (coast_distance < _REACH_KM) & (smoothed < 1.0)
    land_share = _averaged(land_at, chunk, coastal, np.round(smoothed))
    ice = chunk["sea_ice_fraction"]
    marginal = (chunk["sst"] < _NEAR_FREEZING) & (ice < 1.0) & (land_share < 1.0)
    ice_share = _averaged(ice_at, chunk, marginal, ice) * (1.0 - land_share)
    return {"land_share": land_share, "ice_share": ice_share}


def _averaged(
    field: Callable[[Array, Array, Array], Array], chunk: Chunk, where: Array, elsewhere: Array
) -> Array:
    average = elsewhere.copy()
    if where.any():
        lat, lon, azimuth = (chunk[name][where, None] for name in ("lat", "lon", "look_azimuth"))
        along, across = (direction(lat, lon, 90.0, azimuth + turn) for turn in (0.0, 90.0))
        offset = _SIGMA_KM[0] * _ALONG[:, None] * along + _SIGMA_KM[1] * _ACROSS[:, None] * across
        nodes = lat_lon(unit_vector(lat, lon) + offset / MEAN_RADIUS_KM)
        seconds = np.broadcast_to(to_seconds(chunk["time"][where, None]), nodes[0].shape)
        average[where] = (field(seconds, *nodes) * _GAIN).sum(axis=-1) / _GAIN.sum()
    return np.minimum(average, 1.0)
