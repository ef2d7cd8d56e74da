"""What each method pays for the same error, at the CFL number that suits it best."""

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Optional

from ..errors import RunFailed
from . import METHODS
from .machine import Machine
from .markdown import figure, section, table
from .run import Run, fastest

# The CFL numbers tried, as shares of each method's own limit of linear stability.
SHARES = (0.95, 0.8, 0.65, 0.5, 0.4, 0.3, 0.2, 0.14, 0.1)


class Case(NamedTuple):
    """The search runs on `meshes`. The timed run adds `widening`, which lays `copies` of the problem side by side,
    so that the fixed costs of a step do not decide the time."""

    name: str
    space: str
    options: str
    values_per_cell: int
    norm: str
    meshes: str
    copies: int = 1
    widening: str = ""


class Goal(NamedTuple):
    case: Case
    error: float

    def __str__(self) -> str:
        return f"{self.case.name}, {self.error:.0e}"


class Choice(NamedTuple):
    cfl: float
    cells: float
    cell_steps: float


class Outcome(NamedTuple):
    cfl: float
    run: Run


_SMOOTH_WENO = Case("smooth, WENO", "WENO global", "-problem density_wave", 3, "relative_l2",
                    "32,64,128,256,512,1024", 8, "-domain -8,8")
_SMOOTH_DG = Case("smooth, DG", "DG", "-problem density_wave -space dg", 12, "relative_l2",
                  "10,20,40,80,160,320", 8, "-domain -8,8")
_SHOCK_WENO = Case("shock, WENO", "WENO global", "-problem lax", 3, "l1", "500,1000,1400,2000")
_SHOCK_DG = Case("shock, DG", "DG", "-problem lax -space dg", 12, "l1", "400,560,800")
GOALS = (Goal(_SMOOTH_WENO, 1e-6), Goal(_SMOOTH_WENO, 1e-10), Goal(_SMOOTH_DG, 1e-6), Goal(_SMOOTH_DG, 1e-10),
         Goal(_SHOCK_WENO, 2e-3), Goal(_SHOCK_DG, 2e-3))


def measure(machine: Machine, repeats: int, goals: Sequence[Goal] = GOALS,
            methods: Sequence[str] = METHODS) -> dict[Goal, list[Outcome]]:
    results = {}
    for goal in goals:
        choices = {method: _cheapest(machine, goal, method) for method in methods}
        passes = [[_confirm(machine, goal.case, method, choice) for method, choice in choices.items()]
                  for _ in range(repeats + 1)]
        results[goal] = [Outcome(choice.cfl, fastest(runs)) for choice, runs in zip(choices.values(), zip(*passes))]
    return results


def crossing(errors: Sequence[float], target: float, values: Sequence[float]) -> Optional[float]:
    """The value at which the errors fall below the target for good, by a power law between the nearest two."""
    above = [k for k, error in enumerate(errors) if error > target]
    if not above or above[-1] == len(errors) - 1:
        return None
    k = above[-1]
    share = math.log(errors[k] / target) / math.log(errors[k] / errors[k + 1])
    return values[k] * math.pow(values[k + 1] / values[k], share)


def _cheapest(machine: Machine, goal: Goal, method: str) -> Choice:
    """Lowers the CFL number until that clearly adds work. Work is counted, so noise cannot sway the choice."""
    limit = machine.cfl_limit(f"{goal.case.options} -ts_mdrk_type {method}")
    choices: list[Choice] = []
    for cfl in (float(f"{share * limit:.3g}") for share in SHARES):
        runs = _refine(machine, goal.case, method, cfl)
        errors = [run.errors["rho"][goal.case.norm] for run in runs]
        cells = crossing(errors, goal.error, [run.cells for run in runs])
        work = crossing(errors, goal.error, [run.cells * run.attempts for run in runs])
        if cells and work:
            choices.append(Choice(cfl, cells, work))
            if work > 1.1 * min(choice.cell_steps for choice in choices):
                break
    if not choices:
        raise RunFailed(f"{method} does not cross the goal '{goal}' on {goal.case.meshes} cells at any CFL number")
    return min(choices, key=lambda choice: choice.cell_steps)


@lru_cache(maxsize=None)
def _refine(machine: Machine, case: Case, method: str, cfl: float) -> list[Run]:
    """A run on each mesh, or none if the solution fails on any."""
    runs = machine.solve(f"{case.options} -ts_mdrk_type {method} -cfl {cfl} -convergence {case.meshes}",
                         may_fail=True)
    return runs if all(run.status == "finished" for run in runs) else []


def _confirm(machine: Machine, case: Case, method: str, choice: Choice) -> Run:
    return machine.solve(f"{case.options} {case.widening} -ts_mdrk_type {method} -cfl {choice.cfl} "
                         f"-da_grid_x {math.ceil(case.copies * choice.cells)}")[0]


def report(results: Mapping[Goal, Sequence[Outcome]]) -> str:
    def costs(case: Case, run: Run) -> tuple[float, ...]:
        return (1e3 * run.seconds * run.attempts, run.exchanges * run.attempts, run.attempts,
                8e-3 * case.values_per_cell * run.arrays * run.cells)

    rows = [(goal, run.method, f"{cfl:g}", f"{run.cells:,}", f"{run.errors['rho'][goal.case.norm]:.2e}",
             *(f"{figure(cost)} ({cost / first:.2f})"
               for cost, first in zip(costs(goal.case, run), costs(goal.case, outcomes[0].run))))
            for goal, outcomes in results.items() for cfl, run in outcomes]
    heads = ("Goal", "Method", "CFL", "Cells", "Error", "Time (ms)", "Exchanges, `-halo stage`",
             "Exchanges, `-halo step`", "Arrays (kB)")
    return section("Equal accuracy",
                   "Measured on one rank. Smooth is eight periods of `density_wave`, with the relative L2 error of "
                   "density; shock is `lax`, with its L1 error. With `-halo step` there is one exchange for each "
                   "step. In brackets is the ratio to the first method: above 1, the first wins.",
                   table(heads, rows, labels=2))
