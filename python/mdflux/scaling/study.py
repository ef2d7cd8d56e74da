"""A folder of summaries, sorted into series that differ only in their number of ranks."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..errors import BadInput, FileError
from .markdown import figure, microseconds, section, table
from .run import Run, fastest, read_runs

# Options that may differ within a series.
_INCIDENTAL = {"da_grid_x", "cells_per_rank", "summary", "output", "checkpoint"}


@dataclass(frozen=True)
class Series:
    """The fastest repeat on each number of ranks, from the fewest up."""

    method: str
    variant: str
    runs: list[Run]

    def efficiency(self, run: Run) -> float:
        """Cells per second on each rank, against the fewest ranks. That serves strong and weak scaling alike."""
        return self.runs[0].seconds_per_cell / run.seconds_per_cell


@dataclass(frozen=True)
class Study:
    title: str
    series: list[Series]
    left_out: list[str]

    def report(self) -> str:
        rows = [(series.method, series.variant, run.ranks, f"{run.cells:,}", microseconds(run.seconds),
                 f"{series.efficiency(run):.0%}", f"{run.waiting_seconds / run.seconds:.0%}", figure(run.exchanges),
                 figure(run.reductions), figure(run.halo_bytes), figure(run.peak_memory_bytes / 1e6))
                for series in self.series for run in series.runs]
        heads = ("Method", "Halo", "Ranks", "Cells", "Time (µs)", "Efficiency", "Waiting", "Exchanges",
                 "Reductions", "Bytes", "Memory (MB)")
        notes = ("Time, exchanges, reductions and bytes are for one step of the fastest repeat. Efficiency is "
                 "against the fewest ranks. Bytes and memory are the largest of any rank.")
        if self.left_out:
            notes += f" Left out, since they failed or took no step: {', '.join(self.left_out)}."
        return section(self.title, table(heads, rows, labels=2), notes)


def read_study(folder: Path) -> Study:
    if not folder.is_dir():
        raise FileError(f"'{folder}' is not a folder")
    groups: dict[frozenset[tuple[str, str]], list[Run]] = defaultdict(list)
    left_out = []
    for path in sorted(folder.glob("[!.]*.json")):
        for run in read_runs(path):
            if run.status == "failed" or run.attempts == 0 or run.seconds <= 0:
                left_out.append(path.name)
            else:
                groups[frozenset(item for item in run.options.items() if item[0] not in _INCIDENTAL)].append(run)
    if not groups:
        raise BadInput(f"'{folder}' has no summary of a successful run")

    runs = [run for group in groups.values() for run in group]
    series = [Series(group[0].method, _variant(group[0], runs),
                     [fastest(run for run in group if run.ranks == ranks)
                      for ranks in sorted({run.ranks for run in group})])
              for group in groups.values()]
    return Study(_title(folder, runs), sorted(series, key=lambda one: (one.method, one.variant)), left_out)


def _title(folder: Path, runs: list[Run]) -> str:
    if len({run.cells for run in runs}) == 1:
        return f"Strong scaling: {runs[0].cells:,} cells"
    if len({run.cells_per_rank for run in runs}) == 1:
        return f"Weak scaling: {runs[0].cells_per_rank:,.0f} cells for each rank"
    raise BadInput(f"the runs in '{folder}' share neither their cells nor their cells for each rank; "
                   "keep each study in a folder of its own")


def _variant(run: Run, runs: list[Run]) -> str:
    """The halo mode, and whatever else sets a run apart from others with its method and mode."""
    halo = run.options.get("halo", "")
    alike = [other for other in runs if other.method == run.method and other.options.get("halo") == halo]
    differences = [f"-{name} {value}" for name, value in run.options.items()
                   if name not in _INCIDENTAL and any(other.options.get(name) != value for other in alike)]
    return " ".join([halo, *differences])
