"""Measures the model's terms on one and two ranks, and checks it on runs that the fit has not seen."""

from collections.abc import Sequence
from itertools import cycle, product
from statistics import median
from typing import NamedTuple

from ..summary import fastest
from . import DIMENSIONS, HALOS
from .counts import Partition, StencilOf
from .fit import Term
from .machine import ONE_RANK, SHARED_MEMORY, TCP, Machine, Network, cut_for
from .markdown import figure, section, table
from .model import Model, Sample, compute_term
from .scheme import Scheme

# The paper's three, the one with the fewest exchanges, and the fastest at shocks.
_METHODS = ("tdrk4", "ssprk3", "ssprk104", "taylor4", "ssptdrk3")
# The two presets, the central flux with the default method, and viscous flow with either flux.
_BEYOND_1D = (("WENO hybrid", "tdrk3u"), ("central", "tdrk4c"), ("central", "tdrk4"),
              ("central viscous", "tdrk4c"), ("WENO viscous", "tdrk4"))
SCHEMES = (*(Scheme(*choice) for choice in product(DIMENSIONS, ["WENO"], _METHODS)),
           *(Scheme(*choice) for choice in product([1], ("DG", "DG unlimited"), _METHODS)),
           *(Scheme(1, "WENO local", method) for method in ("tdrk4", "ssprk104")),
           *(Scheme(dimensions, *choice) for dimensions, choice in product((2, 3), _BEYOND_1D)))
# These tell the transport's terms apart: the first two differ in reductions, and the last sends many bytes.
_PROBES = (Scheme(1, "WENO", "ssprk104"), Scheme(1, "WENO local", "ssprk104"), Scheme(1, "WENO", "tdrk4"),
           Scheme(2, "WENO", "ssprk104"), Scheme(3, "WENO", "ssprk104"))
FITTED_NETWORKS = (SHARED_MEMORY, TCP, Network(SHARED_MEMORY.transport, 10))
UNSEEN_NETWORK = Network(TCP.transport, 40)
# The points along each axis of a rank's cube, by dimension. A DG cell counts as four.
FITTED_POINTS = {1: (64, 512, 2048), 2: (32, 64, 160), 3: (20, 32, 64)}
UNSEEN_POINTS = {1: (192, 4096), 2: (48, 128), 3: (24, 48)}


class Trial(NamedTuple):
    """A timed run for each size of cube."""

    scheme: Scheme
    network: Network
    cut_axis: int
    sides: Sequence[int]  # In cells.

    def partitions(self) -> list[Partition]:
        cut = cut_for(self.scheme, self.network, self.cut_axis)
        return [Partition(tuple(side * ranks for ranks in cut), cut) for side in self.sides]


def plan(stencil_of: StencilOf, schemes: Sequence[Scheme] = SCHEMES) -> tuple[list[Trial], list[Trial]]:
    """The trials to fit, and those to check the fit on.

    The fit sees neither `-halo step`, nor a cut across any but the last axis, nor most schemes on two ranks.
    """
    def trial(scheme: Scheme, network: Network, cut_axis: int, points: Sequence[int]) -> Trial:
        """Without the cubes that are thinner than the halo."""
        every = (count // scheme.points_per_cell for count in points)
        return Trial(scheme, network, cut_axis, [side for side in every if side >= stencil_of(scheme).halo_width])

    probes = [scheme for scheme in _PROBES if scheme in schemes]
    fitted = [trial(scheme, network, scheme.dimensions - 1, FITTED_POINTS[scheme.dimensions])
              for scheme, network in (*product(schemes, [ONE_RANK]), *product(probes, FITTED_NETWORKS))]
    # With three networks and two halo modes, taking turns pairs each with each.
    networks = cycle((SHARED_MEMORY, TCP, UNSEEN_NETWORK))
    unseen = [trial(scheme._replace(halo=halo), next(networks), turn % scheme.dimensions,
                    UNSEEN_POINTS[scheme.dimensions]) for turn, scheme in enumerate(schemes) for halo in HALOS]
    return fitted, [one for one in unseen if one.sides]


def measure(machine: Machine, repeats: int,
            schemes: Sequence[Scheme] = SCHEMES) -> tuple[list[Sample], list[Sample]]:
    """The samples to fit, and those to check the fit on."""
    to_fit, to_check = plan(machine.stencil, schemes)
    trials = to_fit + to_check
    passes = [[machine.time_steps(trial.scheme, trial.sides, trial.network, trial.cut_axis) for trial in trials]
              for _ in range(repeats)]
    fitted: list[Sample] = []
    unseen: list[Sample] = []
    for trial, timings in zip(trials, zip(*passes)):
        for partition, runs in zip(trial.partitions(), zip(*timings)):
            sample = Sample(trial.scheme, trial.network, partition, fastest(runs).seconds)
            (fitted if trial in to_fit else unseen).append(sample)
    return fitted, unseen


def report(model: Model, fitted: Sequence[Sample], unseen: Sequence[Sample]) -> str:
    return "\n".join([_compute(model), _communication(model), _check(model, fitted, unseen)])


def _compute(model: Model) -> str:
    rows = [(f"{scheme.dimensions}D", scheme.space, scheme.method,
             *(figure(1e9 * model.costs[compute_term(name, scheme)].value) for name in ("cell", "surface")))
            for scheme in model.schemes]
    heads = ("Grid", "Space", "Method", "An updated cell (ns)", "A surface cell (ns)")
    return section("Model: the work of one step", "Fitted, for a gas.", table(heads, rows, labels=3))


def _communication(model: Model) -> str:
    def estimate(term: Term, unit: float) -> str:
        value, error = model.costs[term]
        return f"{value / unit:.2f} ± {error / unit:.2f}"

    rows = [(name, estimate(("message", name), 1e-6), estimate(("reduction", name), 1e-6),
             estimate(("byte", name), 1e-9)) for name in (SHARED_MEMORY.transport, TCP.transport)]
    return section("Model: communication", "Fitted, with standard errors. TCP is over loopback.",
                   table(("Transport", "Message (µs)", "Reduction (µs)", "Byte (ns)"), rows),
                   f"Each microsecond of added latency costs {estimate(('added',), 1)} µs for each exchange and "
                   "reduction.")


def _check(model: Model, fitted: Sequence[Sample], unseen: Sequence[Sample]) -> str:
    groups = {"fitted": fitted, "unseen": unseen}
    for dimensions, halo in product(DIMENSIONS, HALOS):
        groups[f"unseen: {dimensions}D, -halo {halo}"] = [
            sample for sample in unseen if (sample.scheme.dimensions, sample.scheme.halo) == (dimensions, halo)]
    groups[f"unseen: {UNSEEN_NETWORK}"] = [sample for sample in unseen if sample.network == UNSEEN_NETWORK]
    rows = []
    for name, samples in groups.items():
        if errors := [abs(model.relative_error(sample)) for sample in samples]:
            rows.append((name, len(errors), f"{median(errors):.1%}", f"{max(errors):.1%}"))
    return section("Model: errors of its predictions",
                   "The unseen runs are on two ranks. They have other sizes than the fitted ones, cuts across "
                   "every axis, and `-halo step` too.",
                   table(("Runs", "Number", "Median error", "Largest error"), rows))
