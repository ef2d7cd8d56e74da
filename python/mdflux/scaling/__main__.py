"""Reports on a scaling study, or measures this machine.

  mdflux-scaling report FOLDER    turns the summaries in FOLDER into scaling.md and scaling.png
  mdflux-scaling measure FOLDER   measures these parts, and writes each into FOLDER as PART.md:

    steps      each method's longest safe step, and its best step and grid for each kind of flow
    accuracy   what each method costs at equal accuracy; it reuses the steps.json that `steps` left in FOLDER
    viscous    the same with the central flux and viscosity
    counts     the model's counts of messages and bytes, against the solver's
    growth     a rank's memory, messages and file traffic, as ranks of the same size are added
    model      the time of a step: its fit, its errors, and projections, also in projection.png
    overlap    what -halo_overlap gains

Both also print their tables, in Markdown. `measure` needs the solver (MDFLUX, or on PATH), and for its last four
parts Open MPI and the MPI shim (MDFLUX_SHIM, or beside the solver). Each part takes a few minutes at most. Only
`accuracy`, `viscous`, `model` and `overlap` time their runs, and they need two idle cores.
"""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from ..command import Parser
from ..errors import BadInput, FileError
from ..files import replacing
from . import accuracy, calibration, count_check, growth, overlap, projection, search, viscous
from .machine import Machine
from .model import Model
from .plots import plot_projection, plot_study
from .study import read_study

PARTS = ("steps", "accuracy", "viscous", "counts", "growth", "model", "overlap")


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = Parser("mdflux-scaling", __doc__)
    parser.add_argument("command", choices=("report", "measure"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", choices=PARTS, action="append", help="measure this part; may be given again")
    parser.add_argument("--repeats", type=int, metavar="N",
                        help="passes over the model's runs; accuracy, viscous and overlap make one more [2]")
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
    if set(parts) - {"steps", "accuracy", "viscous"}:
        machine.check_two_ranks()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FileError(f"cannot make the folder '{folder}': {error.strerror}") from error

    saved = folder / "steps.json"
    if "steps" in parts or ("accuracy" in parts and not saved.exists()):
        print("Searching for each method's best step", file=sys.stderr)
        search.save(search.search(machine), saved)
        _publish(accuracy.report_steps(search.load(saved)), folder / "steps.md")
    if "accuracy" in parts:
        print(f"Measuring the cost of equal accuracy, with the steps in '{saved}'", file=sys.stderr)
        choices = search.load(saved)
        seconds = accuracy.measure(machine, choices, repeats)
        _publish(accuracy.report(choices, seconds, machine.stencil), folder / "accuracy.md")
    if "viscous" in parts:
        print("Measuring the cost of equal accuracy on viscous flow", file=sys.stderr)
        _publish(viscous.report(viscous.measure(machine, repeats + 1)), folder / "viscous.md")
    if "counts" in parts:
        print("Checking the model's counts", file=sys.stderr)
        _publish(count_check.report(machine), folder / "counts.md")
    if "growth" in parts:
        print("Measuring a rank's load on larger and larger grids", file=sys.stderr)
        _publish(growth.report(machine), folder / "growth.md")
    if "model" in parts:
        print("Measuring the model's terms", file=sys.stderr)
        fitted, unseen = calibration.measure(machine, repeats)
        model = Model.fit(fitted, machine.stencil)
        tables = [calibration.report(model, fitted, unseen), projection.report(model)]
        if saved.exists():
            tables.append(projection.report_equal_accuracy(model, search.load(saved)))
        _publish("\n".join(tables), folder / "model.md")
        plot_projection(model, folder / "projection.png")
    if "overlap" in parts:
        print("Measuring overlap", file=sys.stderr)
        _publish(overlap.report(machine, repeats), folder / "overlap.md")


def _publish(text: str, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
    print(text, flush=True)


if __name__ == "__main__":
    sys.exit(main())
