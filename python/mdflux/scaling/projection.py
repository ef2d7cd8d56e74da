"""What the model says of rank counts that were never run."""

from collections.abc import Mapping, Sequence

from . import HALOS
from .accuracy import Goal, Outcome
from .machine import SHARED_MEMORY, TCP, Network
from .markdown import microseconds, section, table
from .model import Model, Scheme

CELLS = 1_000_000
WEAK_CELLS_PER_RANK = 4000
RANKS = (100, 1000, 10_000)
# Stand-ins for a fast interconnect and for Ethernet. The added latencies are assumptions.
NETWORKS = (Network(SHARED_MEMORY.transport, 2), Network(TCP.transport, 20))


def report(model: Model) -> str:
    return "\n".join(_scaling(model, network) for network in NETWORKS)


def _scaling(model: Model, network: Network) -> str:
    def efficiency(scheme: Scheme, cells_per_rank: float) -> str:
        ideal = model.costs["cell", scheme.space, scheme.method].value * cells_per_rank
        return f"{ideal / model.seconds(scheme, network, RANKS[-1], cells_per_rank):.0%}"

    rows = [(*scheme, *(microseconds(model.seconds(scheme, network, ranks, CELLS / ranks)) for ranks in RANKS),
             efficiency(scheme, CELLS / RANKS[-1]), efficiency(scheme, WEAK_CELLS_PER_RANK))
            for scheme in model.traffic]
    heads = ("Space", "Method", "Halo", *(f"{ranks:,} ranks (µs)" for ranks in RANKS), "Strong", "Weak")
    return section(f"Projection, not measurement: scaling over {network}",
                   f"The time of one step of {CELLS:,} cells, and the efficiency on {RANKS[-1]:,} ranks: strong "
                   f"with those cells, weak with {WEAK_CELLS_PER_RANK:,} for each rank.",
                   table(heads, rows, labels=3))


def report_equal_accuracy(model: Model, results: Mapping[Goal, Sequence[Outcome]]) -> str:
    def seconds(goal: Goal, outcome: Outcome, network: Network, halo: str) -> float:
        cells = CELLS * outcome.run.cells / results[goal][0].run.cells
        scheme = Scheme(goal.case.space, outcome.run.method, halo)
        return outcome.run.attempts * model.seconds(scheme, network, RANKS[-1], cells / RANKS[-1])

    columns = [(network, halo) for network in NETWORKS for halo in HALOS]
    rows = [(goal, outcome.run.method,
             *(f"{seconds(goal, outcome, *column) / seconds(goal, outcomes[0], *column):.2f}"
               for column in columns))
            for goal, outcomes in results.items() for outcome in outcomes]
    return section(f"Projection, not measurement: equal accuracy on {RANKS[-1]:,} ranks",
                   f"Each problem is laid side by side until its first method has {CELLS:,} cells. Times are "
                   "against that method's, on the same network and in the same halo mode.",
                   table(("Goal", "Method", *(f"{network}, {halo}" for network, halo in columns)), rows, labels=2))
