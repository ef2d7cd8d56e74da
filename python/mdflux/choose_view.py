"""From the options of mdflux-plot to the part of the results that is shown."""

from argparse import Namespace
from collections.abc import Sequence

from .errors import BadInput
from .result import Result
from .terrain import has_bed
from .view import Interval, View, variables_in


def choose_view(options: Namespace, results: Sequence[Result]) -> View:
    """The result with the most dimensions decides the axes. The others must have the same ones left."""
    widest = max(results, key=lambda result: len(result.axes))
    at = _cut(options, widest)
    axes = [axis for axis in widest.axes if axis not in at]
    for result in results:
        # A 1D result can be laid over a line along any axis.
        if not set(axes) <= set(result.axes) and not len(axes) == len(result.axes) == 1:
            raise BadInput(f"'{result.path}' has only {_listed(result.axes)}, so it cannot be drawn along "
                           f"{_listed(axes)} with '{widest.path}'; choose another cut with --at")
    if options.dry is not None and (options.dry < 0 or not any(map(has_bed, results))):
        raise BadInput("--dry needs a result with a bed, and a depth that is not negative")
    variables = _variables(options, results)
    # These have one value for each cell.
    has_map = any(name in widest.maps + widest.means for one in variables for name in variables_in(one, widest))
    return View(variables, means=options.means or has_map, exact=not options.no_exact, axes=axes,
                limits=_limits(options, axes), at=at, dry=options.dry)


def _cut(options: Namespace, result: Result) -> dict[str, float]:
    if options.at is None:
        return {"z": float(result.faces("z")[[0, -1]].mean())} if "z" in result.axes else {}
    for axis in options.at:
        if axis not in result.axes:
            raise BadInput(f"'{result.path}' has no axis '{axis}' to cut; it has {_listed(result.axes)}")
    if len(options.at) == len(result.axes):
        raise BadInput(f"--at cuts every axis of '{result.path}', so it leaves nothing to draw along")
    return dict(options.at)


def _variables(options: Namespace, results: Sequence[Result]) -> Sequence[str]:
    """By default the first result's, without those that another lacks, as a 1D run lacks v."""
    if options.variables:
        return list(options.variables)
    first = results[0]
    if options.maps:
        if not first.maps:
            raise BadInput(f"'{first.path}' has no maps; the solver writes them with -output_maps")
        return first.maps
    if options.conserved and not first.conserved:
        raise BadInput(f"'{first.path}' was written without the conserved variables")
    names: Sequence[str] = first.conserved if options.conserved or options.schlieren else first.primitive
    if has_bed(first) and not options.conserved:
        is_table = options.output and options.output.suffix.lower() == ".csv"
        names = [*names, "level", "b"] if is_table else ["level", *first.primitive[1:]]
        names = names if all(map(has_bed, results)) else first.primitive
    if "output_variables" in first.options and not options.conserved:
        names = first.options["output_variables"].split(",")
    shared = [name for name in names if all(name in result.variables for result in results)]
    return (shared or names)[:1 if options.schlieren and not options.conserved else None]


def _limits(options: Namespace, axes: Sequence[str]) -> dict[str, Interval]:
    limits = {axis: given for axis in "xyz" if (given := getattr(options, f"{axis}lim"))}
    for axis in limits:
        if axis not in axes:
            raise BadInput(f"--{axis}lim does not apply to a picture along {_listed(axes)}")
    return limits


def _listed(axes: Sequence[str]) -> str:
    return " and ".join([", ".join(axes[:-1]), axes[-1]]) if len(axes) > 1 else axes[0]
