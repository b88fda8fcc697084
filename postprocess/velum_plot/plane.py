"""What a flat picture shows: a 2D snapshot, or a slice through a 3D one."""

import math
from functools import cached_property

import numpy as np

from .box import AXES, Array, Bounds, Box
from .curves import section
from .errors import PlotError
from .snapshot import Snapshot
from .tubes import Tubes, gather

# Beyond the widest tube of the default settings.
MARGIN_CELLS = 12


class Plane:
    """In 3D, the slice across the axis `normal` at `position`.

    It is across z by default, and passes through the middle of the first membrane, or else of
    the box. Arrays are indexed [up, right]; vectors keep all their components.
    """

    def __init__(
        self, snapshot: Snapshot, normal: str | None = None, position: float | None = None
    ) -> None:
        whole = snapshot.box
        if whole.dim == 2 and (normal or position is not None):
            raise PlotError(f"{snapshot.path} is 2D, and cannot be sliced")
        if normal not in (None, *AXES):
            raise PlotError(f"a slice is across x, y or z, not {normal}")
        self.snapshot = snapshot
        self.normal = AXES.index(normal or "z")
        self.axes = [axis for axis in range(3) if axis != self.normal]
        self.position = None if whole.dim == 2 else _position(snapshot, self.normal, position)
        self.box = Box(
            whole.lower[self.axes], whole.upper[self.axes], whole.spacing, whole.periodic[self.axes]
        )

    @property
    def caption(self) -> str:
        time = f"t = {self.snapshot.time:.6g}"
        if self.position is None:
            return time
        return f"{time}, {AXES[self.normal]} = {self.position:.6g}"

    def _layers(self) -> list[tuple[tuple[int, int] | None, float]]:
        """The layers of cells on either side, with their weights in linear interpolation."""
        if self.position is None:
            return [(None, 1.0)]
        box = self.snapshot.box
        place = round(float(self.position - box.lower[self.normal]) / box.spacing - 0.5, 9)
        below = math.floor(place)
        indices = box.wrap(self.normal, np.array([below, below + 1])).tolist()
        pairs = zip(indices, (below + 1 - place, place - below), strict=True)
        return [((self.normal, index), weight) for index, weight in pairs if weight > 0]

    def field(self, name: str) -> Array:
        """Force, velocity or pressure."""
        parts = [weight * self.snapshot.field(name, layer) for layer, weight in self._layers()]
        return np.asarray(np.sum(parts, axis=0))

    @cached_property
    def tubes(self) -> Tubes:
        return gather(self.snapshot, self._layers())

    def outlines(self, membrane: int | None = None) -> list[Array]:
        """The polygons in which the membranes, or one of them, meet the plane; not wrapped."""
        chosen = self.snapshot.chosen(membrane).values()
        if self.position is None:
            return [each.points for each in chosen]
        box, polygons = self.snapshot.box, []
        for each in chosen:
            assert each.triangles is not None
            position, period = self.position, box.size[self.normal]
            turns = [0.0]
            if box.periodic[self.normal]:
                heights = (each.points[:, self.normal] - position) / period
                turns = np.arange(np.ceil(heights.min()), heights.max()).tolist()
            for turn in turns:
                cut = section(each.points, each.triangles, self.normal, position + turn * period)
                polygons += [polygon[:, self.axes] for polygon in cut]
        return polygons

    def close_up(self, membrane: int | None = None) -> Bounds:
        """A view of the membranes, or of one, with their tubes; of the box if there is none."""
        chosen = self.snapshot.chosen(membrane).values()
        if not chosen:
            return self.box
        points = [self.box.brought_home(each.points[:, self.axes]) for each in chosen]
        size = max(Bounds.around(shape).size.max() for shape in points)
        margin = max(MARGIN_CELLS * self.box.spacing, size / 8)
        return self.box.fit(Bounds.around(np.concatenate(points)).widened(margin))

    def crop(self, values: Array, view: Bounds) -> tuple[Array, Array, Array]:
        """The centres and values of the cells that cover a view, repeated if it is periodic."""
        box = self.box
        first = np.floor((view.lower - box.lower) / box.spacing - 0.5).astype(np.int64)
        last = np.ceil((view.upper - box.lower) / box.spacing - 0.5).astype(np.int64)
        first = np.where(box.periodic, first, first.clip(0, box.cells - 2))
        last = np.where(box.periodic, last, last.clip(1, box.cells - 1))
        i, j = (np.arange(first[axis], last[axis] + 1) for axis in range(2))
        return box.centres(0, i), box.centres(1, j), values[np.ix_(box.wrap(1, j), box.wrap(0, i))]


def _position(snapshot: Snapshot, axis: int, wanted: float | None) -> float:
    box = snapshot.box
    lower, upper = box.lower[axis], box.upper[axis]
    if wanted is not None:
        if not lower <= wanted <= upper:
            raise PlotError(
                f"{AXES[axis]} = {wanted:g} is outside the box, which spans {lower:g} to {upper:g}"
            )
        return wanted
    shapes = [Bounds.around(box.brought_home(m.points)) for m in snapshot.chosen().values()]
    middle = (shapes[0] if shapes else box).centre[axis]
    # On a centre or a face of the cells, so that the title has a round number.
    position = lower + round(2 * (middle - lower) / box.spacing) * box.spacing / 2
    return float(position) if abs(position) > 1e-9 * box.spacing else 0.0
