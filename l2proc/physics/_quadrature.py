"""Gaussian quadrature between limits that may be arrays. The nodes run along a new last axis."""

import functools

import numpy as np
from numpy.polynomial.legendre import leggauss

from l2proc.arrays import Array, Real

_standard_rule = functools.cache(leggauss)


def gauss_legendre(start: Real, stop: Real, count: int) -> tuple[Array, Array]:
    """Nodes and weights."""
    nodes, weights = _standard_rule(count)
    start, stop = np.expand_dims(start, -1), np.expand_dims(stop, -1)
    half = 0.5 * (stop - start)
    return start + half * (1.0 + nodes), half * weights


def between_kinks(edges: Array, count: int) -> tuple[Array, Array]:
    """Nodes and weights for a function with square-root kinks at the `edges` on the last axis.

    Each piece has `count` nodes, crowded towards its ends.
    """
    angle, weights = gauss_legendre(0.0, np.pi, count)
    start, half = edges[..., :-1, None], 0.5 * np.diff(edges)[..., None]
    shape = (*edges.shape[:-1], -1)
    nodes = start + half * (1.0 - np.cos(angle))
    return nodes.reshape(shape), (half * np.sin(angle) * weights).reshape(shape)
