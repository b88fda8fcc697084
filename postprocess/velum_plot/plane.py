"""What a flat picture shows: a 2D snapshot, or a slice through a 3D one."""

import math
from collections.abc import Sequence

import numpy as np

from .box import AXES, Array, Bounds, Box
from .curves import section
from .errors import PlotError
from .snapshot import Snapshot
from .tubes import Tubes, gather, overhang

# A close view has room for the layer of force, and grows with the membrane.
MARGIN_CELLS = 7
MARGIN_FRACTION = 1 / 8


class Plane:
    """In 3D, the slice across the axis `normal` at `position`.

    It is across z by default, and passes through the middle of `membrane`, of the first, or
    else of the box. Arrays are indexed [up, right]; vectors keep all their components.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        normal: str | None = None,
        position: float | None = None,
        *,
        membrane: int | None = None,
    ) -> None:
        whole = snapshot.box
        if whole.dim == 2 and (normal or position is not None):
            raise PlotError(f"{snapshot.path} is 2D, and cannot be sliced")
        if normal not in (None, *AXES):
            raise PlotError(f"a slice is across x, y or z, not {normal}")
        self.snapshot = snapshot
        self.normal = AXES.index(normal or "z")
        self.axes = [axis for axis in range(3) if axis != self.normal]
        self.position: float | None = None
        if whole.dim == 3:
            self.position = _position(snapshot, self.normal, position, membrane)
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

    @property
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

    def crop(self, values: Array, view: Bounds) -> tuple[Array, Array, Array]:
        """The centres and values of the cells that cover a view, repeated if it is periodic."""
        box = self.box
        first = np.floor((view.lower - box.lower) / box.spacing - 0.5).astype(np.int64)
        last = np.ceil((view.upper - box.lower) / box.spacing - 0.5).astype(np.int64)
        first = np.where(box.periodic, first, first.clip(0, box.cells - 2))
        last = np.where(box.periodic, last, last.clip(1, box.cells - 1))
        i, j = (np.arange(first[axis], last[axis] + 1) for axis in range(2))
        return box.centres(0, i), box.centres(1, j), values[np.ix_(box.wrap(1, j), box.wrap(0, i))]


def close_up(planes: Sequence[Plane], membrane: int | None = None, *, tube: bool = False) -> Bounds:
    """A view of the membranes of all these planes, or of one; the box if there is none."""
    box = planes[0].box
    shapes = [
        plane.box.brought_home(each.points[:, plane.axes])
        for plane in planes
        for each in plane.snapshot.chosen(membrane).values()
    ]
    if not shapes:
        return box
    size = max(Bounds.around(shape).size.max() for shape in shapes)
    margin = max(MARGIN_CELLS * box.spacing, MARGIN_FRACTION * size)
    if tube:
        margin = max(margin, 2 * box.spacing + max(overhang(plane.snapshot) for plane in planes))
    return box.view_of(Bounds.around(np.concatenate(shapes)), margin)


def _position(snapshot: Snapshot, axis: int, wanted: float | None, membrane: int | None) -> float:
    box = snapshot.box
    lower, upper = box.lower[axis], box.upper[axis]
    if wanted is not None:
        if not lower <= wanted <= upper:
            raise PlotError(
                f"{AXES[axis]} = {wanted:g} is outside the box, which spans {lower:g} to {upper:g}"
            )
        return wanted
    chosen = snapshot.chosen(membrane).values()
    shapes = [Bounds.around(box.brought_home(each.points)) for each in chosen]
    middle = (shapes[0] if shapes else box).centre[axis]
    # On a centre or a face of the cells, so that the title has a round number.
    position = lower + round(2 * (middle - lower) / box.spacing) * box.spacing / 2
    return float(position) if abs(position) > 1e-9 * box.spacing else 0.0
