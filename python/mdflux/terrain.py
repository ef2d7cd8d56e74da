"""Where a result with a bed is dry, so that pictures can show land there."""

from collections.abc import Callable
from dataclasses import replace
from typing import Optional

import numpy as np
from numpy.typing import NDArray

from .result import Array, Result
from .view import View

LEVELS = ("level", "max_level")
_FILM = 1e-3  # Of the deepest water in view.


def has_bed(result: Result) -> bool:
    return result.options.get("equation") == "shallow_water" and "b" in result.coefficients


def by_cells(view: View) -> View:
    """The view of the bed, whose polynomials DG flattens on dry land."""
    return replace(view, means=True)


def dry_points(result: Result, variable: str, view: View,
               read: Callable[[str], Array]) -> Optional[NDArray[np.bool_]]:
    """Among the points at which `read` gives a variable. It is None if there is no land to show.

    A map is dry where no water has been so far.
    """
    if not has_bed(result) or variable == "b":
        return None
    if variable in result.maps:
        return np.asarray(read("max_depth") == 0)
    if "h" not in result.conserved and variable != "level":
        return None
    depth = read("h") if "h" in result.conserved else read("level") - read("b")
    return np.asarray(depth <= (_FILM * np.nan_to_num(depth).max() if view.dry is None else view.dry))


def without_never(result: Result, variable: str, values: Array) -> Array:
    """NaN where the wave has not arrived."""
    return np.where(values < 0, np.nan, values) if variable == "arrival_time" and result.maps else values
