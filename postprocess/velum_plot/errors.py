"""What goes wrong, in one line that says what there is instead."""

from collections.abc import Iterable


class PlotError(Exception):
    """A run, field, time or option that is not there or cannot be used."""


def listing(words: Iterable[str], most: int = 30) -> str:
    """The words with commas between them, less the middle of a long list."""
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 2], "...", items[-1]]
    return ", ".join(items) or "none"
