"""The polarisation rotation that the antenna's geometry and the ionosphere should cause."""

import numpy as np

from l2proc.arrays import Array
from l2proc.geometry.earth import direction, lat_lon, pierce_point, unit_vector
from l2proc.geometry.polarisation import conical_scan_rotation
from l2proc.geometry.time import to_seconds
from l2proc.physics.faraday import SHELL_HEIGHT_KM, faraday_angle, floury_factor
from l2proc.stages.chunk import Chunk
from l2proc.stages.setup import Setup


def modelled_rotation(chunk: Chunk, setup: Setup) -> tuple[Array, Array]:
    """The geometric and the Faraday angle, in degrees; NaN where an input is missing."""
    lat, lon = chunk["lat"], chunk["lon"]
    up = unit_vector(lat, lon)
    to_satellite = direction(lat, lon, chunk["incidence_angle"], chunk["look_azimuth"] + 180.0)
    return _geometric(chunk, up, to_satellite), _faraday(chunk, setup, up, to_satellite)


def _geometric(chunk: Chunk, up: Array, to_satellite: Array) -> Array:
    if "body_axes" not in chunk:  # a level platform with a centred feed rotates nothing
        return chunk.get("l1b_geometric_angle", np.zeros(up.shape[:-1]))
    # No format says which body axis the antenna spins about: take the one nearest the vertical.
    axes = chunk["body_axes"].reshape(*up.shape, 3)
    rise = np.vecdot(axes, up[..., None, :])
    nearest = np.abs(rise).argmax(axis=-1)[..., None, None]
    spin_axis = np.take_along_axis(axes * np.sign(rise)[..., None], nearest, axis=-2)[..., 0, :]
    return conical_scan_rotation(up, to_satellite, spin_axis, chunk.get("feed_offset", 0.0))


def _faraday(chunk: Chunk, setup: Setup, up: Array, to_satellite: Array) -> Array:
    assert setup.magnetic_field is not None
    shell = pierce_point(up, to_satellite, SHELL_HEIGHT_KM)
    lat, lon = lat_lon(shell)
    local_hour = to_seconds(chunk["time"]) / 3600.0 + lon / 15.0
    tec = setup.environment.tec(lat, lon, chunk["time"])
    return faraday_angle(
        tec * floury_factor(chunk["f107"], lat, local_hour),
        np.vecdot(setup.magnetic_field((lat, lon)), to_satellite),
        np.degrees(np.arccos(np.minimum(np.vecdot(shell, to_satellite), 1.0))),
    )
