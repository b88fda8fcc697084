"""Stretch, tension or curvature along the membranes of 2D snapshots."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from . import style
from .curves import from_the_right
from .errors import PlotError, listing
from .snapshot import Snapshot

LABELS = {
    "stretch": r"stretch $\chi$",
    "tension": "tension $T$",
    "curvature": r"curvature $\kappa$",
}


def draw_profile(
    ax: Axes,
    snapshots: Snapshot | Sequence[Snapshot],
    name: str = "stretch",
    *,
    membrane: int | None = None,
    labels: Sequence[str] | None = None,
) -> None:
    """Draws a curve for each snapshot and membrane. `labels` name the snapshots."""
    if name not in LABELS:
        raise PlotError(f"a membrane has no {name}; it has: {listing(LABELS)}")
    snapshots = [snapshots] if isinstance(snapshots, Snapshot) else snapshots
    times = [f"t = {snapshot.time:.6g}" for snapshot in snapshots]
    one_time = len(set(times)) == 1
    entries: list[style.Entry] = []
    for snapshot, label, time in zip(snapshots, labels or [""] * len(times), times, strict=True):
        if snapshot.box.dim == 3:
            raise PlotError(f"{snapshot.path} is 3D: its membranes are surfaces, not curves")
        chosen = snapshot.chosen(membrane) or {0: snapshot.membrane(0)}
        for number, each in chosen.items():
            [line] = ax.plot(*from_the_right(each.points, getattr(each, name)))
            line.update({"linestyle": style.dashes(len(entries))})
            which = f"membrane {number}" if len(snapshot.membranes) > 1 else ""
            words = [style.verbatim(label), "" if one_time else time, which]
            entries.append((line, ", ".join(filter(None, words))))
    if len(entries) <= style.LONGEST_LEGEND:
        style.outer_legend(ax, [entry for entry in entries if entry[1]])
    ax.set(xlim=(0, 1), xlabel="arc length $s/L$", title=times[0] if one_time else "")
    ax.set_xticks(np.linspace(0, 1, 5))
    style.label_axis(ax.yaxis, LABELS[name])
