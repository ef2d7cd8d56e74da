"""The look that all pictures share, and saving them."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import BadInput
from ..files import replacing

SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
DOTS_PER_INCH = 130
_MOST_PIXELS = 4e8

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "osD^v"


class Page(NamedTuple):
    """What the user has chosen for a whole picture. The size is in inches, and an empty title leaves none."""

    dpi: Optional[float] = None
    size: Optional[Sequence[float]] = None
    title: Optional[str] = None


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


def use_log_scale(panels: Sequence[Axes]) -> None:
    """For panels of lines. Values that are not positive leave gaps."""
    for axes in panels:
        if not any((np.asarray(line.get_ydata()) > 0).any() for line in axes.lines):
            raise BadInput(f"{axes.get_ylabel()} is nowhere positive, so --log has nothing to show")
        axes.set_yscale("log", nonpositive="mask")


def apply_page(figure: Figure, page: Page) -> None:
    if page.size:
        figure.set_size_inches(*page.size)
    if page.title is not None:
        heading = figure.suptitle(literal(page.title))
        heading.set(visible=bool(page.title), in_layout=bool(page.title))
    if (figure.get_size_inches() * (page.dpi or figure.dpi)).prod() > _MOST_PIXELS:
        raise BadInput(f"the picture would have over {_MOST_PIXELS:.0e} pixels; lower --dpi or --size")


def save(figure: Figure, path: Path, page: Page = Page()) -> None:
    apply_page(figure, page)
    # Journals refuse the Type 3 fonts that matplotlib puts into a PDF by default.
    with replacing(path) as draft, rc_context({"pdf.fonttype": 42}):
        figure.savefig(draft, dpi=page.dpi or "figure")
