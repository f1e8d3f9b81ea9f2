"""One chunk of scans through the stages, in order."""

from collections.abc import Callable, Iterable

import numpy as np
import xarray as xr

from l2proc.arrays import Array
from l2proc.stages import (
    atmosphere,
    derotation,
    glint,
    glint_response,
    interference,
    inversion,
    quality,
    roughness,
    surface,
)
from l2proc.stages.chunk import Chunk
from l2proc.stages.setup import Setup

Stage = Callable[[Chunk, Setup], Chunk]

# What lies between the water and the antenna, at an assumed salinity. The simulator shares these.
MODEL: tuple[Stage, ...] = (
    glint.orient_to_sky,
    surface.model_flat_sea,
    atmosphere.model_atmosphere,
    glint.model_sky_glint,
    glint.model_sun_glint,
    roughness.model_roughness,
)

# Down the ladder from Level-1b to the flat sea.
CORRECT: tuple[Stage, ...] = (
    derotation.derotate,
    derotation.calibrate,
    glint.remove_glint,
    atmosphere.remove_atmosphere,
    roughness.remove_roughness,
)

RETRIEVE: tuple[Stage, ...] = (
    surface.find_sea,
    *MODEL,
    *CORRECT,
    interference.find_interference,
    glint_response.find_glint_response,
    inversion.pose_problem,
    inversion.invert,
    quality.flag,
)


def open_chunk(swath: xr.Dataset, scans: slice, setup: Setup) -> Chunk:
    """Some scans of a swath, with the weather over them."""
    part = swath.isel(scan=scans)
    observed = {str(name): variable.values for name, variable in part.variables.items()}
    return observed | setup.environment.on(part, scans)


def run_stages(stages: Iterable[Stage], chunk: Chunk, setup: Setup) -> Chunk:
    """The chunk with all that the stages add to it."""
    with np.errstate(all="ignore"):  # NaN marks the samples that are skipped
        for stage in stages:
            chunk = chunk | stage(chunk, setup)
    return chunk


def correct_at(salinity: Array, chunk: Chunk, setup: Setup) -> Chunk:
    """A retrieved chunk with its corrections made again for a given salinity."""
    return run_stages((*MODEL, *CORRECT), chunk | {"assumed_salinity": salinity}, setup)
