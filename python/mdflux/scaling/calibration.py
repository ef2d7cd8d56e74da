"""Measures the model's terms on one and two ranks, and checks it on runs that the fit has not seen."""

from collections.abc import Sequence
from itertools import product
from statistics import median

from . import HALOS, METHODS
from .fit import Term
from .machine import ONE_RANK, SHARED_MEMORY, TCP, Machine, Network
from .markdown import figure, section, table
from .model import SPACES, Model, Sample, Scheme, Traffic
from .run import fastest

SCHEMES = tuple(Scheme(*choice) for choice in product(SPACES, METHODS, HALOS))
FITTED_NETWORKS = (ONE_RANK, SHARED_MEMORY, TCP, Network(SHARED_MEMORY.transport, 10))
UNSEEN_NETWORK = Network(TCP.transport, 40)
FITTED_SIZES = (64, 512, 2048)
UNSEEN_SIZES = (192, 4096)


def measure(machine: Machine, repeats: int,
            schemes: Sequence[Scheme] = SCHEMES) -> tuple[list[Sample], list[Sample]]:
    """The samples to fit, and those to check the fit on."""
    sizes = sorted(FITTED_SIZES + UNSEEN_SIZES)
    trials = list(product(schemes, (*FITTED_NETWORKS, UNSEEN_NETWORK)))
    passes = [[machine.time_steps(f"{scheme.options()} -halo_overlap false", network, sizes)
               for scheme, network in trials] for _ in range(repeats)]
    fitted: list[Sample] = []
    unseen: list[Sample] = []
    for (scheme, network), timings in zip(trials, zip(*passes)):
        for size, run in zip(sizes, map(fastest, zip(*timings))):
            (fitted if network in FITTED_NETWORKS and size in FITTED_SIZES else unseen).append(
                Sample(scheme, network, run.ranks, run.cells_per_rank,
                       Traffic(run.exchanges, run.reductions, run.halo_bytes), run.seconds))
    return fitted, unseen


def report(model: Model, fitted: Sequence[Sample], unseen: Sequence[Sample]) -> str:
    return "\n".join([_compute(model), _communication(model), _check(model, fitted, unseen)])


def _compute(model: Model) -> str:
    rows = [(*scheme, figure(1e9 * model.costs["cell", scheme.space, scheme.method].value),
             figure(1e6 * model.costs[("fixed", *scheme)].value), *map(figure, traffic))
            for scheme, traffic in model.traffic.items()]
    heads = ("Space", "Method", "Halo", "Each cell (ns)", "Fixed (µs)", "Exchanges", "Reductions", "Bytes")
    return section("Model: the work of one step", "For the Euler equations. Times are fitted; the rest is counted.",
                   table(heads, rows, labels=3))


def _communication(model: Model) -> str:
    def estimate(term: Term, unit: float) -> str:
        value, error = model.costs[term]
        return f"{value / unit:.2f} ± {error / unit:.2f}"

    rows = [(name, estimate(("exchange", name), 1e-6), estimate(("reduction", name), 1e-6),
             estimate(("byte", name), 1e-9)) for name in (SHARED_MEMORY.transport, TCP.transport)]
    return section("Model: communication", "Fitted, with standard errors. TCP is over loopback.",
                   table(("Transport", "Exchange (µs)", "Reduction (µs)", "Byte (ns)"), rows),
                   f"Each microsecond of added latency costs {estimate(('added',), 1)} µs for each exchange and "
                   "reduction.")


def _check(model: Model, fitted: Sequence[Sample], unseen: Sequence[Sample]) -> str:
    groups = [("fitted", "all", fitted)]
    for network in (*FITTED_NETWORKS, UNSEEN_NETWORK):
        groups.append(("unseen network" if network == UNSEEN_NETWORK else "unseen sizes", str(network),
                       [sample for sample in unseen if sample.network == network]))
    rows = []
    for kind, name, samples in groups:
        errors = [abs(model.relative_error(sample)) for sample in samples]
        rows.append((kind, name, len(errors), f"{median(errors):.1%}", f"{max(errors):.1%}"))
    return section("Model: errors of its predictions",
                   f"It is fitted at {_listed(FITTED_SIZES)} cells for each rank, and checked at "
                   f"{_listed(UNSEEN_SIZES)}.",
                   table(("Runs", "Network", "Number", "Median error", "Largest error"), rows, labels=2))


def _listed(sizes: Sequence[int]) -> str:
    return f"{', '.join(map(str, sizes[:-1]))} and {sizes[-1]}"
