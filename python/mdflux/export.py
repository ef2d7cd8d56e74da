"""A result as CSV."""

import csv
from collections.abc import Iterable
from pathlib import Path

from .files import replacing
from .result import Result
from .view import View


def write_csv(path: Path, result: Result, frames: Iterable[int], view: View) -> None:
    """One row for each time and point, with enough digits to give back the same doubles."""
    with replacing(path) as draft, draft.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["t", "x", *view.variables])
        for frame in frames:
            profiles = [view.read(result, variable, frame) for variable in view.variables]
            columns = [profiles[0].x.tolist(), *(profile.values.tolist() for profile in profiles)]
            time = float(result.times[frame])
            writer.writerows((time, *row) for row in zip(*columns))
