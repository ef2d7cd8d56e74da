"""One variable of a result, in the user's own matplotlib axes."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Optional, Union

from matplotlib.axes import Axes

from ..choose_view import choose_view
from ..errors import BadInput
from ..result import Result
from ..view import Interval
from .canvas import literal, use_log_scale
from .colouring import Colouring
from .fields import MOST_POINTS, FieldPicture
from .profiles import Run, wet_profile


def draw_into(axes: Optional[Axes], result: Result, name: str, frame: int, *,
              at: Optional[Mapping[str, float]] = None, means: bool = False, log: bool = False, cmap: Any = None,
              clim: Optional[Interval] = None, contours: Union[float, Sequence[float], None] = None,
              schlieren: bool = False, colorbar: bool = True, **line_style: Any) -> Any:
    if at is not None and not isinstance(at, Mapping):
        raise BadInput("at must be a dictionary, such as {'y': 0.5}")
    if "time" in line_style:
        raise BadInput("in place of a time, give frame=result.frame_near(time)")
    options = Namespace(variables=[name], at=at, means=means, no_exact=True,
                        **dict.fromkeys(["dry", "xlim", "ylim", "zlim"]))
    view = choose_view(options, [result])
    run = Run("", result, result.frame_index(frame))
    levels: Any = [contours] if isinstance(contours, float) else contours
    colouring = Colouring(schlieren, clim, cmap, log, levels).checked()
    if axes is None:
        from matplotlib import pyplot  # It chooses a window system, which the user's own axes do not need.

        axes = pyplot.gca()
    if len(view.axes) == 2:
        if line_style:
            raise BadInput(f"{min(line_style)} does not apply to a picture of a field, which takes at, means, log, "
                           "cmap, clim, contours, schlieren and colorbar")
        picture = FieldPicture([run], replace(view, most_points=4 * MOST_POINTS), colouring, axes)
        if colorbar:
            picture.add_colour_bars()
        return picture.images[0][1]
    if schlieren or any(choice is not None for choice in (cmap, clim, contours)):
        raise BadInput("cmap, clim, contours and schlieren do not apply to a plot along a line")
    (line,) = axes.plot(*wet_profile(run, name, view), **line_style)
    axes.set(xlabel=view.axes[0], ylabel=literal(name))
    if log:
        use_log_scale([axes])
    return line
