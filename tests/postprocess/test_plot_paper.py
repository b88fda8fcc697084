"""The paper's figures say what the paper says."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from velum_plot.paper import examples, measures, paper_figures


@pytest.fixture(scope="module")
def sheets(velum):
    return dict(paper_figures(velum, "closest_point", 128))


def image(ax):
    return np.ma.filled(ax.images[0].get_array(), np.nan)


def test_the_measure_is_finer_than_what_it_measures():
    """It finds no error in the exact phi, and finds one that is put in."""
    exact = examples.start_of_1(128)
    errors = measures.errors(exact, examples.TREFOIL)
    assert errors["L"] < 1e-6 and errors["G"] < 1e-4
    steeper = measures.LevelSet(exact.x, exact.y, 1.01 * exact.phi)
    most = examples.TREFOIL.stretch(examples.TREFOIL, measures.parameters(2000)).max()
    assert measures.errors(steeper, examples.TREFOIL)["S"] == pytest.approx(0.01 * most, rel=0.01)


def test_the_force_of_a_stretched_circle_is_its_tension():
    x = np.linspace(-2, 2, 200)
    points = x + 1j * x[:, None]
    force = measures.hookean_force(measures.LevelSet(x, x, 1.5 * (1 - abs(points))), stiffness=4)
    inward = -(force * abs(points) / points).real
    assert inward.sum() * (x[1] - x[0]) ** 2 == pytest.approx(2 * np.pi * 2, rel=0.01)


def test_the_cost_function_jumps_at_the_cut_locus_without_overshoot(sheets):
    cost = image(sheets["example1-cost"].axes[1])
    stretch = examples.TREFOIL.stretch(examples.TREFOIL, measures.parameters(2000))
    assert_allclose([cost.min(), cost.max()], [stretch.min(), stretch.max()], atol=1e-3)
    # Across y = 0 at x = 0.3, where the nearest point changes sides: exp(y/2) and exp(-y/2).
    below, above = cost[63:65, 76]
    assert above - below > 0.5 and above * below == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "orders"),
    [("example1-convergence", [3, 2, 2, 1, 1]), ("example3-convergence", [3, 2, 2])],
)
def test_the_schemes_converge_at_the_papers_orders_or_better(sheets, name, orders):
    for ax, order in zip(sheets[name].axes, orders, strict=True):
        paper, default = (line.get_ydata() for line in ax.lines)
        assert np.log2(paper[0] / paper[1]) > order - 0.3
        assert default[1] < paper[1] / 10
        assert np.log2(default[0] / default[1]) > order


@pytest.mark.parametrize(("name", "first"), [("example1-force", 0), ("example2-force", 1)])
def test_lgpr_keeps_the_force(sheets, name, first):
    before, after = map(image, sheets[name].axes[first : first + 2])
    assert 0 < np.abs(after - before).max() < 0.05 * np.abs(before).max()


def test_lgpr_moves_the_tube_between_the_last_two_stages(sheets):
    start, before, after = (np.isfinite(image(ax)) for ax in sheets["example2-phi"].axes)
    assert (start == before).all() and (before != after).any()


def test_the_constructed_cost_function_is_the_ellipses_stretch(sheets):
    cost = image(sheets["example3-construction"].axes[1])
    assert_allclose([cost[64, 0], cost[0, 64]], [1, 2], atol=2e-3)
