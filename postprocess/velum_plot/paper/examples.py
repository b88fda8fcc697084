"""The paper's three examples, set up here and solved by the program."""

from functools import cache

import numpy as np

from ..errors import PlotError
from ..run import Run
from ..series import Tables
from ..snapshot import Snapshot
from .measures import Curve, LevelSet, errors
from .program import Program

# r = 1 + cos(3s) / 4 with stretch exp(y / 2), and (2 cos s, sin s) from a unit circle at rest.
TREFOIL = Curve({1: 1, 4: 1 / 8, -2: 1 / 8}, lambda curve, s: np.exp(curve(s).imag / 2))
ELLIPSE = Curve({1: 3 / 2, -1: 1 / 2}, lambda curve, s: np.abs(curve(s, 1)))

STIFFNESS = 5.0

# The interval at which Example 2 is watched for its first call of LGPR: less than a time step.
WATCH = 0.01


@cache
def start_of_1(cells: int) -> LevelSet:
    """The signed distance times exp(y / 2), on [-1.5, 1.5]^2."""
    x = -1.5 + (np.arange(cells) + 0.5) * 3 / cells
    points = x + 1j * x[:, None]
    return LevelSet(x, x, TREFOIL.distance(points) * np.exp(points.imag / 2))


def reinitialized(program: Program, cells: int, scheme: str, everywhere: bool = False) -> LevelSet:
    return program.reinit(start_of_1(cells), scheme, band=cells if everywhere else None)


def errors_of_1(program: Program, cells: int, scheme: str) -> dict[str, float]:
    return errors(reinitialized(program, cells, scheme), TREFOIL)


def _ellipse_case(half: float, cells: int, end: float, levelset: str, output: str = "") -> str:
    return f"""
        domain: {{ lower = [{-half}, {-half}]; upper = [{half}, {half}];
                   cells = [{cells}, {cells}]; }};
        membranes: ({{ shape = "ellipse"; semi_axes = [2.0, 1.0];
                       rest_radius = 1.0; stiffness = {STIFFNESS}; }});
        levelset: {{ {levelset} }};
        time: {{ end = {end}; }};
        output: {{ {output} }};
    """


def stages_of_2(program: Program, scheme: str) -> list[Snapshot]:
    """The start, and either end of the step with the first call of LGPR. A first run finds that
    step, and a second takes the same steps and writes those snapshots."""

    def run(every: float, end: float) -> Run:
        output = f"every = {every}; table_every = {WATCH};"
        return program.run(_ellipse_case(4.0, 100, end, f'scheme = "{scheme}";', output))

    calls = Tables(run(6.0, 6.0)).reinitializations
    if len(calls) == 0:
        raise PlotError("Example 2 ran to its end with no call of LGPR")
    snapshots = run(round(float(calls[0]) - WATCH, 9), float(calls[0])).snapshots()
    return [snapshots[0], *snapshots[-2:]]


def _built(program: Program, cells: int, levelset: str) -> LevelSet:
    """The first phi of a run on [-2.5, 2.5]^2."""
    case = _ellipse_case(2.5, cells, 0.0, levelset, 'fields = ["phi"];')
    window = program.run(case).snapshot().window(0)
    x, y = window.centres
    i, j = np.abs(x) < 2.5, np.abs(y) < 2.5
    return LevelSet(x[i], y[j], window.phi[np.ix_(j, i)])


def built_everywhere(program: Program, cells: int, scheme: str) -> LevelSet:
    """Example 3. A snapshot has no cost function, so that is the one which LGPR finds in phi."""
    built = _built(program, cells, f'scheme = "{scheme}"; tube = false;')
    return LevelSet(built.x, built.y, built.phi, program.reinit(built, scheme, band=cells).cost)


def errors_of_3(program: Program, cells: int, scheme: str) -> dict[str, float]:
    return errors(_built(program, cells, f'scheme = "{scheme}";'), ELLIPSE)
