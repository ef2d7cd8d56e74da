"""The figures of one run, from the solver's summary."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import FileError
from ..files import check_format_version


@dataclass(frozen=True)
class Run:
    """Times, exchanges, reductions and bytes are those of one attempted step."""

    status: str
    method: str
    options: dict[str, str]
    ranks: int
    cells: int
    attempts: int
    seconds: float
    waiting_seconds: float
    exchanges: float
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


def fastest(runs: Iterable[Run]) -> Run:
    """Noise only ever adds time, so the fastest repeat is the least disturbed."""
    return min(runs, key=lambda run: run.seconds_per_cell)


def read_runs(path: Path) -> list[Run]:
    """The run in a summary, or one for each mesh of `-convergence`."""
    try:
        summary = json.loads(path.read_bytes())
        check_format_version(path, summary["format_version"])
        return [_to_run({**summary, "errors": {}, **mesh}) for mesh in summary.get("convergence", [summary])]
    except OSError as error:
        raise FileError(f"cannot read '{path}': {error.strerror}") from error
    except KeyError as error:
        raise FileError(f"'{path}' is not the summary of a run: it lacks {error}") from error
    except (ArithmeticError, TypeError, ValueError) as error:
        raise FileError(f"'{path}' is not the summary of a run: {error}") from error


def _to_run(figures: dict[str, Any]) -> Run:
    attempts = int(figures["steps"]) + int(figures["rejected_steps"])
    if min(figures["ranks"], figures["cells"]) < 1:
        raise ValueError("it has no ranks or no cells")
    return Run(status=str(figures["status"]),
               method=str(figures["method"]),
               options={name: str(value) for name, value in dict(figures["options"]).items()},
               ranks=int(figures["ranks"]),
               cells=int(figures["cells"]),
               attempts=attempts,
               seconds=float(figures["solve_seconds"]) / max(attempts, 1),
               waiting_seconds=float(figures["communication_seconds"]) / max(attempts, 1),
               exchanges=float(figures["halo_exchanges_per_step"]),
               reductions=float(figures["reductions_per_step"]),
               halo_bytes=float(figures["halo_bytes_per_step"]),
               arrays=int(figures["arrays"]),
               peak_memory_bytes=float(figures["peak_memory_bytes"]),
               errors=dict(figures["errors"]))
