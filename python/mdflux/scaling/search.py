"""For each kind of flow, the CFL number and the grid with which each method does the least work.

Work is counted and not timed, so the search gives the same result on a busy machine.
"""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Optional

from ..errors import FileError, RunFailed
from ..files import replacing
from . import DIMENSIONS, ORDERS
from .flows import Flow, vortex, wave
from .machine import Machine
from .safe_step import longest_safe_cfl, rounded_down
from .scheme import Scheme

# On smooth flow the CFL number starts at this share of the method's stability limit, and falls by these factors.
# The vortex needs finer rungs, since its error can leap from one to the next.
_FIRST_SHARE = 0.95
_FACTORS: dict[Flow, float] = {wave: 0.8, vortex: 0.9}
# A method that needs less than this share of its limit is given up.
LEAST_SHARE = 0.02


class Goal(NamedTuple):
    """A smooth flow to a relative L2 error of density, which `meshes` must straddle. Without those, shocks."""

    dimensions: int
    space: str
    error: Optional[float] = None
    meshes: tuple[int, ...] = ()
    smooth_flow: Flow = wave

    def __str__(self) -> str:
        return f"{self.space}, {self.flow}"

    @property
    def flow(self) -> str:
        if self.error is None:
            return f"{self.dimensions}D shocks"
        return f"{self.dimensions}D {self.smooth_flow.__name__}, {self.error:.0e}".replace("e-0", "e-")

    def scheme(self, method: str) -> Scheme:
        return Scheme(self.dimensions, self.space, method)


class Choice(NamedTuple):
    cfl: float
    cells: float = 1  # Along each axis. At shocks all methods take the same grid, so only ratios have a meaning.

    @property
    def steps(self) -> float:
        """In a unit that is the same for all methods."""
        return self.cells / self.cfl

    def cell_steps(self, dimensions: int) -> float:
        return self.cells ** dimensions * self.steps


# By goal and method. A method that cannot reach a goal is left out.
Choices = Mapping[Goal, Mapping[str, Choice]]

GOALS = (
    Goal(1, "WENO", 1e-6, (40, 48, 56, 66, 80)),
    Goal(1, "WENO", 1e-10, (256, 300, 350, 420, 500)),
    Goal(2, "WENO", 1e-6, (44, 54, 68)),
    Goal(2, "WENO", 2e-4, (80, 92, 106, 122), vortex),
    Goal(2, "WENO hybrid", 1e-6, (44, 54, 68)),
    Goal(3, "WENO", 1e-4, (17, 21, 25)),
    *(Goal(dimensions, "WENO") for dimensions in DIMENSIONS),
    Goal(1, "DG unlimited", 1e-6, (12, 15, 18, 22)),
    Goal(1, "DG unlimited", 1e-10, (120, 160, 210)),
    Goal(1, "DG"),
    Goal(1, "DG averaged unlimited", 1e-6, (12, 15, 18, 22)),
)


def search(machine: Machine, goals: Sequence[Goal] = GOALS, methods: Sequence[str] = tuple(ORDERS)) -> Choices:
    choices = {goal: {method: choice for method in methods if (choice := _choose(machine, goal, method))}
               for goal in goals}
    for goal, found in choices.items():
        if methods[0] not in found:
            raise RunFailed(f"{methods[0]} does not reach the goal '{goal}', so there is nothing to compare with")
    return choices


def _choose(machine: Machine, goal: Goal, method: str) -> Optional[Choice]:
    if goal.error is not None:
        return _least_work(machine, goal.scheme(method), goal.smooth_flow, goal.error, goal.meshes)
    cfl = longest_safe_cfl(machine, goal.scheme(method))
    return None if cfl is None else Choice(cfl)


def _least_work(machine: Machine, scheme: Scheme, flow: Flow, target: float,
                meshes: Sequence[int]) -> Optional[Choice]:
    """Lowers the CFL number until that adds work."""
    limit = machine.cfl_limit(scheme)
    best = None
    share = _FIRST_SHARE
    while share >= LEAST_SHARE:
        cfl = rounded_down(share * limit)
        errors = _errors(machine, scheme, flow, cfl, meshes)
        if errors[0] <= target:
            raise RunFailed(f"{scheme} has an error under {target:g} on its coarsest mesh, of {meshes[0]} cells")
        if cells := crossing(errors, target, meshes):
            choice = Choice(cfl, cells)
            if best and choice.cell_steps(scheme.dimensions) > best.cell_steps(scheme.dimensions):
                break
            best = choice
        # The wave's error falls no faster than the method's order says, so no step between would reach the target.
        needed = (target / errors[-1]) ** (1 / ORDERS[scheme.method]) if flow is wave else 1
        share *= min(_FACTORS[flow], needed)
    return best


def _errors(machine: Machine, scheme: Scheme, flow: Flow, cfl: float, meshes: Sequence[int]) -> list[float]:
    runs = machine.solve(f"{flow(scheme.dimensions)} {scheme.options()} -cfl {cfl} "
                         f"-convergence {','.join(map(str, meshes))}")
    return [run.errors["rho"]["relative_l2"] for run in runs]


def crossing(errors: Sequence[float], target: float, values: Sequence[float]) -> Optional[float]:
    """The value at which the errors fall below the target for good, by a power law between the nearest two."""
    above = [k for k, error in enumerate(errors) if error > target]
    if not above or above[-1] == len(errors) - 1:
        return None
    k = above[-1]
    share = math.log(errors[k] / target) / math.log(errors[k] / errors[k + 1])
    return values[k] * math.pow(values[k + 1] / values[k], share)


def save(choices: Choices, path: Path) -> None:
    with replacing(path) as draft:
        draft.write_text(json.dumps({str(goal): found for goal, found in choices.items()}), encoding="utf-8")


def load(path: Path, goals: Sequence[Goal] = GOALS) -> Choices:
    try:
        saved = json.loads(path.read_bytes())
        choices = {goal: {method: Choice(*map(float, numbers)) for method, numbers in saved[str(goal)].items()}
                   for goal in goals}
        if not all(found and all(method in ORDERS and min(choice) > 0 for method, choice in found.items())
                   for found in choices.values()):
            raise ValueError
    except (AttributeError, KeyError, OSError, TypeError, ValueError) as error:
        raise FileError(f"'{path}' is damaged, or from another release; measure --only steps again") from error
    return choices
