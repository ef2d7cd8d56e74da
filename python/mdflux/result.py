"""The reader of the solver's HDF5 output."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Optional, Union

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput, FileError
from .files import check_format_version, first_bytes

Array = NDArray[np.float64]

_TIME_TOLERANCE = 1e-9  # Relative: a time typed in decimals still finds its frame.


class Profile(NamedTuple):
    """One variable at one time."""

    x: Array
    values: Array


class Result:
    """A file written by `mdflux -output`. It is open only during a call, and frames are read one at a time.

    Attributes:
        path: the file.
        problem, method, space: what was solved and how, such as "lax", "tdrk4" and "WENO5".
        options: the run's options as text, by their names without the dash.
        conserved, primitive: the names of the variables.
        times: the time of each frame.
    """

    def __init__(self, path: Union[str, os.PathLike[str]]) -> None:
        self.path = Path(path)
        if not first_bytes(self.path).startswith(b"\x89HDF"):
            raise FileError(f"'{self.path}' is not an mdflux result: it is not an HDF5 file")
        with self._open() as file:
            if "format_version" in file.attrs:
                check_format_version(self.path, int(file.attrs["format_version"]))
            if "format_version" not in file.attrs or "fields" not in file:
                raise FileError(f"'{self.path}' is not an mdflux result; the solver writes one with -output")
            self.problem = _text(file, "problem")
            self.method = _text(file, "method")
            self.space = _text(file, "space")
            self.options = dict(_option(line) for line in _text(file, "options").splitlines())
            self.conserved = tuple(_text(file, "conserved").split(","))
            self.primitive = tuple(_text(file, "primitive").split(","))
            self.times = _axis(file, "time")

    def frame_index(self, frame: int) -> int:
        """The frame counted from the start. A negative one counts from the end of `times`."""
        if not -len(self.times) <= frame < len(self.times):
            raise BadInput(f"'{self.path}' has frames 0 to {len(self.times) - 1}, so it has no frame {frame}")
        return frame % len(self.times)

    def frame_near(self, time: float) -> int:
        """The frame nearest to a time within the run."""
        first, last = self.times[0], self.times[-1]
        slack = _TIME_TOLERANCE * abs(last)
        if not first - slack <= time <= last + slack:
            raise BadInput(f"'{self.path}' runs from t = {first:g} to {last:g}, so it has no t = {time:g}")
        return int(np.argmin(np.abs(self.times - time)))

    def cells(self, name: str, frame: int = -1) -> Profile:
        """One value for each cell: point values for WENO, and for DG those of the cell's mean state."""
        self._check_variable(name)
        group = "fields" if name in self.conserved else "primitive"
        with self._open() as file:
            return _profile(file, "x", f"{group}/{name}", self.frame_index(frame))

    def profile(self, name: str, frame: int = -1) -> Profile:
        """The solution as it is plotted: four points a cell for DG, and the same as `cells` for WENO."""
        self._check_variable(name)
        with self._open() as file:
            if "samples" in file:
                return _profile(file, "x_sample", f"samples/{name}", self.frame_index(frame))
        return self.cells(name, frame)

    def exact(self, name: str, frame: int = -1) -> Optional[Profile]:
        """The exact solution on a fine mesh of its own, or None if the solver knew none."""
        self._check_variable(name)
        with self._open() as file:
            if f"exact/{name}" in file:
                return _profile(file, "x_exact", f"exact/{name}", self.frame_index(frame))
        return None

    def _check_variable(self, name: str) -> None:
        names = dict.fromkeys(self.primitive + self.conserved)
        if name not in names:
            raise BadInput(f"'{self.path}' has no variable '{name}'; it has {', '.join(names)}")

    @contextmanager
    def _open(self) -> Iterator[h5py.File]:
        try:
            # A lock would hinder a solver that is still writing, and some cluster file systems have none.
            with h5py.File(self.path, "r", locking=False) as file:
                yield file
        except (OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
            raise FileError(f"'{self.path}' is damaged: {' '.join(str(error).split())}") from error


def _text(file: h5py.File, name: str) -> str:
    value = file.attrs[name]
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _option(line: str) -> tuple[str, str]:
    name, _, value = line.partition(" ")
    return name.lstrip("-"), value.strip('"')


def _axis(file: h5py.File, name: str) -> Array:
    points = np.asarray(file[name], dtype=float)
    if points.ndim != 1 or points.size == 0 or not np.isfinite(points).all() or (np.diff(points) < 0).any():
        raise ValueError(f"/{name} is not a list of increasing numbers")
    return points


def _profile(file: h5py.File, axis: str, series: str, frame: int) -> Profile:
    x = _axis(file, axis)
    if np.shape(file[series]) != (len(file["time"]), len(x)):
        raise ValueError(f"/{series} does not match /time and /{axis}")
    values = np.asarray(file[series][frame], dtype=float)
    if not np.isfinite(values).all():
        raise ValueError(f"/{series} is not finite")
    return Profile(x, values)
