"""The `velum-plot` command."""

import argparse
import sys
from pathlib import Path

import matplotlib as mpl

from . import style
from .errors import PlotError
from .fields import default_view, draw_field
from .plane import Plane
from .run import Run


def main() -> int:
    parser = argparse.ArgumentParser(prog="velum-plot", description="Plot a run of Velum.")
    parser.add_argument("plot", choices=["force", "velocity", "pressure", "vorticity", "phi"])
    parser.add_argument("folder", metavar="DIR", type=Path)
    parser.add_argument("--time", metavar="T", type=float)
    parser.add_argument("-o", "--output", metavar="FILE", type=Path)
    options = parser.parse_args()
    output = options.output or options.folder / f"{options.plot}.png"
    try:
        plane = Plane(Run(options.folder).snapshot(options.time))
        with mpl.rc_context(style.SETTINGS):
            figure, [ax] = style.panels(1, 1, style.panel_size(default_view(plane, options.plot), 4))
            draw_field(ax, plane, options.plot)
            figure.savefig(output, bbox_inches="tight")
    except (PlotError, OSError) as error:
        print(f"velum-plot: {error}", file=sys.stderr)
        return 2 if isinstance(error, PlotError) else 1
    print(f"Wrote {output}")
    return 0
