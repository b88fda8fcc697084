"""Fields between their cell centres."""

import itertools

import numpy as np

from .box import Array, Box


def interpolate(box: Box, values: Array, points: Array) -> Array:
    """Multilinear interpolation at points, which may lie beyond periodic edges."""
    place = (points - box.lower) / box.spacing - 0.5
    below = np.floor(place).astype(np.int64)
    total = np.zeros((len(points), *values.shape[box.dim :]))
    for corner in itertools.product((0, 1), repeat=box.dim):
        cells = below + corner
        weight = np.prod(1 - np.abs(place - cells), axis=1)
        index = tuple(box.wrap(axis, cells[:, axis]) for axis in reversed(range(box.dim)))
        total += (weight * values[index].T).T
    return total
