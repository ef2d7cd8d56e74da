"""A result as CSV."""

import csv
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from .files import replacing
from .result import Array, Result
from .spectrum import Spectrum
from .view import View


def write_csv(path: Path, result: Result, frames: Iterable[int], view: View) -> None:
    """One row for each time and point, with enough digits to give back the same doubles. Solids have none."""
    view = replace(view, gaps=False)
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["t", *result.axes, *view.variables])
        for frame in frames:
            columns = np.broadcast_arrays(result.times[frame], *_columns(result, frame, view))
            for line in zip(*map(np.atleast_2d, columns)):
                is_fluid = ~np.isnan(line[-1]) if result.has_solid else slice(None)
                writer.writerows(zip(*(column[is_fluid].tolist() for column in line)))


def write_spectrum(path: Path, spectrum: Spectrum) -> None:
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([("k", "energy"), *np.column_stack(spectrum).tolist()])


def _columns(result: Result, frame: int, view: View) -> list[Array]:
    """The coordinates and the variables, in shapes that broadcast together."""
    places = {axis: np.array(centre) for axis, centre in view.cut(result).items()}
    if len(view.axes) == 1:
        profiles = [view.read(result, variable, frame) for variable in view.variables]
        places[view.axes[0]] = profiles[0].x
        values = [profile.values for profile in profiles]
    else:
        planes = [view.read_plane(result, variable, frame) for variable in view.variables]
        places.update(zip(view.axes, (planes[0].across, planes[0].upward[:, np.newaxis])))
        values = [plane.values for plane in planes]
    return [*(places[axis] for axis in result.axes), *values]
