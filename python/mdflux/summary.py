"""The reader of the solver's JSON summary."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np

from .errors import BadInput, FileError
from .files import check_format_version, first_bytes


class Mesh(NamedTuple):
    """One row of a convergence study. The first has no order."""

    cells: int
    error: float
    order: Optional[float]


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
            self.space = str(self._json["options"]["space"]).upper()
        self.has_convergence = "convergence" in self._json

    def stability_polynomial(self) -> np.polynomial.Polynomial:
        with self._reading():
            polynomial = np.polynomial.Polynomial([float(c) for c in self._json["stability_polynomial"]]).trim()
            if not np.isfinite(polynomial.coef).all() or polynomial.degree() < 1:
                raise ValueError("its stability polynomial is constant or not finite")
        return polynomial

    def variables(self) -> list[str]:
        """Those whose errors the convergence study has."""
        if not self.has_convergence:
            raise BadInput(f"'{self.path}' has no convergence study; the solver makes one with -convergence")
        with self._reading():
            names = list(self._json["convergence"][0].get("errors", {}))
        if not names:
            raise BadInput(f"'{self.path}' has no errors: its first run did not finish")
        return names

    def convergence(self, variable: str, norm: str) -> list[Mesh]:
        """The meshes whose runs finished."""
        if variable not in self.variables():
            raise BadInput(f"'{self.path}' has no errors of '{variable}'; it has {', '.join(self.variables())}")
        with self._reading():
            runs = [run for run in self._json["convergence"] if run["status"] == "finished"]
            norms = self._json["convergence"][0]["errors"][variable]
            if norm not in norms:
                raise BadInput(f"'{self.path}' has no norm '{norm}' of {variable}; it has {', '.join(norms)}")
            orders = [run.get("orders", {}).get(variable, {}).get(norm) for run in runs]
            return [Mesh(int(run["cells"]), float(run["errors"][variable][norm]),
                         None if order is None else float(order)) for run, order in zip(runs, orders)]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except KeyError as error:
            raise FileError(f"'{self.path}' is damaged: it lacks {error}") from error
        except (OSError, ArithmeticError, AttributeError, IndexError, TypeError, ValueError) as error:
            raise FileError(f"'{self.path}' is damaged: {error}") from error
