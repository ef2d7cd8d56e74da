"""What each method pays for the same accuracy: the work that the search counted, times the cost of a step."""

from collections.abc import Callable, Mapping, Sequence

from .counts import StencilOf
from .machine import Machine
from .markdown import figure, section, table
from .scheme import SPACES, Scheme
from .search import LEAST_SHARE, Choice, Choices, Goal

# The points along each axis of the timed grid, by dimension: as many as a rank often has.
_TIMED_POINTS = {1: 3072, 2: 256, 3: 64}

Entry = Callable[[Goal, str], str]


def measure(machine: Machine, choices: Choices, repeats: int) -> dict[Scheme, float]:
    """The seconds of a cell and step. The methods take turns, so that they share any disturbance."""
    seconds: dict[Scheme, float] = {}
    for dimensions, space in dict.fromkeys((goal.dimensions, goal.space) for goal in choices):
        schemes = {goal.scheme(method): None for goal, found in choices.items() for method in found
                   if (goal.dimensions, goal.space) == (dimensions, space)}
        for scheme in list(schemes) * (repeats + 1):
            [run] = machine.time_steps(scheme, [_TIMED_POINTS[dimensions] // scheme.points_per_cell])
            seconds[scheme] = min(run.seconds_per_cell, seconds.get(scheme, run.seconds_per_cell))
    return seconds


def report_steps(choices: Choices) -> str:
    shocks = [goal for goal in choices if goal.error is None]
    smooth = [goal for goal in choices if goal.error is not None]

    def cfl(goal: Goal, method: str) -> str:
        return f"{choices[goal][method].cfl:g}"

    def cells(goal: Goal, method: str) -> str:
        return figure(choices[goal][method].cells)

    return "\n".join([
        section("The longest safe step", "The largest `-cfl` at which shocks come out as with much shorter steps.",
                *_tables(choices, shocks, cfl)),
        section("Smooth flow: the best step", "The `-cfl` that reaches each error with the fewest cell updates. A "
                f"dash marks a method that needs less than {LEAST_SHARE:g} of its stability limit.",
                *_tables(choices, smooth, cfl)),
        section("Smooth flow: the grid", "The cells along each axis that reach the error with that step.",
                *_tables(choices, smooth, cells))])


def report(choices: Choices, seconds: Mapping[Scheme, float], stencil_of: StencilOf) -> str:
    def ratios(title: str, cost: Callable[[Scheme, Choice], float]) -> str:
        def entry(goal: Goal, method: str) -> str:
            first = next(iter(choices[goal]))
            own, firsts = (cost(goal.scheme(name), choices[goal][name]) for name in (method, first))
            return format_ratio(own / firsts)

        return section(f"Equal accuracy: {title}", "Each entry is a method's cost over the first method's.",
                       *_tables(choices, list(choices), entry))

    def nanoseconds(goal: Goal, method: str) -> str:
        return figure(1e9 * seconds[goal.scheme(method)])

    return "\n".join([
        ratios("time on one rank", lambda scheme, choice: seconds[scheme] * choice.cell_steps(scheme.dimensions)),
        ratios("exchanges with `-halo stage`", lambda scheme, choice: stencil_of(scheme).exchanges * choice.steps),
        ratios("steps, and so exchanges with `-halo step`", lambda scheme, choice: choice.steps),
        section("The cost of a cell and step", "In ns, on one rank.",
                *_tables(choices, list(choices), nanoseconds))])


def format_ratio(ratio: float) -> str:
    return f"{ratio:.2f}" if ratio < 2 else f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}"


def _tables(choices: Choices, goals: Sequence[Goal], entry: Entry) -> list[str]:
    """One for WENO and one for DG, with a row for each method and a column for each goal."""
    methods = dict.fromkeys(method for found in choices.values() for method in found)
    tables = []
    for family, is_dg in (("WENO", False), ("DG", True)):
        columns = [goal for goal in goals if SPACES[goal.space].is_dg == is_dg]
        heads = [goal.flow + SPACES[goal.space].remark for goal in columns]
        rows = [(f"`{method}`", *(entry(goal, method) if method in choices[goal] else "–" for goal in columns))
                for method in methods]
        tables += [table((family, *heads), rows)] if columns else []
    return tables
