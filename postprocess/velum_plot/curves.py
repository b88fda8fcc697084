"""Closed polygons: measuring them, and cutting them out of a surface."""

import numpy as np

from .box import Array, Indices

Edge = tuple[int, int]


def closed(values: Array) -> Array:
    return np.concatenate([values, values[:1]])


def arc_length(points: Array) -> Array:
    """The distance along a polygon to each corner, and at last back to the first."""
    sides = np.linalg.norm(np.diff(closed(points), axis=0), axis=1)
    return np.concatenate([[0.0], np.cumsum(sides)])


def evenly_spaced(points: Array, count: int) -> Array:
    """Points at equal distances along a polygon, from its rightmost corner."""
    length = arc_length(points)
    start = length[np.argmax(points[:, 0])]
    wanted = (start + np.arange(count) * length[-1] / count) % length[-1]
    return np.column_stack([np.interp(wanted, length, x) for x in closed(points).T])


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
