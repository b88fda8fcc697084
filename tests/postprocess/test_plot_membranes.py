"""Profiles, shapes and surfaces."""

import dataclasses

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

from velum_plot import draw_surface, surface_values


@pytest.mark.parametrize(
    ("name", "of_stretch"),
    [
        ("stretch", lambda c: c),
        ("tension", lambda c: 5 * (c - 1)),
        ("curvature", lambda c: 2 / c**3),
    ],
)
def test_profiles_of_the_ellipse_start_at_its_right_end(runs, plot, name, of_stretch):
    [line] = plot(name, runs("ellipse"), "--time", 0).axes[0].lines
    s = np.linspace(0, 2 * np.pi, 20001)
    stretch = np.hypot(2 * np.sin(s), np.cos(s))
    fraction = np.cumsum(stretch) / stretch.sum()
    exact = np.interp(line.get_xdata(), fraction, of_stretch(stretch))
    assert_allclose(line.get_ydata(), exact, atol=0.02 * exact.max())
    assert (line.get_xdata()[0], line.get_xdata()[-1]) == (0, 1)


def test_each_membrane_has_its_profile(runs, plot):
    [ax] = plot("tension", runs("periodic")).axes
    assert [set(line.get_ydata().round(9)) for line in ax.lines] == [{2}, {1}]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["membrane 0", "membrane 1"]
    [line] = plot("tension", runs("periodic"), "--membrane", 1).axes[0].lines
    assert_allclose(line.get_ydata(), 1)


def test_shapes_have_the_tables_widths_and_the_colours_of_their_times(runs, plot):
    run = runs("ellipse")
    [ax] = plot("shapes", run).axes
    widths = [shapes.get_segments()[0].max(axis=0) for shapes in ax.collections]
    table = run.membranes[0]
    expected = np.column_stack([table["half_width_x"], table["half_width_y"]])[::2]
    assert_allclose(widths, expected, atol=3e-3)
    [bar] = ax.child_axes
    assert bar.get_ylim() == (0, 2)
    assert len({tuple(shapes.get_color()[0]) for shapes in ax.collections}) == 5


@pytest.mark.parametrize(
    ("times", "title", "labels"),
    [
        ([], "", ["ellipse, t = 2", "periodic, t = 0.5"]),
        (["--time", 0.5], "t = 0.5", ["ellipse", "periodic"]),
        (
            ["--time", 0, "--time", 0.5],
            "",
            ["ellipse, t = 0", "ellipse, t = 0.5", "periodic, t = 0", "periodic, t = 0.5"],
        ),
    ],
)
def test_the_shapes_of_several_runs_show_their_times(runs, plot, times, title, labels):
    [ax] = plot("shapes", runs("ellipse"), runs("periodic"), *times).axes
    assert ax.get_title() == title
    assert [text.get_text() for text in ax.get_legend().get_texts()] == labels
    assert len({tuple(shapes.get_color()[0]) for shapes in ax.collections}) == len(labels)


def test_the_force_on_a_sphere_is_laplaces_pressure(runs):
    [force] = surface_values(runs("sphere").snapshot(), "force")
    assert_allclose(force, 2 * 3 / 1, rtol=0.02)


def test_a_surface_is_whole_to_scale_and_has_its_colour_bars_colours(runs):
    snapshot = runs("sphere").snapshot()
    [sphere] = snapshot.membranes
    height = sphere.points[:, 2]
    snapshot.membranes[0] = dataclasses.replace(sphere, tension=height)
    ax = Figure().add_subplot(projection="3d")
    scale = draw_surface(ax, snapshot, "tension")
    assert_allclose(scale.get_clim(), (0.8, 2.8), atol=0.01)
    assert_allclose([ax.get_xlim(), ax.get_ylim()], [(0.6, 2.6), (-0.9, 1.1)], atol=0.01)
    assert_allclose(ax.get_box_aspect(), ax.get_box_aspect()[0], rtol=0.01)

    # Shading changes the brightness alone. The faces come back sorted by depth.
    ax.figure.draw_without_rendering()
    drawn = np.asarray(ax.collections[0].get_facecolor())[:, :3]
    wanted = scale.to_rgba(height[sphere.triangles].mean(axis=1))[:, :3]
    assert_allclose(np.sort(drawn[:, 1] / drawn[:, 0]), np.sort(wanted[:, 1] / wanted[:, 0]))


def test_a_constant_tension_is_in_the_middle_of_its_bar(runs, plot):
    surface, bar = plot("tension", runs("sphere")).axes
    assert surface.name == "3d" and bar.get_ylabel() == "tension $T$"
    assert_allclose(bar.get_ylim(), (2.85, 3.15))
