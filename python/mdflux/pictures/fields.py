"""Variables in colour over a plane: a 2D result, or a slice of a 3D one."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import ScalarFormatter

from ..errors import BadInput
from ..result import Array
from ..terrain import by_cells, dry_points, has_bed, without_never
from ..view import Interval, Plane, View
from .canvas import literal, new_figure
from .colouring import Colouring
from .land import land_image, with_solid
from .profiles import Run, told_apart

MOST_POINTS = 1200  # Along each axis. No panel has more pixels.
_ROW_INCHES = 13.0
_MARGINS_INCHES = (1.9, 0.6)  # Around a panel, for its labels and colour bar.
_LONGEST_ASPECT = 10.0  # A thinner domain is stretched.


class Layers(NamedTuple):
    """A panel's variable, which is NaN where it has no meaning, and the colours of any dry land or solid."""

    plane: Plane
    land: Optional[Array] = None


class FieldPicture:
    """A panel for each run and variable. A variable has the same colours in all runs.

    With `own_axes` there is one run and one variable, and no colour bar until `add_colour_bars`.
    """

    def __init__(self, runs: Sequence[Run], view: View, colouring: Colouring,
                 own_axes: Optional[Axes] = None) -> None:
        self._view = view
        self._colouring = colouring
        heading, runs, _ = told_apart(runs, None, view)
        places = [(run, variable) for run in runs for variable in view.variables]
        layers = [self._read(*place) for place in places]
        boxes = [self._box(run) for run, _ in places]
        self.figure, panels = ((own_axes.figure, [own_axes]) if own_axes
                               else _lay_out(heading, len(runs), len(view.variables), boxes[0]))
        self.images: list[tuple[str, AxesImage]] = []
        for axes, (run, variable), shown, box in zip(panels, places, layers, boxes):
            name = f"|∇{variable}|" if colouring.schlieren else variable
            axes.set_title(literal(f"{name}: {run.label}" if run.label else name), fontsize="medium")
            self.images.append((variable, self._draw(axes, shown, box)))
        self._ranges: dict[str, Interval] = {}
        self._still_level = _still_level(runs[0], view)
        self._widen_colours(layers)
        for (_, image), (plane, _) in zip(self.images, layers):
            colouring.draw_contours(image, *plane)
        if not own_axes:
            self.add_colour_bars()

    def add_colour_bars(self) -> None:
        """Each is as high as its panel, whatever the panel's shape."""
        for _, image in self.images:
            width = 0.04 * image.axes.get_box_aspect() ** 0.7
            bar = image.axes.inset_axes((1 + 0.7 * width, 0, width, 1))
            labels = None if self._colouring.log else ScalarFormatter(useOffset=False)
            image.figure.colorbar(image, cax=bar, format=labels)

    def cover(self, runs: Sequence[Run]) -> None:
        """Widens the colour bars to hold these frames of the runs too."""
        if not self._colouring.limits:
            self._widen_colours(self._layers(runs))

    def show(self, runs: Sequence[Run]) -> None:
        """Replaces what the panels show with these frames of the runs."""
        for (_, image), (plane, land) in zip(self.images, self._layers(runs)):
            image.set_data(plane.values)
            if land is not None:
                image.axes.images[1].set_data(land)

    def _layers(self, runs: Sequence[Run]) -> Iterable[Layers]:
        return (self._read(run, variable) for run in runs for variable in self._view.variables)

    def _read(self, run: Run, variable: str) -> Layers:
        plane, land = _over_land(run, variable, self._view)
        if self._colouring.schlieren and min(plane.values.shape) < 2:
            raise BadInput(f"'{run.result.path}' has too few cells here for a gradient")
        values = _gradient_size(plane) if self._colouring.schlieren else plane.values
        return Layers(plane._replace(values=self._colouring.shown(values)), land)

    def _box(self, run: Run) -> list[Interval]:
        faces = {axis: run.result.faces(axis) for axis in self._view.axes}
        return [self._view.limits.get(axis, (points[0], points[-1])) for axis, points in faces.items()]

    def _draw(self, axes: Axes, layers: Layers, box: Sequence[Interval]) -> AxesImage:
        plane, land = layers
        extent = (*_edges(plane.across, box[0]), *_edges(plane.upward, box[1]))
        # Smoothing would leave a gap between two layers.
        style = {"origin": "lower", "extent": extent, "aspect": "auto",
                 "interpolation": None if land is None else "nearest"}
        image = axes.imshow(plane.values, norm=self._colouring.norm(), **style)
        if land is not None:
            axes.imshow(land, **style)
        axes.set(xlabel=self._view.axes[0], ylabel=self._view.axes[1], xlim=box[0], ylim=box[1])
        for axis in axes.xaxis, axes.yaxis:
            if isinstance(labels := axis.get_major_formatter(), ScalarFormatter):
                labels.set_useOffset(False)
                labels.set_powerlimits((-5, 7))  # Map coordinates are written in full.
        axes.set_box_aspect(1 / _aspect(box))
        return image

    def _widen_colours(self, layers: Iterable[Layers]) -> None:
        for (variable, _), (plane, _) in zip(self.images, layers):
            if (values := plane.values[np.isfinite(plane.values)]).size:
                low, high = self._ranges.get(variable, (math.inf, -math.inf))
                self._ranges[variable] = min(low, values.min()), max(high, values.max())
        for variable, image in self.images:
            colouring, still = self._colouring, self._still_level
            if variable == "level" and still is not None and not (colouring.schlieren or colouring.log):
                limits = colouring.limits or _around(still, *self._ranges.get(variable, (still, still)))
                image.set(cmap=colouring.cmap or "RdBu_r", clim=limits)
            else:
                colours, limits = colouring.scale(variable, self._ranges.get(variable))
                image.set(cmap=colours, clim=limits)


def _over_land(run: Run, variable: str, view: View) -> Layers:
    plane = view.read_plane(run.result, variable, run.frame)
    plane = plane._replace(values=without_never(run.result, variable, plane.values))
    dry = dry_points(run.result, variable, view, lambda name: view.read_plane(run.result, name, run.frame).values)
    solid = view.solid_at(run.result, plane[:2]) if run.result.has_solid else None
    if dry is None:
        return Layers(plane, None if solid is None else with_solid(np.zeros((*solid.shape, 4)), solid))
    land = land_image(by_cells(view).read_plane(run.result, "b", run.frame), plane, dry)
    return Layers(plane._replace(values=np.where(dry, np.nan, plane.values)),
                  land if solid is None else with_solid(land, solid))


def _still_level(run: Run, view: View) -> Optional[float]:
    """The median level of the water in view at the start, if there is any."""
    if not has_bed(run.result) or "level" not in view.variables:
        return None
    levels = _over_land(run._replace(frame=0), "level", view).plane.values
    return float(np.nanmedian(levels)) if np.isfinite(levels).any() else None


def _around(middle: float, low: float, high: float) -> Interval:
    """Limits that hold a range, and are too wide to show rounding."""
    reach = max(high - middle, middle - low, 1e-10 * max(abs(middle), 1.0))
    return middle - reach, middle + reach


def _gradient_size(plane: Plane) -> Array:
    upward, across = np.gradient(plane.values, plane.upward[1] - plane.upward[0], plane.across[1] - plane.across[0])
    return np.asarray(np.hypot(upward, across))


def _edges(centres: Array, whole: Interval) -> Interval:
    """Of the pixels around equally spaced centres."""
    if len(centres) == 1:
        return whole
    half = (centres[1] - centres[0]) / 2
    return centres[0] - half, centres[-1] + half


def _aspect(box: Sequence[Interval]) -> float:
    (left, right), (bottom, top) = box
    return float(np.clip((right - left) / (top - bottom), 1 / _LONGEST_ASPECT, _LONGEST_ASPECT))


def _lay_out(heading: str, runs: int, variables: int, box: Sequence[Interval]) -> tuple[Figure, list[Axes]]:
    """Wide panels are stacked, and tall ones stand side by side. With several runs, each has a row."""
    count, aspect = runs * variables, _aspect(box)
    columns = min(max(round(math.sqrt(1.5 * count / aspect)), 1), count)
    if runs > 1 and variables > 1:
        columns = variables
    rows = math.ceil(count / columns)
    width = min(_ROW_INCHES / columns - _MARGINS_INCHES[0], (6.0 if rows == 1 else 4.0) * aspect, 9.0)
    width = max(width, min(2.5, 4.0 * aspect))
    figure, panels = new_figure(heading, rows, columns,
                                (width + _MARGINS_INCHES[0], width / aspect + _MARGINS_INCHES[1]))
    figure.set_layout_engine("compressed")  # The usual one cuts labels off panels of a fixed shape.
    for unused in panels[count:]:
        unused.remove()
    return figure, panels[:count]
