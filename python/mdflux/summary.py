"""The reader of the solver's JSON summary."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Optional

import numpy as np

from .errors import BadInput, FileError
from .files import check_format_version, first_bytes


class Mesh(NamedTuple):
    """One row of a convergence study. The first has no order.

    In a study of self-convergence, `error` is the difference from the run before.
    """

    cells_along_x: int
    error: float
    order: Optional[float]
    dt: Optional[float] = None  # In a study of steps.


@dataclass(frozen=True)
class Run:
    """The figures of one run. Times, exchanges, messages, reductions and bytes are those of one attempted step."""

    status: str
    method: str
    options: dict[str, str]
    ranks: int
    cells: int
    grid: tuple[int, ...]
    attempts: int
    seconds: float
    waiting_seconds: float
    exchanges: float
    messages: Optional[float]  # The first release did not count them.
    reductions: float
    halo_bytes: float
    arrays: int
    peak_memory_bytes: float
    errors: dict[str, dict[str, float]]

    @property
    def cells_per_rank(self) -> float:
        return self.cells / self.ranks

    @property
    def seconds_per_cell(self) -> float:
        """Of one rank's time."""
        return self.seconds / self.cells_per_rank


class Stencil(NamedTuple):
    """What a step of a scheme reads and shares, whatever the grid and the ranks."""

    reaches: tuple[int, ...]  # How many cells beyond its output each stage reads.
    halo_width: int
    axes_at_once: int  # 1 if the halo lies beyond faces alone, 2 if beyond edges too, and 3 if beyond corners too.
    exchanges: int
    reductions: int
    largest_tile: tuple[int, ...]  # Along x, and in 3D along y.


def fastest(runs: Iterable[Run]) -> Run:
    """Noise only ever adds time, so the fastest repeat is the least disturbed."""
    return min(runs, key=lambda run: run.seconds_per_cell)


def is_json(path: Path) -> bool:
    return first_bytes(path).lstrip().startswith(b"{")


class Summary:
    """A file written by `mdflux -summary`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._reading():
            self._json = json.loads(path.read_bytes())
            check_format_version(path, int(self._json.get("format_version", 0)))
            if "format_version" not in self._json or "method" not in self._json:
                raise FileError(f"'{path}' is not an mdflux summary; the solver writes one with -summary")
            self.method = str(self._json["method"])
            self.space = str(self._json["options"].get("space", "")).upper()
        self.has_convergence = "convergence" in self._json
        self.is_self_convergence = self._json.get("convergence_against") == "self"
        self.refines_dt = self._json.get("convergence_refines") == "dt"

    def runs(self) -> list[Run]:
        """The run, or one for each run of a convergence study."""
        if "steps" not in self._json:
            raise FileError(f"'{self.path}' is not the summary of a run")
        with self._reading():
            meshes = self._json.get("convergence", [self._json])
            return [_to_run({**self._json, "errors": {}, **mesh}) for mesh in meshes]

    def dimensions(self) -> int:
        with self._reading():
            return len(_grid(self._json))

    def cfl_limit(self) -> float:
        with self._reading():
            return float(self._json["cfl_limit"])

    def stencil(self) -> Stencil:
        """Of a run without a source or a history, which would add reductions."""
        with self._reading():
            counts = ("halo_width", "halo_axes", "halo_exchanges_per_step", "reductions_per_step")
            width, axes, exchanges, reductions = (int(self._json[key]) for key in counts)
            return Stencil(tuple(map(int, self._json["stage_reaches"])), width, axes, exchanges, reductions,
                           tuple(map(int, self._json["largest_tile"])))

    def stability_polynomial(self) -> np.polynomial.Polynomial:
        with self._reading():
            polynomial = np.polynomial.Polynomial([float(c) for c in self._json["stability_polynomial"]]).trim()
            if not np.isfinite(polynomial.coef).all() or polynomial.degree() < 1:
                raise ValueError("its stability polynomial is constant or not finite")
        return polynomial

    def variables(self) -> list[str]:
        """Those whose errors the convergence study has."""
        with self._reading():
            return list(self._rows()[0][self._figure])

    def convergence(self, variable: str, norm: str) -> list[Mesh]:
        """The runs that finished, and that have this error."""
        if variable not in self.variables():
            raise BadInput(f"'{self.path}' has no errors of '{variable}'; it has {', '.join(self.variables())}")
        with self._reading():
            runs = self._rows()
            norms = runs[0][self._figure][variable]
            if norm not in norms:
                raise BadInput(f"'{self.path}' has no norm '{norm}' of {variable}; it has {', '.join(norms)}")
            return [Mesh(_grid(run)[0], float(run[self._figure][variable][norm]),
                         _optional(run.get("orders", {}).get(variable, {}).get(norm)), _optional(run.get("dt")))
                    for run in runs if norm in run[self._figure][variable]]

    @property
    def _figure(self) -> str:
        return "differences" if self.is_self_convergence else "errors"

    def _rows(self) -> list[dict[str, Any]]:
        if not self.has_convergence:
            raise BadInput(f"'{self.path}' has no convergence study; the solver makes one with -convergence")
        rows = [run for run in self._json["convergence"] if run["status"] == "finished" and self._figure in run]
        if not rows:
            run = "second" if self.is_self_convergence else "first"
            raise BadInput(f"'{self.path}' has no {self._figure}: its {run} run did not finish")
        return rows

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except KeyError as error:
            raise FileError(f"'{self.path}' is damaged: it lacks {error}") from error
        except OSError as error:
            raise FileError(f"cannot read '{self.path}': {error.strerror}") from error
        except (ArithmeticError, AttributeError, IndexError, TypeError, ValueError) as error:
            raise FileError(f"'{self.path}' is damaged: {error}") from error


def _optional(number: Any) -> Optional[float]:
    return None if number is None else float(number)


def _grid(figures: dict[str, Any]) -> tuple[int, ...]:
    """The cells along each axis. The first release had one axis, and gave only `cells`."""
    return tuple(int(cells) for cells in figures.get("grid") or [figures["cells"]])


def _to_run(figures: dict[str, Any]) -> Run:
    attempts = int(figures["steps"]) + int(figures["rejected_steps"])
    if min(figures["ranks"], figures["cells"]) < 1:
        raise ValueError("it has no ranks or no cells")
    return Run(status=str(figures["status"]),
               method=str(figures["method"]),
               options={name: str(value) for name, value in dict(figures["options"]).items()},
               ranks=int(figures["ranks"]),
               cells=int(figures["cells"]),
               grid=_grid(figures),
               attempts=attempts,
               seconds=float(figures["solve_seconds"]) / max(attempts, 1),
               waiting_seconds=float(figures["communication_seconds"]) / max(attempts, 1),
               exchanges=float(figures["halo_exchanges_per_step"]),
               messages=_optional(figures.get("halo_messages_per_step")),
               reductions=float(figures["reductions_per_step"]),
               halo_bytes=float(figures["halo_bytes_per_step"]),
               arrays=int(figures["arrays"]),
               peak_memory_bytes=float(figures["peak_memory_bytes"]),
               errors=dict(figures["errors"]))
