"""What passes from stage to stage."""

from typing import TypeAlias

import numpy as np

from l2proc.arrays import Array

# Whole scans of named arrays, shaped (scan, sample) or (polarisation, scan, sample). It is a dict
# because merging into an xarray.Dataset holds the GIL, and would keep a second core waiting.
Chunk: TypeAlias = dict[str, Array]


def in_a_row(*arrays: Array) -> list[Array]:
    """Arrays on (scan, sample, ...) with the first two axes as one, as kernels take them."""
    return [np.require(array, requirements="CW").reshape(-1, *array.shape[2:]) for array in arrays]


def on_swath(values: Array, chunk: Chunk) -> Array:
    """A kernel's result, whose last axis is the samples, back on the chunk's scans."""
    return values.reshape(*values.shape[:-1], *chunk["incidence_angle"].shape)
