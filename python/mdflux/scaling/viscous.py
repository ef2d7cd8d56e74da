"""What each method pays for the same accuracy on viscous flow, with the central flux.

All methods share the grid. Each takes the longest steps that are stable, and that keep the velocity within a
tolerance of a run with much shorter steps. A tolerance must not be far below the grid's own error, since a
two-derivative step also differs from that run by a share of it.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import RunFailed
from ..summary import Run
from . import ORDERS
from .accuracy import format_ratio
from .machine import Machine
from .markdown import figure, section, table
from .scheme import SPACES


class Flow(NamedTuple):
    limit: str  # What sets its step.
    options: str
    end: float
    tolerance: float  # Of the error in u, in the relative L2 norm.
    reference_steps: int


class Method(NamedTuple):
    options: str
    order: int


_OCTANT = "-boundary wall -domain " + ",".join([f"0,{math.pi}"] * 3)
FLOWS = (
    Flow("sound", "-problem taylor_green_dns -da_grid_x 64", 0.5, 1e-4, 150),
    Flow("shocks", f"-problem taylor_green_supersonic {_OCTANT} -da_grid_x 32", 6, 0.05, 1000),
    Flow("accuracy", "-problem vortex -euler_viscosity 0.001 -da_grid_x 256", 4, 1e-7, 1500),
    Flow("diffusion", "-problem vortex -euler_viscosity 0.5 -da_grid_x 128", 1, 1e-5, 1000),
)
METHODS = {
    **{name: Method(f"-ts_mdrk_type {name}", ORDERS[name])
       for name in ("tdrk4c", "tdrk4", "rk4", "ssprk3", "ssprk104")},
    # Kinnmark and Gray's five stages, in Guerra and Ullrich's form (Geosci. Model Dev. 9, 2016). No Runge-Kutta
    # method of five stages and order three takes longer steps on undamped waves.
    "kgu35": Method("-ts_mdrk_type custom -ts_mdrk_b1 1/4,0,0,0,3/4 "
                    "-ts_mdrk_a1 0,0,0,0,0,1/5,0,0,0,0,0,1/5,0,0,0,0,0,1/3,0,0,0,0,0,2/3,0", 3),
}
_LONGEST_STEPS = "-cfl 10"  # With the central flux, the solver shortens these to what is stable.


def measure(machine: Machine, repeats: int, flows: Sequence[Flow] = FLOWS,
            methods: Mapping[str, Method] = METHODS) -> dict[Flow, dict[str, Run]]:
    """Each method's fastest run. They take turns, so that they share any disturbance."""
    runs = {}
    for flow in flows:
        reference, _ = _velocity(machine, f"{_options(flow)} -ts_mdrk_type rk4 "
                                 f"-ts_dt {flow.end / flow.reference_steps}")
        chosen = {name: _with_longest_steps(machine, flow, method, reference) for name, method in methods.items()}
        turns = [{name: machine.solve(options)[0] for name, options in chosen.items()} for _ in range(repeats)]
        runs[flow] = {name: min((turn[name] for turn in turns), key=lambda run: run.seconds) for name in methods}
    return runs


def report(runs: Mapping[Flow, Mapping[str, Run]]) -> str:
    def entries(found: Mapping[str, Run], name: str) -> list[str]:
        run, first = found[name], next(iter(found.values()))
        steps = run.attempts / first.attempts
        return [str(run.attempts), figure(1e9 * run.seconds_per_cell),
                format_ratio(steps * run.seconds / first.seconds),
                format_ratio(steps * run.exchanges / first.exchanges)]

    heads = ("Method", "Steps", "A cell and step (ns)", "Time", "Exchanges")
    return "\n".join(
        section(f"Viscous flow: steps set by {flow.limit}",
                f"`{flow.options}` until t = {flow.end:g}, with an error under {flow.tolerance:g} from the steps. "
                "The time and the exchanges are over the first method's.",
                table(heads, [(f"`{name}`", *entries(found, name)) for name in found]))
        for flow, found in runs.items())


def _options(flow: Flow) -> str:
    return f"{flow.options} {SPACES['central'].options} -ts_max_time {flow.end}"


def _velocity(machine: Machine, options: str) -> tuple[NDArray[np.float64], int]:
    solution = machine.solve_for_field(options, "u")
    if solution is None:
        raise RunFailed(f"this run fails: {options}")
    return solution


def _with_longest_steps(machine: Machine, flow: Flow, method: Method, reference: NDArray[np.float64]) -> str:
    steps = _LONGEST_STEPS
    while True:
        options = f"{_options(flow)} {method.options} {steps}"
        velocity, count = _velocity(machine, options)
        excess = float(np.linalg.norm(velocity - reference) / np.linalg.norm(reference)) / flow.tolerance
        if excess <= 1:
            return options
        if count > flow.reference_steps:
            raise RunFailed(f"{count} steps do not reach an error of {flow.tolerance:g}: {options}")
        steps = f"-ts_dt {flow.end / math.ceil(count * min(1.01 * excess ** (1 / method.order), 4))}"
