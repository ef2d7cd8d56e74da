"""Profiles through time, as a GIF."""

from collections.abc import Sequence
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.animation import PillowWriter

from ..errors import BadInput
from ..files import replacing
from ..view import View
from .canvas import literal
from .history import spread_frames
from .profiles import Run, curves, profile_figure, same_time, title

_MOST_FRAMES = 201  # The writer holds them all in memory.
_FRAMES_PER_SECOND = 10
_DOTS_PER_INCH = 90


def write_animation(path: Path, runs: Sequence[Run], reference: Optional[Run], view: View) -> None:
    """Shows the first run's frames. The other runs must have frames at the same times."""
    leaders = [runs[0]._replace(frame=frame) for frame in spread_frames(runs[0].result, _MOST_FRAMES)]
    scenes = [([leader, *(_in_step(run, leader) for run in runs[1:])],
               _in_step(reference, leader) if reference else None) for leader in leaders]

    figure = profile_figure(*scenes[0], view)
    (heading,) = figure.texts
    for axes, variable in zip(figure.axes, view.variables):
        for scene in scenes:
            for curve in curves(*scene, variable, view):
                axes.update_datalim(np.column_stack(curve.profile))
        axes.autoscale_view(scalex=False)
    # Lay the panels out once, or they would move about from frame to frame.
    figure.draw_without_rendering()
    figure.set_layout_engine("none")

    writer = PillowWriter(fps=_FRAMES_PER_SECOND)
    with replacing(path) as draft:
        writer.setup(figure, draft, _DOTS_PER_INCH)
        for leader, scene in zip(leaders, scenes):
            heading.set_text(literal(title(leader)))
            for axes, variable in zip(figure.axes, view.variables):
                for line, curve in zip(axes.lines, curves(*scene, variable, view)):
                    line.set_data(*curve.profile)
            writer.grab_frame()
        writer.finish()


def _in_step(run: Run, leader: Run) -> Run:
    run = run._replace(frame=run.result.frame_near(leader.time))
    if not same_time(run, leader):
        raise BadInput(f"'{run.result.path}' has no frame at t = {leader.time:g}; "
                       "give the runs the same -output_frames")
    return run
