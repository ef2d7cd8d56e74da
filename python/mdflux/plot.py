"""Turns the options of mdflux-plot into one picture or table."""

import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from .errors import BadInput
from .export import write_csv
from .pictures.animation import write_animation
from .pictures.canvas import SUFFIXES, save
from .pictures.convergence import convergence_figure
from .pictures.history import history_figure
from .pictures.profiles import Run, profile_figure
from .pictures.stability import stability_figure
from .result import Result
from .summary import Summary, is_json
from .view import View

_VARIABLES = {"variables", "conserved", "means"}
_MOMENT = {"frame", "time"}
_COMPARISON = {"label", "reference", "no_exact"}
_RIVALS = (("variables", "conserved"), ("frame", "time"), ("xt", "frame"), ("xt", "time"))


def plot(options: Namespace) -> None:
    kinds = {is_json(path) for path in options.files}
    if len(kinds) > 1:
        raise BadInput("give either results or summaries, not both")
    for one, other in _RIVALS:
        if {one, other} <= _given(options):
            raise BadInput(f"give either --{one} or --{other}, not both")
    output = options.output or options.files[0].with_suffix(".png")
    if any(_same_file(output, path) for path in [*options.files, options.reference] if path):
        raise BadInput(f"the output '{output}' would overwrite an input")
    (_plot_summaries if kinds == {True} else _plot_results)(options, output)
    print(f"Wrote {output.absolute()}")


def _plot_results(options: Namespace, output: Path) -> None:
    suffix = _suffix(output, (*SUFFIXES, ".gif", ".csv"))
    results = [Result(path) for path in options.files]
    labels = _labels(options, [_describe(result) for result in results])
    runs = [Run(label, result, _frame(options, result)) for label, result in zip(labels, results)]
    view = _view(options, results[0])

    if suffix == ".csv":
        _allow(options, "a CSV file", _VARIABLES | _MOMENT | {"xt"}, one_file=True)
        write_csv(output, results[0], range(len(results[0].times)) if options.xt else [runs[0].frame], view)
    elif suffix == ".gif":
        _allow(options, "an animation", _VARIABLES | _COMPARISON | {"xlim"})
        write_animation(output, runs, _reference(options, runs[0].time), view)
    elif options.xt:
        _allow(options, "an x-t diagram", _VARIABLES | {"xt", "xlim", "label"}, one_file=True)
        save(history_figure(results[0], labels[0], view), output)
    else:
        _allow(options, "a plot of a result", _VARIABLES | _MOMENT | _COMPARISON | {"xlim"})
        save(profile_figure(runs, _reference(options, runs[0].time), view), output)


def _plot_summaries(options: Namespace, output: Path) -> None:
    _suffix(output, SUFFIXES)
    summaries = [Summary(path) for path in options.files]
    if options.stability or not any(summary.has_convergence for summary in summaries):
        _allow(options, "a stability region", {"stability", "label"})
        save(stability_figure(summaries, _labels(options, [summary.method for summary in summaries])), output)
    else:
        _allow(options, "a convergence plot", {"variables", "norm", "label"})
        labels = _labels(options, [f"{summary.method}, {summary.space}" for summary in summaries])
        variables = options.variables or summaries[0].variables()
        save(convergence_figure(summaries, labels, variables, options.norm or "l2"), output)


def _given(options: Namespace) -> set[str]:
    given = {name for name, value in vars(options).items() if value is not None and value is not False}
    return given - {"files", "output"}


def _allow(options: Namespace, product: str, allowed: set[str], one_file: bool = False) -> None:
    """Refuses what would otherwise be ignored in silence."""
    if unused := _given(options) - allowed:
        raise BadInput(f"--{min(unused).replace('_', '-')} does not apply to {product}")
    if one_file and len(options.files) > 1:
        raise BadInput(f"{product} takes one result, not {len(options.files)}")


def _same_file(a: Path, b: Path) -> bool:
    return os.path.exists(a) and os.path.exists(b) and os.path.samefile(a, b)


def _suffix(output: Path, allowed: Sequence[str]) -> str:
    if output.suffix.lower() not in allowed:
        raise BadInput(f"the output '{output}' must end in one of {', '.join(allowed)}")
    return output.suffix.lower()


def _view(options: Namespace, result: Result) -> View:
    if options.xlim and options.xlim[0] >= options.xlim[1]:
        raise BadInput("--xlim needs the lower limit first")
    variables = options.variables or (result.conserved if options.conserved else result.primitive)
    return View(variables, means=options.means, exact=not options.no_exact, xlim=options.xlim)


def _frame(options: Namespace, result: Result) -> int:
    if options.time is not None:
        return result.frame_near(options.time)
    return result.frame_index(-1 if options.frame is None else options.frame)


def _reference(options: Namespace, time: float) -> Optional[Run]:
    if options.reference is None:
        return None
    result = Result(options.reference)
    return Run(_describe(result), result, result.frame_near(time))


def _describe(result: Result) -> str:
    return f"{result.method}, {result.space}, {len(result.cells(result.conserved[0]).x)} cells"


def _labels(options: Namespace, descriptions: list[str]) -> list[str]:
    """The user's, else the descriptions if they tell the files apart, else the files' names."""
    if options.label is None:
        return descriptions if len(set(descriptions)) == len(descriptions) else list(map(str, options.files))
    if len(options.label) != len(options.files):
        raise BadInput(f"give --label once for each file: {len(options.files)} in all, not {len(options.label)}")
    return list(options.label)
