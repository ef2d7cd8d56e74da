"""Reports on a scaling study, or measures this machine.

  mdflux-scaling report FOLDER    turns the summaries in FOLDER into scaling.md and scaling.png
  mdflux-scaling measure FOLDER   writes model.md, projection.png, overlap.md and accuracy.md

Both also print their tables, in Markdown. `measure` takes a few minutes and needs two idle cores, Open MPI, the
solver (MDFLUX, or on PATH) and the MPI shim (MDFLUX_SHIM, or beside the solver).
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from ..command import Parser
from ..errors import BadInput, FileError
from ..files import replacing
from . import accuracy, calibration, overlap, projection
from .machine import Machine
from .model import Model
from .plots import plot_projection, plot_study
from .study import read_study

PARTS = ("model", "overlap", "accuracy")


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = Parser("mdflux-scaling", __doc__)
    parser.add_argument("command", choices=("report", "measure"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=PARTS, action="append", help="measure this part; may be given again")
    parser.add_argument("--repeats", type=int, metavar="N",
                        help="passes over the model's runs; the other parts make one more [2]")
    return parser.run(_act, arguments)


def _act(request: argparse.Namespace) -> None:
    if request.command == "measure":
        _measure(request.folder, request.only or PARTS, 2 if request.repeats is None else request.repeats)
    elif request.only or request.repeats is not None:
        raise BadInput("--only and --repeats belong to measure")
    else:
        study = read_study(request.folder)
        plot_study(study, request.folder / "scaling.png")
        _publish(study.report(), request.folder / "scaling.md")


def _measure(folder: Path, parts: Sequence[str], repeats: int) -> None:
    if repeats < 1:
        raise BadInput(f"--repeats {repeats}: expected at least 1")
    machine = Machine.find()
    if set(parts) != {"accuracy"}:
        machine.check_two_ranks()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder '{folder}': {error.strerror}") from error

    model = None
    if "model" in parts:
        print("Measuring the model's terms", file=sys.stderr)
        fitted, unseen = calibration.measure(machine, repeats)
        model = Model.fit(fitted)
        _publish(calibration.report(model, fitted, unseen) + "\n" + projection.report(model), folder / "model.md")
        plot_projection(model, folder / "projection.png")
    if "overlap" in parts:
        print("Measuring overlap", file=sys.stderr)
        _publish(overlap.report(machine, repeats), folder / "overlap.md")
    if "accuracy" in parts:
        print("Measuring the cost of equal accuracy", file=sys.stderr)
        results = accuracy.measure(machine, repeats)
        projected = "\n" + projection.report_equal_accuracy(model, results) if model else ""
        _publish(accuracy.report(results) + projected, folder / "accuracy.md")


def _publish(text: str, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
    print(text, flush=True)


if __name__ == "__main__":
    sys.exit(main())
