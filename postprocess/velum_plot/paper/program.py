"""Calls of the `velum` program, in a scratch folder."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py

from ..errors import PlotError
from ..run import Run
from .measures import LevelSet


class Program:
    def __init__(self, path: str | None, folder: Path) -> None:
        named = path or os.environ.get("VELUM")
        places = [named] if named else ["velum", "build/bin/velum"]
        found = next(filter(None, map(shutil.which, places)), None)
        if not found:
            raise PlotError(f"there is no program {' or '.join(places)}; name it with --velum")
        self.path = found
        self.folder = folder
        self.runs = 0

    def reinit(self, start: LevelSet, scheme: str, band: int | None = None) -> LevelSet:
        source, target = self.folder / "in.h5", self.folder / "out.h5"
        with h5py.File(source, "w") as file:
            file["phi"] = start.phi
            file.attrs["spacing"] = start.spacing
        widths = ["--band", str(band)] if band else []
        self._call("reinit", str(source), str(target), "--scheme", scheme, *widths)
        with h5py.File(target, "r") as file:
            return LevelSet(start.x, start.y, file["phi"][()], file["stretch"][()])

    def run(self, case: str) -> Run:
        self.runs += 1
        source, target = self.folder / "case.cfg", self.folder / f"run{self.runs}"
        source.write_text(case)
        self._call("run", str(source), "-o", str(target))
        return Run(target)

    def _call(self, *arguments: str) -> None:
        command = [self.path, *arguments, "--quiet"]
        result = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if result.returncode != 0:
            cause = result.stderr.strip() or f"status {result.returncode}"
            raise OSError(f"{self.path} {arguments[0]} failed: {cause}")
