"""Writing a picture, in the format that its extension names."""

import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from .errors import PlotError, listing

PICTURE_FORMATS = ("png", "pdf", "svg")


def format_of(path: Path, formats: Sequence[str]) -> str:
    extension = path.suffix.lower().removeprefix(".")
    if extension not in formats:
        raise PlotError(f"{path} must end in one of {listing(f'.{each}' for each in formats)}")
    if path.is_dir():
        raise PlotError(f"{path} is a folder")
    return extension


def write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def save(figure: Figure, path: Path, dpi: float) -> None:
    """The file is touched only once the picture is drawn."""
    data = io.BytesIO()
    figure.savefig(data, format=format_of(path, PICTURE_FORMATS), dpi=dpi, bbox_inches="tight")
    write(path, data.getvalue())
