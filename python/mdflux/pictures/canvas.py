"""The look that all pictures share, and saving them."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..files import replacing

SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
DOTS_PER_INCH = 130

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "osD^v"


def colour(index: int) -> str:
    return _COLOURS[index % len(_COLOURS)]


def marker(index: int) -> str:
    return _MARKERS[index % len(_MARKERS)]


def literal(text: str) -> str:
    """Stops matplotlib from reading dollars as mathematics, and from hiding a label that starts with `_`."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def new_figure(title: str, rows: int, columns: int, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    """A figure and its axes, row by row. `size` is that of each panel, in inches."""
    figure = Figure(figsize=(columns * size[0], rows * size[1] + 0.8), dpi=DOTS_PER_INCH, layout="constrained")
    figure.suptitle(literal(title))
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as draft:
        figure.savefig(draft)
