"""x-t diagrams: each variable in colour over space and time."""

import math

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from ..result import Result
from ..view import View
from .canvas import literal, new_figure

# More than a picture has pixels for, and few enough that a run of any size fits in memory.
_MOST_FRAMES = 601
_MOST_POINTS = 2000


def spread_frames(result: Result, most: int) -> list[int]:
    """All the frames, or `most` of them spread evenly from the first to the last."""
    count = len(result.times)
    if count < 2:
        raise BadInput(f"'{result.path}' has only one frame; the solver writes more with -output_frames")
    return [round(frame) for frame in np.linspace(0, count - 1, min(count, most))]


def history_figure(result: Result, label: str, view: View) -> Figure:
    frames = spread_frames(result, _MOST_FRAMES)
    figure, panels = new_figure(f"{result.problem}: {label}", 1, len(view.variables), (4.8, 3.6))
    for axes, variable in zip(panels, view.variables):
        x = view.read(result, variable, 0).x
        kept = slice(None, None, math.ceil(len(x) / _MOST_POINTS))
        values = [view.read(result, variable, frame).values[kept].copy() for frame in frames]
        mesh = axes.pcolormesh(x[kept], result.times[frames], values, shading="nearest", rasterized=True)
        figure.colorbar(mesh, ax=axes)
        axes.set(title=literal(variable), xlabel="x", xlim=view.xlim, ylim=result.times[[0, -1]])
    panels[0].set_ylabel("t")
    return figure
