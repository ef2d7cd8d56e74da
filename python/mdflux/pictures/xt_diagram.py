"""x-t diagrams: each variable in colour over space and time."""

from dataclasses import replace

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from ..result import Result
from ..terrain import has_bed
from ..view import View
from .canvas import literal, new_figure
from .colouring import Colouring
from .land import GROUND
from .profiles import Run, cut_text, wet_profile

# More than a picture has pixels for, and few enough that a run of any size fits in memory.
_MOST_FRAMES = 601
_MOST_POINTS = 2000


def spread_frames(result: Result, most: int) -> list[int]:
    """All the frames, or `most` of them spread evenly from the first to the last."""
    count = len(result.times)
    if count < 2:
        raise BadInput(f"'{result.path}' has only one frame; the solver writes more with -output_frames")
    return [round(frame) for frame in np.linspace(0, count - 1, min(count, most))]


def xt_figure(result: Result, label: str, view: View, colouring: Colouring) -> Figure:
    view = replace(view, most_points=_MOST_POINTS)
    frames = spread_frames(result, _MOST_FRAMES)
    figure, panels = new_figure(f"{result.problem}: {label}", 1, len(view.variables), (4.8, 3.6))
    for axes, variable in zip(panels, view.variables):
        x = view.read(result, variable, 0).x
        values = colouring.shown(np.array([wet_profile(Run(label, result, frame), variable, view).values
                                           for frame in frames]))
        mesh = axes.pcolormesh(x, result.times[frames], values, shading="nearest", rasterized=True,
                               norm=colouring.norm())
        span = (float(np.nanmin(values)), float(np.nanmax(values))) if np.isfinite(values).any() else None
        colours, limits = colouring.scale(variable, span)
        mesh.set(cmap=colours, clim=limits)
        colouring.draw_contours(mesh, x, result.times[frames], values)
        if has_bed(result) and variable not in result.maps:
            axes.set_facecolor(GROUND)
        figure.colorbar(mesh, ax=axes)
        axes.set(title=literal(variable + cut_text(result, view)), xlabel=view.axes[0], xlim=view.span,
                 ylim=result.times[[0, -1]])
    panels[0].set_ylabel("t")
    return figure
