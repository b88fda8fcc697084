"""The layouts of the paper's figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.mplot3d import Axes3D

from .. import style
from ..box import Array, Bounds
from ..fields import draw_field, shared_range
from ..plane import Plane, close_up
from ..quantities import quantity
from ..snapshot import Snapshot
from .examples import STIFFNESS
from .measures import Curve, LevelSet, hookean_force, parameters

ERROR_TITLES = {
    "L": "place of the interface",
    "G": "gradient on it",
    "S": "stretch",
    "f": "slope of the cost function",
    "S'": "slope of the stretch",
}


def construction(level_set: LevelSet, curve: Curve) -> Figure:
    """The cost function, with any jump at the cut locus, and phi: in relief and from above."""
    assert level_set.cost is not None
    figure, axes = style.panels(4, 2, (4.7, 3.9), solid=[0, 2])
    cost = (float(np.nanmin(level_set.cost)), float(np.nanmax(level_set.cost)))
    _relief(axes[0], level_set, level_set.cost, "$f$", style.SEQUENTIAL, cost)
    _map(axes[1], level_set, level_set.cost, "cost function $f$", style.SEQUENTIAL, cost)

    phi = style.colour_range(level_set.phi, signed=True)
    _relief(axes[2], level_set, level_set.phi, r"$\phi$", style.DIVERGING, phi)
    _map(axes[3], level_set, level_set.phi, r"level set $\phi$", style.DIVERGING, phi)
    _level_lines(axes[3], level_set.x, level_set.y, level_set.phi, phi)
    exact = curve(parameters(36))
    axes[3].plot(
        exact.real, exact.imag, "o", color=style.INK, markerfacecolor="white", markersize=4
    )

    titles = ["cost function", "from above", "level set", "its level lines, and exact points"]
    _letter(axes, titles)
    return figure


def force_kept(before: LevelSet, after: LevelSet) -> Figure:
    """The x component of the force before and after LGPR, and the change on a scale of its own."""
    old, new = (hookean_force(each, STIFFNESS).real for each in (before, after))
    figure, axes = style.panels(3, 3, (4.4, 3.5))
    limits = style.colour_range(np.array([old, new]), signed=True)
    _map(axes[0], before, old, "force $F_x$", style.DIVERGING, limits)
    _map(axes[1], after, new, "force $F_x$", style.DIVERGING, limits)
    change = style.colour_range(new - old, signed=True)
    _map(axes[2], after, new - old, "change of $F_x$", style.DIVERGING, change)
    _letter(axes, ["before LGPR", "after LGPR", "the change"])
    return figure


def convergence(errors: dict[str, list[dict[str, float]]]) -> Figure:
    """Each error against the spacing, for each scheme, with the slope of a fitted line."""
    names = [name for name in ERROR_TITLES if name in next(iter(errors.values()))[0]]
    figure, axes = style.panels(len(names), 3, (3.8, 3.2))
    for ax, name in zip(axes, names, strict=True):
        entries: list[style.Entry] = []
        for (scheme, rows), marker in zip(errors.items(), "so", strict=True):
            h, error = np.array([(row["h"], row[name]) for row in rows]).T
            order = np.polyfit(np.log(h), np.log(error), 1)[0]
            [line] = ax.loglog(h, error, marker=marker, markersize=4)
            entries.append((line, f"{scheme}: order {order:.1f}"))
        style.legend(ax, entries, loc="lower right")
        ax.set(xlabel="spacing $h$", ylabel=f"error $E_{{{name}}}$")
        ax.set_xticks(h, [f"{spacing:.3g}" for spacing in h])
        ax.set_xticks([], minor=True)
        ax.margins(y=0.15)
    _letter(axes, [ERROR_TITLES[name] for name in names])
    return figure


def stages(snapshots: list[Snapshot], name: str) -> Figure:
    """A field at the start, and on one scale before and after LGPR; phi with its level lines."""
    planes = [Plane(snapshot) for snapshot in snapshots]
    view = close_up(planes, tube=name == "phi")
    start, later = shared_range(planes[:1], name, view), shared_range(planes[1:], name, view)
    figure, axes = style.panels(3, 3, style.panel_size(view, 2.8))
    for ax, plane, limits in zip(axes, planes, (start, later, later), strict=True):
        draw_field(ax, plane, name, view=view, limits=limits)
        if name == "phi":
            _level_lines(ax, *plane.crop(quantity(plane, name).values, view), limits)
    words = ("at the start", "before LGPR", "after LGPR")
    _letter(axes, [f"{word}, {plane.caption}" for word, plane in zip(words, planes, strict=True)])
    return figure


def _map(
    ax: Axes, grid: LevelSet, values: Array, label: str, colours: Colormap, limits: style.Range
) -> None:
    """Cell by cell, so that a jump stays a jump; with the zero level on top."""
    half = grid.spacing / 2
    x, y = (grid.x[0] - half, grid.x[-1] + half), (grid.y[0] - half, grid.y[-1] + half)
    image = ax.imshow(values, colours, extent=(*x, *y), origin="lower", interpolation="nearest")
    image.set_clim(*limits)
    ax.contour(grid.x, grid.y, grid.phi, [0], colors=style.INK, linewidths=0.5)
    style.frame(ax, Bounds.around(np.column_stack([x, y])))
    style.colour_bar(ax, image, label)


def _relief(
    ax: Axes3D, grid: LevelSet, values: Array, label: str, colours: Colormap, limits: style.Range
) -> None:
    x, y = np.meshgrid(grid.x, grid.y)
    relief = ax.plot_surface(x, y, values, cmap=colours, rcount=128, ccount=128, antialiased=False)
    relief.set(clim=limits, linewidth=0, rasterized=True)
    ax.set(xlabel="$x$", ylabel="$y$", zlabel=label)
    ax.set_box_aspect((1, 1, 0.65), zoom=0.92)
    ax.locator_params(nbins=4)


def _level_lines(ax: Axes, x: Array, y: Array, phi: Array, limits: style.Range) -> None:
    levels = [level for level in MaxNLocator(16).tick_values(*limits) if abs(level) > 1e-9]
    ax.contour(x, y, phi, levels, colors=style.INK, linewidths=0.3, linestyles="-")


def _letter(axes: list[Axes], titles: list[str]) -> None:
    for ax, letter, title in zip(axes, "abcdef", titles, strict=False):
        ax.set_title(f"({letter}) {title}")
