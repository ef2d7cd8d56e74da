"""The reader of the solver's HDF5 output."""

import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Optional, Union

import h5py
import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import BadInput, FileError
from .files import check_format_version, first_bytes
from .polynomials import evaluate, locate, spread_points
from .primitives import formulas
from .spectrum import Spectrum, shell_spectrum

Array = NDArray[np.float64]
Cells = Union[int, slice]

_FORMAT_VERSION = 2
_GROUPS = ("fields", "primitive", "derived", "maps", "coefficients", "bathymetry")
_TIME_TOLERANCE = 1e-9  # Relative: a time typed in decimals still finds its frame.


class Profile(NamedTuple):
    """One variable at one time."""

    x: Array
    values: Array


class Field(NamedTuple):
    """One variable at one time, on some or all of the cells.

    `values` is indexed [z, y, x], without the axes that the domain lacks or on which one cell was picked. `x`, `y`
    and `z` are the centres of those cells: an array, one number for a picked cell, or None for a lacking axis.
    For a sample they are the coordinates of its points.
    """

    values: Array
    x: Array
    y: Optional[Array] = None
    z: Optional[Array] = None


class Result:
    """A file written by `mdflux -output`. It is open only during a call, which reads no more than it returns.

    Attributes:
        path: the file.
        problem, method, space: what was solved and how, such as "lax", "tdrk4" and "WENO5".
        options: the run's options as text, by their names without the dash.
        conserved, primitive: the names of the variables that the file holds.
        derived: the names of the formulas that it holds, such as the water's level or those of `-output_variables`.
        coefficients: the names of the fields that do not change, such as the bed, b.
        maps: the names of the maps of `-output_maps`. A frame has them as they were at its time.
        means: the averages over time of `-output_means`, with names such as "means/rho". A frame has them up to
            its time.
        variables: all those names.
        has_solid: whether any cells are solid. `solid` says which, and all values are zero there.
        times: the time of each frame.
        axes: the domain's axes, such as ("x", "y").
        sampled: the variables that `sample` can give. Only DG in 2D and 3D has any.
    """

    def __init__(self, path: Union[str, os.PathLike[str]]) -> None:
        self.path = Path(path)
        if not first_bytes(self.path).startswith(b"\x89HDF"):
            raise FileError(f"'{self.path}' is not an mdflux result: it is not an HDF5 file")
        with _open(self.path) as file:
            if "solution" in file and "progress" in file:
                raise FileError(f"'{self.path}' is not an mdflux result but a checkpoint; see -output")
            if "format_version" in file.attrs:
                check_format_version(self.path, int(file.attrs["format_version"]), _FORMAT_VERSION)
            if "format_version" not in file.attrs or not any(group in file for group in _GROUPS):
                raise FileError(f"'{self.path}' is not an mdflux result; the solver writes one with -output")
            self.problem = _text(file, "problem")
            self.method = _text(file, "method")
            self.space = _text(file, "space")
            self.options = dict(_option(line) for line in _text(file, "options").splitlines())
            conserved, primitive = (_text(file, kind).split(",") for kind in ("conserved", "primitive"))
            self._all_primitive = primitive
            self.coefficients = tuple(_text(file, "coefficient_names").split(",")
                                      if "coefficient_names" in file.attrs else ())
            everything = [*conserved, *primitive, *file.get("derived", ())]
            written = self.options.get("output_variables", ",".join(everything)).split(",")
            self.conserved = tuple(name for name in conserved if name in written)
            self.primitive = tuple(name for name in primitive if name in written)
            self.derived = tuple(name for name in written
                                 if name not in (*conserved, *primitive, *self.coefficients))
            self.maps = tuple(file.get("maps", ()))
            self.means = tuple(f"means/{name}" for name in file.get("means", ()))
            self.variables = tuple(dict.fromkeys(
                self.primitive + self.conserved + self.derived + self.coefficients + self.maps + self.means))
            self._constants = {name: f"coefficients/{name}" if f"coefficients/{name}" in file else "bathymetry"
                               for name in self.coefficients}
            self.has_solid = "solid" in file
            self.times = _axis(file, "time")
            self.axes = tuple(axis for axis in "xyz" if axis in file)
            has_modes = len(self.axes) > 1 and "modes" in file
            self._order = round(len(file["mode"]) ** (1 / len(self.axes))) if has_modes else 0
            has_all_modes = has_modes and len(self.conserved) == len(conserved)
            self._formulas = formulas(self.options, self.conserved + self.coefficients) if has_all_modes else {}
            computed = [name for name in self._formulas if name in written]
            self.sampled = (*self.conserved, *self.coefficients, *computed) if has_modes else ()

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

    def centres(self, axis: str) -> Array:
        """The coordinates of the cells' centres along "x", "y" or "z"."""
        self._check_axis(axis)
        return self._coordinates(axis)

    def faces(self, axis: str) -> Array:
        """The coordinates of the faces between and around the cells along an axis, in 2D and 3D."""
        self._check_axis(axis)
        if len(self.axes) == 1:
            raise BadInput(f"'{self.path}' has one dimension, so it stores no faces")
        return self._coordinates(f"{axis}_faces")

    def field(self, name: str, frame: int = -1, *,
              x: Optional[Cells] = None, y: Optional[Cells] = None, z: Optional[Cells] = None) -> Field:
        """One value for each cell, in any dimension. `x`, `y` and `z` choose cells by an index or a slice."""
        return self._field(self._cell_series(name), frame, {"x": x, "y": y, "z": z})

    def solid(self, *, x: Optional[Cells] = None, y: Optional[Cells] = None,
              z: Optional[Cells] = None) -> NDArray[np.bool_]:
        """Which cells are solid, chosen and indexed as in `field`."""
        if not self.has_solid:
            return np.zeros_like(self.field(self.variables[0], x=x, y=y, z=z).values, dtype=bool)
        return self._field("solid", 0, {"x": x, "y": y, "z": z}).values > 0

    def sample(self, name: str, frame: int = -1, *, x: Optional[ArrayLike] = None,
               y: Optional[ArrayLike] = None, z: Optional[ArrayLike] = None) -> Field:
        """DG's polynomials in 2D and 3D, on a grid of points.

        `x`, `y` and `z` are coordinates: a list, or one number to cut there. The default is four points a cell.
        """
        self._series("modes", name)
        if name not in self.sampled:
            raise BadInput(f"'{self.path}' has no polynomials of '{name}' in 2D or 3D to sample; read a field")
        points = {axis: self._points_along(axis, given) for axis, given in zip("xyz", (x, y, z))
                  if axis in self.axes or given is not None}
        faces = {axis: self.faces(axis) for axis in self.axes[::-1]}
        places = [locate(faces[axis], points[axis].ravel(), axis, str(self.path)) for axis in faces]
        shape = (*(len(along) - 1 for along in faces.values()), self._order ** len(faces))

        def conserved(variable: str) -> Array:
            modes = self._values(f"modes/{variable}", frame, shape, tuple(along.run for along in places))
            return evaluate(modes, self._order, places)

        values = self._formulas[name](conserved) if name in self._formulas else conserved(name)
        return Field(values.reshape([count for axis in faces for count in points[axis].shape]),
                     *(along[()] for along in points.values()))

    def cells(self, name: str, frame: int = -1) -> Profile:
        """One value for each cell in 1D: point values for WENO, and for DG those of the cell's mean state."""
        return self._profile("x", self._cell_series(name), frame)

    def profile(self, name: str, frame: int = -1) -> Profile:
        """The solution as it is plotted in 1D: four points a cell for DG, and the same as `cells` for WENO."""
        series = self._series("samples", name)
        return self._profile("x_sample", series, frame) if self._has(series) else self.cells(name, frame)

    def exact(self, name: str, frame: int = -1) -> Optional[Profile]:
        """The exact solution on a fine mesh of its own, or None if the file has none, as in 2D and 3D."""
        series = self._series("exact", name)
        return self._profile("x_exact", series, frame) if self._has(series) else None

    def spectrum(self, frame: int = -1) -> Spectrum:
        """The kinetic energy in shells of wavenumber, from the values of `field`.

        The shells add up to the mean of ρ|u|²/2, of h|u|²/2 for water, or of q²/2 for a scalar law.
        """
        names = self._all_primitive
        velocities = [name for name in "uvw" if name in names] if len(names) > 1 else names
        if not velocities:
            raise BadInput(f"'{self.path}' has no velocity u, so it has no kinetic energy")
        mass = next((name for name in ("rho", "h") if name in names and name not in velocities), None)
        if lacking := [name for name in (mass, *velocities) if name and name not in self.variables]:
            raise BadInput(f"a spectrum needs {', '.join(lacking)}, which '{self.path}' does not have")
        sides = {self.options.get(f"boundary_{side}", "periodic") for side in ("left", "bottom", "back")}
        if sides != {"periodic"}:
            warnings.warn(f"'{self.path}' is not periodic, so the jump between opposite sides adds to its spectrum",
                          stacklevel=2)
        weight = np.sqrt(self.field(mass, frame).values) if mass else np.ones(1)
        centres = [self.centres(axis) for axis in self.axes[::-1]]
        lengths = [len(x) * (x[-1] - x[0]) / (len(x) - 1) if len(x) > 1 else 1.0 for x in centres]
        return shell_spectrum((weight * self.field(name, frame).values for name in velocities), lengths)

    def plot(self, name: str, ax: Any = None, frame: int = -1, **style: Any) -> Any:
        """Draws a variable or an expression into matplotlib's axes, by default the current ones.

        It returns the image or the line. `style` has at, means, log, cmap, clim, contours and schlieren as in
        mdflux-plot, and colorbar=False. For a line, any other goes to `ax.plot`.
        """
        from .pictures.own_axes import draw_into  # Reading needs no matplotlib.

        return draw_into(ax, self, name, frame, **style)

    def _field(self, series: str, frame: int, chosen: dict[str, Optional[Cells]]) -> Field:
        for axis, cells in chosen.items():
            if cells is not None:
                self._check_axis(axis)
        centres = [self._coordinates(axis) for axis in self.axes]
        part = [self._cells_along(axis, len(points), chosen[axis]) for axis, points in zip(self.axes, centres)]
        values = self._values(series, frame, tuple(len(points) for points in centres[::-1]), tuple(part[::-1]))
        return Field(values, *(points[cells] for points, cells in zip(centres, part)))

    def _cell_series(self, name: str) -> str:
        if name in self._constants:
            return self._constants[name]
        if name in self.means:
            return name
        groups = {"fields": self.conserved, "derived": self.derived, "maps": self.maps}
        return self._series(next((group for group, names in groups.items() if name in names), "primitive"), name)

    def _series(self, group: str, name: str) -> str:
        if name not in self.variables:
            raise BadInput(f"'{self.path}' has no variable '{name}'; it has {', '.join(self.variables)}")
        return f"{group}/{name}"

    def _check_axis(self, axis: str) -> None:
        if axis not in self.axes:
            raise BadInput(f"'{self.path}' has no axis '{axis}'; it has {', '.join(self.axes)}")

    def _cells_along(self, axis: str, count: int, cells: Optional[Cells]) -> Cells:
        """The choice as HDF5 takes it: counted from the start, and ascending."""
        try:
            picked = range(count)[slice(None) if cells is None else cells]
        except (IndexError, TypeError, ValueError) as error:
            raise BadInput(f"'{self.path}' has cells 0 to {count - 1} along {axis}, but not {cells}") from error
        if not isinstance(picked, range):
            return picked
        if not picked or picked.step < 0:
            raise BadInput(f"{cells} picks no ascending run of the {count} cells along {axis} in '{self.path}'")
        return slice(picked.start, picked.stop, picked.step)

    def _points_along(self, axis: str, given: Optional[ArrayLike]) -> Array:
        self._check_axis(axis)
        if given is None:
            return spread_points(self.faces(axis))
        with suppress(TypeError, ValueError):
            points = np.array(given, dtype=float)
            if points.ndim <= 1 and points.size > 0:
                return points
        raise BadInput(f"{axis} must be a coordinate or a list of coordinates")

    def _has(self, name: str) -> bool:
        with _open(self.path) as file:
            return name in file

    def _profile(self, axis: str, series: str, frame: int) -> Profile:
        if len(self.axes) > 1:
            raise BadInput(f"'{self.path}' has {len(self.axes)} dimensions, so it has no profiles; read a field")
        x = self._coordinates(axis)
        return Profile(x, self._values(series, frame, x.shape, ()))

    def _coordinates(self, name: str) -> Array:
        with self._holder("grid", "its coordinates") as (_, holder):
            return _axis(holder, name)

    def _values(self, series: str, frame: int, shape: tuple[int, ...], part: tuple[Cells, ...]) -> Array:
        frame = self.frame_index(frame)
        is_constant = series in ("solid", *self._constants.values())
        source = ("grid", f"its /{series}") if is_constant else (f"{frame:06}", f"frame {frame}")
        with self._holder(*source) as (file, holder):
            if frame >= len(file["time"]) or file["time"][frame] != self.times[frame]:
                raise FileError(f"'{self.path}' has been replaced since it was opened; open it again")
            whole = holder is file and not is_constant
            if holder[series].shape != ((len(file["time"]), *shape) if whole else shape):
                raise ValueError(f"/{series} does not match /time and the coordinates")
            values = np.asarray(holder[series][(frame, *part) if whole else part], dtype=float)
            if not np.isfinite(values).all():
                raise ValueError(f"/{series} is not finite")
            return values

    @contextmanager
    def _holder(self, part: str, what: str) -> Iterator[tuple[h5py.File, h5py.File]]:
        """The output, and the file that holds a part of it: itself, or one in its folder of frames.

        The virtual datasets of an index are not used, because they read a missing file without an error.
        """
        # A 1D run moves its frames into the output as it ends, so a file that has gone deserves a second look.
        for _ in range(2):
            with _open(self.path) as file, ExitStack() as stack:
                holder = file
                if "frames" in file.attrs:
                    path = self.path.resolve().parent / f"{os.fsdecode(file.attrs['frames'])}-{part}.h5"
                    try:
                        holder = stack.enter_context(_open(path))
                    except FileError:
                        if path.exists():
                            raise
                        continue
                yield file, holder
                return
        raise FileError(f"'{self.path}' lacks {what}: '{path}' is missing")


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise FileError(f"'{path}' is damaged: {' '.join(str(error).split())}") from error


@contextmanager
def _open(path: Path) -> Iterator[h5py.File]:
    with _reporting_damage(path):
        try:
            # The solver never changes a file that a reader can see, and some cluster file systems have no locks.
            file = h5py.File(path, "r", locking=False)
        except OSError:
            # HDF5 insists on a lock if this process has the file open with one, as through xarray.
            file = h5py.File(path, "r")
        with file:
            yield file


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
