"""The membranes' shapes at several times, or in several runs, on one pair of axes."""

import math
from collections.abc import Sequence

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize, to_hex

from . import style
from .box import Bounds
from .curves import closed
from .errors import PlotError
from .fields import draw_frame, visible_outlines
from .plane import Plane, close_up
from .snapshot import Snapshot

MOST_SHAPES = 9


def spread(snapshots: Sequence[Snapshot]) -> list[Snapshot]:
    """The first, the last, and as many between as can be told apart."""
    stride = max(1, math.ceil((len(snapshots) - 1) / (MOST_SHAPES - 1)))
    return [*snapshots[:-1:stride], snapshots[-1]]


def draw_shapes(
    ax: Axes,
    sources: Sequence[Snapshot | Plane],
    *,
    view: Bounds | None = None,
    membrane: int | None = None,
    labels: Sequence[str] | None = None,
) -> None:
    """Draws the outlines coloured by time, or else by their `labels`, with a legend."""
    planes = [source if isinstance(source, Plane) else Plane(source) for source in sources]
    view = view or close_up(planes, membrane)
    if not any(plane.outlines(membrane) for plane in planes):
        planes[0].snapshot.membrane(0)
        raise PlotError(f"no membrane meets the slice ({planes[0].caption})")
    draw_frame(ax, planes[0], view)
    # The title has what the captions share: the time, the slice's place, both or neither.
    captions = [plane.caption.split(", ") for plane in planes]
    shared = [part for part in captions[0] if all(part in caption for caption in captions)]
    ax.set_title(", ".join(shared))
    if labels:
        labels = [
            ", ".join([label, *(part for part in caption if part not in shared)])
            for label, caption in zip(labels, captions, strict=True)
        ]
    styles = _by_label(ax, labels) if labels else _by_time(ax, planes)
    for plane, (colour, dashes) in zip(planes, styles, strict=True):
        lines = [closed(outline) for outline in visible_outlines(plane, view, membrane)]
        shapes = LineCollection(lines, colors=colour, linestyles=dashes, linewidths=1.2)
        ax.add_collection(shapes, autolim=False)


def _by_time(ax: Axes, planes: Sequence[Plane]) -> list[tuple[str, str]]:
    times = [plane.snapshot.time for plane in planes]
    if min(times) == max(times):
        return [(style.INK, "-")] * len(planes)
    norm, colours = Normalize(min(times), max(times)), mpl.colormaps["viridis"]
    style.colour_bar(ax, ScalarMappable(norm, colours), "time $t$")
    return [(to_hex(colours(norm(time))), "-") for time in times]


def _by_label(ax: Axes, labels: Sequence[str]) -> list[tuple[str, str]]:
    styles = {
        label: (f"C{number}", style.dashes(number))
        for number, label in enumerate(dict.fromkeys(labels))
    }
    style.outer_legend(
        ax, [(style.swatch(*styles[label]), style.verbatim(label)) for label in styles]
    )
    return [styles[label] for label in labels]
