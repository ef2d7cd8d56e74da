"""Variables in colour over a plane: a 2D result, or a slice of a 3D one."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Optional

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import ScalarFormatter

from ..errors import BadInput
from ..result import Array
from ..terrain import by_cells, dry_points, has_bed, without_never
from ..view import Interval, Plane, View
from .canvas import literal, new_figure
from .land import land_image, with_solid
from .profiles import Run, told_apart

MOST_POINTS = 1200  # Along each axis. No panel has more pixels.
_ROW_INCHES = 13.0
_MARGINS_INCHES = (1.9, 0.6)  # Around a panel, for its labels and colour bar.
_LONGEST_ASPECT = 10.0  # A thinner domain is stretched.
_SCHLIEREN_POWER = 0.4  # Below 1, so that weak waves show beside shocks.


class Colouring(NamedTuple):
    """Whether a panel shows a variable or the size of its gradient, and the ends of the colour bar if given."""

    schlieren: bool = False
    limits: Optional[Interval] = None


class Layers(NamedTuple):
    """A panel's variable, which is NaN where it has no meaning, and the colours of any dry land or solid."""

    plane: Plane
    land: Optional[Array] = None


class FieldPicture:
    """A panel for each run and variable. A variable has the same colours in all runs."""

    def __init__(self, runs: Sequence[Run], view: View, colouring: Colouring) -> None:
        self._view = view
        self._colouring = colouring
        heading, runs, _ = told_apart(runs, None, view)
        places = [(run, variable) for run in runs for variable in view.variables]
        layers = [self._read(*place) for place in places]
        boxes = [self._box(run) for run, _ in places]
        self.figure, panels = _lay_out(heading, len(runs), len(view.variables), boxes[0])
        self._images: list[tuple[str, AxesImage]] = []
        for axes, (run, variable), shown, box in zip(panels, places, layers, boxes):
            name = f"|∇{variable}|" if colouring.schlieren else variable
            axes.set_title(literal(f"{name}: {run.label}" if run.label else name), fontsize="medium")
            self._images.append((variable, self._draw(axes, shown, box)))
        self._ranges: dict[str, Interval] = {}
        self._still_level = _still_level(runs[0], view)
        self._widen_colours(layers)
        for _, image in self._images:
            _add_colour_bar(image)

    def cover(self, runs: Sequence[Run]) -> None:
        """Widens the colour bars to hold these frames of the runs too."""
        if not self._colouring.limits:
            self._widen_colours(self._layers(runs))

    def show(self, runs: Sequence[Run]) -> None:
        """Replaces what the panels show with these frames of the runs."""
        for (_, image), (plane, land) in zip(self._images, self._layers(runs)):
            image.set_data(plane.values)
            if land is not None:
                image.axes.images[1].set_data(land)

    def _layers(self, runs: Sequence[Run]) -> Iterable[Layers]:
        return (self._read(run, variable) for run in runs for variable in self._view.variables)

    def _read(self, run: Run, variable: str) -> Layers:
        plane, land = _over_land(run, variable, self._view)
        if not self._colouring.schlieren:
            return Layers(plane, land)
        if min(plane.values.shape) < 2:
            raise BadInput(f"'{run.result.path}' has too few cells here for a gradient")
        return Layers(plane._replace(values=_gradient_size(plane)), land)

    def _box(self, run: Run) -> list[Interval]:
        faces = {axis: run.result.faces(axis) for axis in self._view.axes}
        return [self._view.limits.get(axis, (points[0], points[-1])) for axis, points in faces.items()]

    def _draw(self, axes: Axes, layers: Layers, box: Sequence[Interval]) -> AxesImage:
        plane, land = layers
        extent = (*_edges(plane.across, box[0]), *_edges(plane.upward, box[1]))
        image = axes.imshow(plane.values, origin="lower", extent=extent, aspect="auto",
                            norm=PowerNorm(_SCHLIEREN_POWER) if self._colouring.schlieren else Normalize())
        if land is not None:
            axes.imshow(land, origin="lower", extent=extent, aspect="auto")
        axes.set(xlabel=self._view.axes[0], ylabel=self._view.axes[1], xlim=box[0], ylim=box[1])
        axes.set_box_aspect(1 / _aspect(box))
        return image

    def _widen_colours(self, layers: Iterable[Layers]) -> None:
        for (variable, _), (plane, _) in zip(self._images, layers):
            if (values := plane.values[np.isfinite(plane.values)]).size:
                low, high = self._ranges.get(variable, (math.inf, -math.inf))
                self._ranges[variable] = min(low, values.min()), max(high, values.max())
        for variable, image in self._images:
            low, high = self._ranges.get(variable, (self._still_level or 0.0,) * 2)
            if variable == "level" and self._still_level is not None and not self._colouring.schlieren:
                image.set(cmap="RdBu_r", clim=self._colouring.limits or _around(self._still_level, low, high))
            else:
                colours, limits = _colours(low, high, self._colouring)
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


def _colours(low: float, high: float, colouring: Colouring) -> tuple[str, Interval]:
    """A colour map and its limits. Values of both signs are red and blue, with zero in white."""
    if colouring.schlieren:
        return "Greys", colouring.limits or (0.0, high or 1.0)
    if colouring.limits:
        low, high = colouring.limits
        return "RdBu_r" if low == -high else "viridis", colouring.limits
    size = max(abs(low), abs(high))
    if high - low <= 1e-12 * size:  # Rounding is not worth drawing.
        return "viridis", (low - 0.1 * (size or 1.0), high + 0.1 * (size or 1.0))
    return ("RdBu_r", (-size, size)) if min(-low, high) > 0.1 * size else ("viridis", (low, high))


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


def _add_colour_bar(image: AxesImage) -> None:
    """As high as its panel, whatever the panel's shape."""
    width = 0.04 * image.axes.get_box_aspect() ** 0.7
    bar = image.axes.inset_axes((1 + 0.7 * width, 0, width, 1))
    image.figure.colorbar(image, cax=bar, format=ScalarFormatter(useOffset=False))
