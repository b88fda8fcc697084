"""One LGPR call against scikit-fmm's three, on Example 1 at 1024^2 with a band of 12 cells.

Both run on one thread, and each figure is the least processor time of several tries.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import skfmm

CELLS = 1024
SPACING = 3 / CELLS
BAND = 12 * SPACING
TRIES = 7


def time_velum(program):
    """The seconds of one call, and the phi that it was given."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "phi.bin"
        said = subprocess.run([program, path], check=True, stdout=subprocess.PIPE, text=True)
        return float(said.stdout.split()[0]) / 1e3, np.fromfile(path).reshape(CELLS, CELLS)


def timed(call, *arguments, narrow):
    start = time.process_time()
    result = call(*arguments, dx=SPACING, narrow=narrow)
    return time.process_time() - start, result


def time_peer(phi):
    """Only the three calls count, not the arithmetic between them."""
    slope = np.hypot(*np.gradient(phi, SPACING))
    first, _ = timed(skfmm.distance, phi, narrow=BAND)
    second, (_, stretch) = timed(skfmm.extension_velocities, phi, slope, narrow=BAND)
    stretch = np.ma.filled(stretch, 0)
    speed = 1 / np.where(stretch > 0, stretch, stretch.max())
    third, _ = timed(skfmm.travel_time, phi, speed, narrow=BAND)
    return first + second + third


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the built verify_lgpr_speed")
    program = parser.parse_args().program.resolve()
    if not program.is_file():
        parser.error(f"there is no program {program}")
    ours, phi = time_velum(program)
    theirs = min(time_peer(phi) for _ in range(TRIES))
    print(f"Velum       {1e3 * ours:6.1f} ms")
    print(f"scikit-fmm  {1e3 * theirs:6.1f} ms, {theirs / ours:.1f} times as long")


if __name__ == "__main__":
    main()
