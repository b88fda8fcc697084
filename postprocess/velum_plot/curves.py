"""Closed polygons: measuring them, and cutting them out of a surface."""

import numpy as np

from .box import Array, Bounds, Indices

Edge = tuple[int, int]


def closed(values: Array) -> Array:
    return np.concatenate([values, values[:1]])


def arc_length(points: Array) -> Array:
    """The distance along a polygon to each corner, and at last back to the first."""
    sides = np.linalg.norm(np.diff(closed(points), axis=0), axis=1)
    return np.concatenate([[0.0], np.cumsum(sides)])


def from_the_right(points: Array, values: Array) -> tuple[Array, Array]:
    """The fraction of a polygon's length, from 0 to 1, and the values at its corners there.

    It starts to the right of the polygon's middle, so that a symmetric shape gives a symmetric
    picture.
    """
    length = arc_length(points)
    x, y = closed(points - Bounds.around(points).centre).T
    sides = np.flatnonzero((y[:-1] > 0) != (y[1:] > 0))
    side = sides[np.argmax(x[sides])] if len(sides) else 0
    part = y[side] / (y[side] - y[side + 1]) if len(sides) else 0
    start = length[side] + part * (length[side + 1] - length[side])
    first = (1 - part) * values[side] + part * closed(values)[side + 1]
    later = np.concatenate([length[side + 1 : -1], length[: side + 1] + length[-1]])
    fractions = np.concatenate([[0], (later - start) / length[-1], [1]])
    return fractions, np.concatenate([[first], np.roll(values, -side - 1, axis=0), [first]])


def evenly_spaced(points: Array, count: int) -> Array:
    """Points at equal distances along a polygon."""
    fractions, corners = from_the_right(points, points)
    return np.column_stack([np.interp(np.arange(count) / count, fractions, x) for x in corners.T])


def section(points: Array, triangles: Indices, axis: int, position: float) -> list[Array]:
    """The polygons in which a plane cuts a closed, oriented surface."""
    height = points[:, axis] - position
    above = height[triangles] > 0
    cut = above.any(axis=1) & ~above.all(axis=1)

    # Going round a cut triangle, one edge rises through the plane and one falls. The falling
    # edge is the rising edge of the next triangle.
    following: dict[Edge, Edge] = {}
    for a, b, c in triangles[cut].tolist():
        edges = ((a, b), (b, c), (c, a))
        rising = next((p, q) for p, q in edges if height[p] <= 0 < height[q])
        following[rising] = next((q, p) for p, q in edges if height[q] <= 0 < height[p])

    polygons = []
    while following:
        chain = [next(iter(following))]
        while chain[-1] in following:
            chain.append(following.pop(chain[-1]))
        low, high = np.array(chain[:-1]).T
        fraction = height[low] / (height[low] - height[high])
        polygons.append(points[low] + fraction[:, None] * (points[high] - points[low]))
    return [polygon for polygon in polygons if np.ptp(polygon, axis=0).any()]
