"""Profiles or fields through time, as a GIF."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Optional

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.figure import Figure

from ..errors import BadInput
from ..files import replacing
from ..view import View
from .canvas import Page, apply_page, literal, use_log_scale
from .colouring import Colouring
from .fields import FieldPicture
from .profiles import Run, curves, draw_water, profile_figure, same_time, title
from .xt_diagram import spread_frames

_MOST_FRAMES = 201  # The writer holds them all in memory.
_FRAMES_PER_SECOND = 10
_DOTS_PER_INCH = 90

Scene = Sequence[Run]


def animate_profiles(path: Path, runs: Sequence[Run], reference: Optional[Run], view: View, log: bool,
                     page: Page) -> None:
    def parts(scene: Scene) -> tuple[Sequence[Run], Optional[Run]]:
        return (scene[:-1], scene[-1]) if reference else (scene, None)

    def show(scene: Scene) -> None:
        for axes, variable in zip(figure.axes, view.variables):
            for line, curve in zip(axes.lines, curves(*parts(scene), variable, view)):
                line.set_data(*curve.profile)
            draw_water(axes, scene[0], variable, view)

    scenes = _scenes([*runs, reference] if reference else runs)
    figure = profile_figure(*parts(scenes[0]), view)
    if log:
        use_log_scale(figure.axes)
    for axes, variable in zip(figure.axes, view.variables):
        for scene in scenes:
            for curve in curves(*parts(scene), variable, view):
                axes.update_datalim(np.column_stack(curve.profile))
        axes.autoscale_view(scalex=False)
        axes.set_autoscale_on(False)
    _write(path, figure, scenes, view, show, page)


def animate_fields(path: Path, runs: Sequence[Run], view: View, colouring: Colouring, page: Page) -> None:
    scenes = _scenes(runs)
    picture = FieldPicture(scenes[0], view, colouring)
    for scene in scenes[1:]:
        picture.cover(scene)
    _write(path, picture.figure, scenes, view, picture.show, page)


def _scenes(runs: Sequence[Run]) -> list[Scene]:
    """The runs at each of the first one's frames. The others must have frames at the same times."""
    leaders = [runs[0]._replace(frame=frame) for frame in spread_frames(runs[0].result, _MOST_FRAMES)]
    return [[leader, *(_in_step(run, leader) for run in runs[1:])] for leader in leaders]


def _in_step(run: Run, leader: Run) -> Run:
    run = run._replace(frame=run.result.frame_near(leader.time))
    if not same_time(run, leader):
        raise BadInput(f"'{run.result.path}' has no frame at t = {leader.time:g}; "
                       "give the runs the same -output_frames")
    return run


def _write(path: Path, figure: Figure, scenes: Sequence[Scene], view: View, show: Callable[[Scene], None],
           page: Page) -> None:
    apply_page(figure, page)
    (heading,) = figure.texts
    # Lay the panels out once, or they would move about from frame to frame.
    figure.draw_without_rendering()
    figure.set_layout_engine("none")

    writer = PillowWriter(fps=_FRAMES_PER_SECOND)
    with replacing(path) as draft:
        writer.setup(figure, draft, page.dpi or _DOTS_PER_INCH)
        for scene in scenes:
            heading.set_text(literal(page.title or title(scene[0], view)))
            show(scene)
            writer.grab_frame()
        writer.finish()
