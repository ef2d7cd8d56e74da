"""Which part of a result a picture or a table shows. Only that part is read."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from .errors import BadInput
from .expression import evaluate, is_expression, names_in
from .polynomials import POINTS_PER_CELL, locate, spread_points
from .result import Array, Cells, Profile, Result

Interval = tuple[float, float]


class Plane(NamedTuple):
    """One variable on the view's two axes, indexed [upward, across], and the coordinates along each."""

    across: Array
    upward: Array
    values: Array


@dataclass(frozen=True)
class View:
    """`axes` are drawn, within their `limits`. Any other axis of a result is cut at the coordinate in `at`.

    Along each axis that is drawn, a result is thinned to at most `most_points`. Over a bed, water that is no
    deeper than `dry` is drawn as land. A variable may be an expression, which is NaN where it is not finite, or
    without `gaps` is refused.
    """

    variables: Sequence[str]
    means: bool = False
    exact: bool = True
    axes: Sequence[str] = ("x",)
    limits: Mapping[str, Interval] = field(default_factory=dict)
    at: Mapping[str, float] = field(default_factory=dict)
    most_points: float = math.inf
    dry: Optional[float] = None
    gaps: bool = True

    @property
    def span(self) -> Optional[Interval]:
        """The limits of the horizontal axis."""
        return self.limits.get(self.axes[0])

    def read(self, result: Result, variable: str, frame: int) -> Profile:
        """The line along the view's one axis."""
        (x,), values = self._read_field(result, variable, frame)
        return Profile(x, values)

    def read_exact(self, result: Result, variable: str, frame: int) -> Optional[Profile]:
        names = variables_in(variable, result) if self.exact else []
        profiles = {name: profile for name in names if (profile := result.exact(name, frame))}
        if not profiles or len(profiles) < len(set(names)):
            return None
        x = profiles[names[0]].x
        values = _computed(variable, {"x": x, "t": result.times[frame]}, lambda name: profiles[name].values, result)
        kept = within(x, self.span)
        return Profile(x[kept], values[kept])

    def read_plane(self, result: Result, variable: str, frame: int) -> Plane:
        """The plane of the view's two axes."""
        (across, upward), values = self._read_field(result, variable, frame)
        return Plane(across, upward, values)

    def solid_at(self, result: Result, points: Sequence[Array]) -> NDArray[np.bool_]:
        """Which of the points that were read lie in a solid. They are listed along each of the view's axes."""
        cells = {axis: locate(result.faces(axis), along, axis, str(result.path))
                 for axis, along in zip(self.axes, points)}
        chosen: dict[str, Cells] = {axis: cells[axis].run if axis in cells else self._cell_at(result, axis)
                                    for axis in result.axes}
        return result.solid(**chosen)[np.ix_(*(cells[axis].in_run for axis in self.axes[::-1]))]

    def cut(self, result: Result) -> dict[str, float]:
        """Where the result is really cut: polynomials at `at`, and cells at the centre of the one that holds it."""
        axes = [axis for axis in result.axes if axis in self.at and len(result.axes) > 1]
        if self._points_per_cell(result) > 1:
            return {axis: self.at[axis] for axis in axes}
        return {axis: float(result.centres(axis)[self._cell_at(result, axis)]) for axis in axes}

    def unsampled(self, result: Result) -> list[str]:
        """The variables without polynomials, which force a DG result to be shown by its means."""
        if self.means or not result.sampled:
            return []
        return [name for variable in self.variables for name in variables_in(variable, result)
                if name not in result.sampled]

    def _read_field(self, result: Result, variable: str, frame: int) -> tuple[list[Array], Array]:
        """The coordinates along the view's axes, and the values there. A solid has NaN."""
        read = {name: self._read_values(result, name, frame)
                for name in variables_in(variable, result) or result.variables[:1]}
        points, first = next(iter(read.values()))
        axes = self.axes if len(result.axes) > 1 else result.axes
        known = {"t": result.times[frame], **self.cut(result), **dict(zip(axes, np.meshgrid(*points, sparse=True)))}
        values = _computed(variable, known, lambda name: read[name][1], result) * np.ones_like(first)
        solid = self.solid_at(result, points) if result.has_solid else np.zeros_like(values, dtype=bool)
        gaps = np.isnan(values[~solid])
        if gaps.any() and (gaps.all() or not self.gaps):
            raise BadInput(f"'{variable}' is not finite at {gaps.sum()} of {gaps.size} points of '{result.path}'")
        return points, np.where(solid, np.nan, values)

    def _read_values(self, result: Result, variable: str, frame: int) -> tuple[list[Array], Array]:
        if len(result.axes) == 1:
            x, values = result.cells(variable, frame) if self.means else result.profile(variable, frame)
            kept = self._kept(result, self.axes[0], x)
            return [x[kept]], values[kept]
        if (per_cell := self._points_per_cell(result)) > 1:
            points = {axis: self._sample_points(result, axis, per_cell) for axis in self.axes}
            return list(points.values()), result.sample(variable, frame, **points, **self.cut(result)).values
        cells: dict[str, Cells] = {axis: self._kept(result, axis, result.centres(axis)) if axis in self.axes
                                   else self._cell_at(result, axis) for axis in result.axes}
        centres = [result.centres(axis)[cells[axis]] for axis in self.axes]
        return centres, result.field(variable, frame, **cells).values

    def _points_per_cell(self, result: Result) -> int:
        """Along each axis that is drawn. One stands for the cell's own value, which needs no modes."""
        if self.means or not result.sampled or self.unsampled(result):
            return 1
        centres = {axis: result.centres(axis) for axis in self.axes}
        cells = max(len(points[within(points, self.limits.get(axis))]) for axis, points in centres.items())
        return max(int(min(POINTS_PER_CELL, self.most_points / cells)), 1)

    def _sample_points(self, result: Result, axis: str, per_cell: int) -> Array:
        points = spread_points(result.faces(axis), per_cell)
        return points[self._kept(result, axis, points)]

    def _cell_at(self, result: Result, axis: str) -> int:
        return int(locate(result.faces(axis), np.array([self.at[axis]]), axis, str(result.path)).cells[0])

    def _kept(self, result: Result, axis: str, points: Array) -> slice:
        limits = self.limits.get(axis)
        if limits and (limits[1] < points[0] or limits[0] > points[-1]):
            raise BadInput(f"'{result.path}' has no points from {axis} = {limits[0]:g} to {limits[1]:g}")
        kept = within(points, limits)
        return slice(kept.start, kept.stop, max(math.ceil(len(points[kept]) / self.most_points), 1))


def variables_in(variable: str, result: Result) -> list[str]:
    """The variable itself, or the names that an expression takes from the result."""
    if not is_expression(variable):
        return [variable]
    known = {*result.axes, "t", "pi"}.difference(result.variables)
    return [name for name in names_in(variable) if name not in known]


def _computed(variable: str, known: Mapping[str, Any], read: Callable[[str], Array], result: Result) -> Array:
    if not is_expression(variable):
        return read(variable)
    return evaluate(variable, lambda name: read(name) if name in result.variables else known.get(name, np.pi))


def within(points: Array, limits: Optional[Interval]) -> slice:
    """Keeps a point beyond each limit, so that what is drawn reaches the edges of the picture."""
    if not limits:
        return slice(None)
    first, last = np.searchsorted(points, limits).tolist()
    return slice(max(first - 1, 0), last + 1)
