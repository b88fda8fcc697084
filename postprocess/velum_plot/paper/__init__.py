"""The figures of Li, Xu & Spagnolie, "A locally gradient-preserving reinitialization for level set
functions", from results that the `velum` program computes on the spot."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from . import examples, sheets
from .program import Program

SCHEMES = ("paper", "closest_point")


def paper_figures(velum: str | None, scheme: str, finest: int) -> Iterator[tuple[str, Figure]]:
    """Each figure with its name. The grids of the convergence studies double from 64 a side."""
    grids = [64 << n for n in range((finest // 64).bit_length())]
    with tempfile.TemporaryDirectory() as folder:
        program = Program(velum, Path(folder))

        after = examples.reinitialized(program, min(finest, 256), scheme, everywhere=True)
        yield "example1-cost", sheets.construction(after, examples.TREFOIL)
        errors = {s: [examples.errors_of_1(program, n, s) for n in grids] for s in SCHEMES}
        yield "example1-convergence", sheets.convergence(errors)
        after = examples.reinitialized(program, 128, scheme, everywhere=True)
        yield "example1-force", sheets.force_kept(examples.start_of_1(128), after)

        stages = examples.stages_of_2(program, scheme)
        yield "example2-phi", sheets.stages(stages, "phi")
        yield "example2-force", sheets.stages(stages, "force_x")

        built = examples.built_everywhere(program, 128, scheme)
        yield "example3-construction", sheets.construction(built, examples.ELLIPSE)
        errors = {s: [examples.errors_of_3(program, n, s) for n in grids] for s in SCHEMES}
        yield "example3-convergence", sheets.convergence(errors)
