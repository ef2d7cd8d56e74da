"""The longest step with which a method still gets shocks right.

Too long a step seldom makes a run fail. It smears or roughens the shocks, and the run ends normally. So each run is
compared with one on the same grid whose steps are so short that the method no longer matters.
"""

from functools import lru_cache
from typing import Optional

import numpy as np

from ..errors import RunFailed
from .flows import Flow, blast, explosion
from .machine import Machine, Solution
from .scheme import SPACES, Scheme

# The CFL numbers tried, as shares of the method's limit of linear stability.
SHARES = tuple(0.95 * 0.93 ** rung for rung in range(25))
# Along each axis, by dimension. A DG cell counts as four.
POINTS = {1: 200, 2: 48, 3: 16}
# How far the density may be off in any cell, as a share of its range. Runs with short steps differ by up to 0.04.
TOLERANCE = 0.05
# In the blast, DG's limiter makes methods differ by up to an eighth however short their steps are.
DG_BLAST_TOLERANCE = 0.15
# Likewise, how far it may change when x and the last axis are swapped.
SYMMETRY_TOLERANCE = 0.005
# The steps that a run may try, over those that its CFL number implies. Steps that are retried are not long ones.
MOST_STEPS = 1.1

_REFERENCE_METHOD = "ssprk104"
_REFERENCE_SHARE = 0.25


def longest_safe_cfl(machine: Machine, scheme: Scheme) -> Optional[float]:
    """The largest CFL number that passes, with the next below it too, so that luck at one is not enough."""
    limit = machine.cfl_limit(scheme)
    ladder = [rounded_down(share * limit) for share in SHARES]
    for cfl, next_below in zip(ladder, ladder[1:]):
        if is_safe(machine, scheme, cfl) and is_safe(machine, scheme, next_below):
            return cfl
    return None


def rounded_down(cfl: float) -> float:
    """As it will be printed and typed: to two significant digits, or three if the first is 1."""
    unit = 10 ** (np.floor(np.log10(cfl / 2)) - 1)
    return float(f"{np.floor(cfl / unit + 1e-9) * unit:.3g}")


@lru_cache(maxsize=None)
def is_safe(machine: Machine, scheme: Scheme, cfl: float) -> bool:
    return all(_passes(machine, scheme, flow, cfl) for flow in (explosion, blast))


def _passes(machine: Machine, scheme: Scheme, flow: Flow, cfl: float) -> bool:
    reference_cfl, reference = _reference(machine, scheme._replace(method=_REFERENCE_METHOD), flow)
    solution = _solve(machine, scheme, flow, cfl)
    if solution is None:
        return False
    spread = np.ptp(reference.values)
    tolerance = DG_BLAST_TOLERANCE if flow is blast and SPACES[scheme.space].is_dg else TOLERANCE
    is_close = np.abs(solution.values - reference.values).max() <= tolerance * spread
    is_symmetric = np.abs(solution.values - solution.values.T).max() <= SYMMETRY_TOLERANCE * spread
    # The explosion has so few steps that the retries of its first would count for too much.
    keeps_pace = flow is explosion or solution.attempts * cfl <= MOST_STEPS * reference.attempts * reference_cfl
    return bool(is_close and is_symmetric and keeps_pace)


@lru_cache(maxsize=None)
def _reference(machine: Machine, scheme: Scheme, flow: Flow) -> tuple[float, Solution]:
    cfl = rounded_down(_REFERENCE_SHARE * machine.cfl_limit(scheme))
    solution = _solve(machine, scheme, flow, cfl)
    if solution is None:
        raise RunFailed(f"the reference run fails: {flow(scheme.dimensions)} {scheme.options()}")
    return cfl, solution


def _solve(machine: Machine, scheme: Scheme, flow: Flow, cfl: float) -> Optional[Solution]:
    cells = POINTS[scheme.dimensions] // scheme.points_per_cell
    options = f"{flow(scheme.dimensions)} {scheme.options()} -da_grid_x {cells} -cfl {cfl}"
    return machine.solve_for_field(options, "rho")
