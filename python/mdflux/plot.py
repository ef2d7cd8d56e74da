"""Turns the options of mdflux-plot into one picture or table."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Optional

from matplotlib.figure import Figure

from .choose_view import choose_view
from .errors import BadInput
from .export import write_csv, write_spectrum
from .pictures.animation import animate_fields, animate_profiles
from .pictures.canvas import DOTS_PER_INCH, SUFFIXES, Page, save, use_log_scale
from .pictures.colouring import Colouring
from .pictures.convergence import convergence_figure
from .pictures.fields import MOST_POINTS, FieldPicture
from .pictures.history import Measured, history_figure
from .pictures.profiles import Run, profile_figure
from .pictures.spectra import spectrum_figure
from .pictures.stability import stability_figure
from .pictures.xt_diagram import xt_figure
from .result import Result
from .series import is_history, read_history, read_measured
from .summary import Summary, is_json
from .view import View

_PART = {"variables", "conserved", "means", "at", "maps", "dry"}
_ZOOM = {"xlim", "ylim", "zlim"}
_COLOURS = {"clim", "cmap", "log"}
_PAGE = {"dpi", "size", "title"}
_MOMENT = {"frame", "time"}
_COMPARISON = {"label", "reference", "no_exact"}
_RIVALS = (("variables", "conserved"), ("variables", "maps"), ("conserved", "maps"),
           ("frame", "time"), ("xt", "frame"), ("xt", "time"))


def plot(options: Namespace) -> None:
    kinds = {_plotter_of(path) for path in options.files}
    if len(kinds) > 1 and _plot_histories in kinds:
        raise BadInput("histories are drawn only with other histories; give measured data with --reference")
    if len(kinds) > 1:
        raise BadInput("give either results or summaries, not both")
    for one, other in _RIVALS:
        if {one, other} <= _given(options):
            raise BadInput(f"give either --{one} or --{other}, not both")
    for name in (*sorted(_ZOOM), "clim", "tlim"):
        if (limits := getattr(options, name)) and limits[0] >= limits[1]:
            raise BadInput(f"--{name} needs the lower limit first")
    output = options.output or options.files[0].with_suffix(".png")
    if any(_same_file(output, path) for path in [*options.files, options.reference] if path):
        raise BadInput(f"the output '{output}' would overwrite an input")
    kinds.pop()(options, output)
    print(f"Wrote {output.absolute()}")


def _plotter_of(path: Path) -> Callable[[Namespace, Path], None]:
    return _plot_summaries if is_json(path) else _plot_histories if is_history(path) else _plot_results


def _plot_results(options: Namespace, output: Path) -> None:
    suffix = _suffix(output, (*SUFFIXES, ".gif", ".csv"))
    results = [Result(path) for path in options.files]
    labels = _labels(options, [_describe(result) for result in results])
    runs = [Run(label, result, _frame(options, result)) for label, result in zip(labels, results)]
    reference = Result(options.reference) if options.reference else None
    if options.spectrum:
        return _plot_spectra(options, runs, output)
    view = choose_view(options, [*results, reference] if reference else results)

    if suffix == ".csv":
        _allow(options, "a CSV file", (_PART - {"dry"}) | _MOMENT | {"xt"}, one_file=True)
        write_csv(output, results[0], range(len(results[0].times)) if options.xt else [runs[0].frame], view)
    elif len(view.axes) == 2:
        _plot_plane(options, runs, view, output)
    elif suffix == ".gif":
        _allow(options, "an animation of a line", _PART | _COMPARISON | _ZOOM | {"log"})
        animate_profiles(output, runs, _near(reference, runs[0].time), view, options.log, _page(options))
    elif options.xt:
        _allow(options, "an x-t diagram", _PART | _ZOOM | _COLOURS | {"xt", "label", "contours"}, one_file=True)
        save(xt_figure(results[0], labels[0], view, _colouring(options)), output, _page(options))
    else:
        _allow(options, "a plot along a line", _PART | _MOMENT | _COMPARISON | _ZOOM | {"log"})
        _save_lines(profile_figure(runs, _near(reference, runs[0].time), view), output, options)
    for result in [*results, reference] if reference else results:
        if unsampled := view.unsampled(result):
            print(f"'{result.path}' is shown by its cell means, "
                  f"because it has no formula for {', '.join(unsampled)}; --conserved shows the polynomials")


def _plot_plane(options: Namespace, runs: Sequence[Run], view: View, output: Path) -> None:
    if options.xt or options.reference:
        example = ",".join(f"{axis}=..." for axis in sorted([*view.at, view.axes[1]]))
        raise BadInput(f"--{'xt' if options.xt else 'reference'} needs a line; cut one with --at {example}")
    if len(runs) == 1 and not options.label:
        runs = [runs[0]._replace(label="")]
    view = replace(view, most_points=MOST_POINTS * max((options.dpi or 0) / DOTS_PER_INCH, 1))
    colouring = _colouring(options)
    allowed = _PART | _ZOOM | _COLOURS | {"label", "schlieren"}
    if output.suffix.lower() == ".gif":
        _allow(options, "an animation of a field", allowed)
        animate_fields(output, runs, view, colouring, _page(options))
    else:
        _allow(options, "a picture of a field", allowed | _MOMENT | {"contours"})
        save(FieldPicture(runs, view, colouring).figure, output, _page(options))


def _plot_spectra(options: Namespace, runs: Sequence[Run], output: Path) -> None:
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", UserWarning)
        if _suffix(output, (*SUFFIXES, ".csv")) == ".csv":
            _allow(options, "a CSV file", _MOMENT | {"spectrum"}, one_file=True)
            write_spectrum(output, runs[0].result.spectrum(runs[0].frame))
        else:
            _allow(options, "a spectrum", _MOMENT | {"spectrum", "label", "xlim", "ylim", "log"})
            save(spectrum_figure(runs, options.xlim, options.ylim), output, _page(options))
    for doubt in doubts:
        print(f"mdflux-plot: warning: {doubt.message}", file=sys.stderr)


def _plot_summaries(options: Namespace, output: Path) -> None:
    _suffix(output, SUFFIXES)
    summaries = [Summary(path) for path in options.files]
    if options.stability or not any(summary.has_convergence for summary in summaries):
        _allow(options, "a stability region", {"stability", "label"})
        labels = _labels(options, [summary.method for summary in summaries])
        save(stability_figure(summaries, labels), output, _page(options))
    else:
        _allow(options, "a convergence plot", {"variables", "norm", "label"})
        labels = _labels(options, [f"{summary.method}, {summary.space}" for summary in summaries])
        variables = options.variables or summaries[0].variables()
        save(convergence_figure(summaries, labels, variables, options.norm or "l2"), output, _page(options))


def _plot_histories(options: Namespace, output: Path) -> None:
    _suffix(output, SUFFIXES)
    _allow(options, "a history", {"variables", "label", "tlim", "log", "reference", "columns", "scale"})
    if not options.reference:
        _allow(options, "a history without --reference", {"variables", "label", "tlim", "log"})
    histories = [read_history(path) for path in options.files]
    columns = options.variables or [name for name in histories[0].names[2:]
                                    if all(name in history.names for history in histories)]
    measured = _measured(options, columns) if options.reference else None
    labels = _labels(options, [str(path) for path in options.files])
    shown = list(measured.columns) if measured else columns
    _save_lines(history_figure(histories, labels, shown, measured, options.tlim), output, options)


def _save_lines(figure: Figure, output: Path, options: Namespace) -> None:
    if options.log:
        use_log_scale(figure.axes)
    save(figure, output, _page(options))


def _page(options: Namespace) -> Page:
    return Page(options.dpi, options.size, options.title)


def _colouring(options: Namespace) -> Colouring:
    return Colouring(options.schlieren, options.clim, options.cmap, options.log, options.contours).checked()


def _measured(options: Namespace, columns: Sequence[str]) -> Measured:
    """Pairs the history's columns with those of --columns, or else with those of the same name."""
    series = read_measured(options.reference)
    if options.columns:
        if len(options.columns) != len(options.variables or []):
            raise BadInput("--columns needs -v, with as many columns of the history, in the same order")
        pairs = dict(zip(columns, map(series.name_of, options.columns)))
    else:
        pairs = {name: name for name in columns if options.variables or name in series.names}
    if not pairs:
        raise BadInput(f"'{series.path}' has no column named as in the history; pair them with -v and --columns. "
                       f"It has {', '.join(series.names)}")
    return Measured(series, pairs, 1.0 if options.scale is None else options.scale)


def _given(options: Namespace) -> set[str]:
    given = {name for name, value in vars(options).items() if value is not None and value is not False}
    return given - {"files", "output"}


def _allow(options: Namespace, product: str, allowed: set[str], one_file: bool = False) -> None:
    """Refuses what would otherwise be ignored in silence."""
    if unused := _given(options) - (allowed if product == "a CSV file" else allowed | _PAGE):
        raise BadInput(f"--{min(unused).replace('_', '-')} does not apply to {product}")
    if one_file and len(options.files) > 1:
        raise BadInput(f"{product} takes one result, not {len(options.files)}")


def _same_file(a: Path, b: Path) -> bool:
    return os.path.exists(a) and os.path.exists(b) and os.path.samefile(a, b)


def _suffix(output: Path, allowed: Sequence[str]) -> str:
    if output.suffix.lower() not in allowed:
        raise BadInput(f"the output '{output}' must end in one of {', '.join(allowed)}")
    return output.suffix.lower()


def _frame(options: Namespace, result: Result) -> int:
    if options.time is not None:
        return result.frame_near(options.time)
    return result.frame_index(-1 if options.frame is None else options.frame)


def _near(result: Optional[Result], time: float) -> Optional[Run]:
    return Run(_describe(result), result, result.frame_near(time)) if result else None


def _describe(result: Result) -> str:
    grid = " × ".join(str(len(result.centres(axis))) for axis in result.axes)
    return f"{result.method}, {result.space}, {grid} cells"


def _labels(options: Namespace, descriptions: list[str]) -> list[str]:
    """The user's, else the descriptions if they tell the files apart, else the files' names."""
    if options.label is None:
        return descriptions if len(set(descriptions)) == len(descriptions) else list(map(str, options.files))
    if len(options.label) != len(options.files):
        raise BadInput(f"give --label once for each file: {len(options.files)} in all, not {len(options.label)}")
    return list(options.label)
