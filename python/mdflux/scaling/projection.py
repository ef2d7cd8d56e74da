"""What the model says of rank counts that were never run."""

from itertools import product
from math import prod
from typing import NamedTuple, Optional

from . import HALOS
from .accuracy import format_ratio
from .counts import Partition, count
from .machine import ONE_RANK, SHARED_MEMORY, TCP, Network
from .markdown import figure, section, table
from .model import Model
from .scheme import Scheme
from .search import Choices

RANKS = (100, 1000, 10_000, 100_000)
# The points along each axis, by dimension: in all for strong scaling, and on each rank for weak scaling. A DG cell
# counts as four.
STRONG_POINTS = {1: 12_000_000, 2: 20_000, 3: 1200}
WEAK_POINTS = {1: 4096, 2: 256, 3: 64}


class Cluster(NamedTuple):
    """A measured transport, with an assumed latency added and an assumed bandwidth for each rank."""

    name: str
    network: Network
    bytes_per_second: float

    def __str__(self) -> str:
        return f"{self.name} ({self.network}, {self.bytes_per_second / 1e9:g} GB/s for each rank)"

    def seconds(self, model: Model, scheme: Scheme, partition: Partition) -> Optional[float]:
        """Of a step, or None if a rank would be thinner than its halo."""
        stencil = model.stencil_of(scheme)
        if not partition.suits(stencil):
            return None
        on_the_wire = count(scheme, stencil, partition).halo_bytes / self.bytes_per_second
        return model.seconds(scheme, self.network, partition) + on_the_wire


CLUSTERS = (Cluster("a fast interconnect", Network(SHARED_MEMORY.transport, 2), 1e9),
            Cluster("Ethernet", Network(TCP.transport, 20), 1e8))


def even_cut(ranks: int, dimensions: int) -> tuple[int, ...]:
    """The factors of `ranks` that are nearest to each other, from the smallest up."""
    if dimensions == 1:
        return (ranks,)
    divisors = (first for first in range(1, round(ranks ** (1 / dimensions)) + 1) if ranks % first == 0)
    return tuple(sorted(min(((first, *even_cut(ranks // first, dimensions - 1)) for first in divisors), key=sum)))


def strong_partition(scheme: Scheme, ranks: int) -> Partition:
    side = STRONG_POINTS[scheme.dimensions] // scheme.points_per_cell
    return Partition((side,) * scheme.dimensions, even_cut(ranks, scheme.dimensions))


def weak_partition(scheme: Scheme, ranks: int) -> Partition:
    cut = even_cut(ranks, scheme.dimensions)
    return Partition(tuple(along * WEAK_POINTS[scheme.dimensions] // scheme.points_per_cell for along in cut), cut)


def describe_grid(scheme: Scheme) -> str:
    return f"{strong_partition(scheme, 1).grid[0]:,}{('', '²', '³')[scheme.dimensions - 1]}"


def report(model: Model) -> str:
    return "\n".join(_scaling(model, cluster) for cluster in CLUSTERS)


def _scaling(model: Model, cluster: Cluster) -> str:
    def row(scheme: Scheme) -> tuple[str, ...]:
        times = [cluster.seconds(model, scheme, strong_partition(scheme, ranks)) for ranks in RANKS]
        weak = cluster.seconds(model, scheme, weak_partition(scheme, RANKS[-1]))
        alone = model.seconds(scheme, ONE_RANK, weak_partition(scheme, 1))
        return (describe_grid(scheme), *scheme[1:], *(figure(1e3 * time) if time else "–" for time in times),
                f"{times[0] * RANKS[0] / (times[-1] * RANKS[-1]):.0%}" if times[0] and times[-1] else "–",
                f"{alone / weak:.0%}" if weak else "–")

    heads = ("Cells", "Space", "Method", "Halo", *(f"{ranks:,} ranks" for ranks in RANKS), "Strong", "Weak")
    return section(f"Projection, not measurement: scaling over {cluster}",
                   f"The time of one step in ms, and the efficiency on {RANKS[-1]:,} ranks. Strong is against "
                   f"{RANKS[0]} ranks. Weak is against one, with {WEAK_POINTS[1]}, {WEAK_POINTS[2]}² or "
                   f"{WEAK_POINTS[3]}³ points on each. A dash marks ranks that are thinner than their halos.",
                   table(heads, [row(scheme._replace(halo=halo)) for scheme, halo in product(model.schemes, HALOS)],
                         labels=4))


def _seconds_when_refined(model: Model, cluster: Cluster, scheme: Scheme, refinement: float) -> float:
    """Of a step on the most ranks, or 0 if they are too thin.

    A method must not lose because its grid divides unevenly. So the nearest even grid is timed, and scaled.
    """
    usual = strong_partition(scheme, RANKS[-1])
    sides = [refinement * cells for cells in usual.grid]
    even = Partition(tuple(ranks * round(side / ranks) for side, ranks in zip(sides, usual.cut)), usual.cut)
    return (cluster.seconds(model, scheme, even) or 0) * prod(sides) / prod(even.grid)


def report_equal_accuracy(model: Model, choices: Choices) -> str:
    columns = list(product(CLUSTERS, HALOS))
    rows = []
    for goal, found in choices.items():
        methods = [method for method in found if goal.scheme(method) in model.schemes]
        times = {}
        for method, (cluster, halo) in product(methods, columns):
            times[method, cluster, halo] = found[method].steps * _seconds_when_refined(
                model, cluster, goal.scheme(method)._replace(halo=halo),
                found[method].cells / found[methods[0]].cells)
        rows += [(goal, method, *(format_ratio(times[method, cluster, halo] / times[methods[0], cluster, HALOS[0]])
                                  if times[method, cluster, halo] else "–" for cluster, halo in columns))
                 for method in methods]
    return section(f"Projection, not measurement: equal accuracy on {RANKS[-1]:,} ranks",
                   "The first method has the grid of the tables above, and each other one a grid of equal "
                   "accuracy. Times are against the first method's with `-halo stage`, on the same network.",
                   table(("Goal", "Method", *(f"{cluster.name}, {halo}" for cluster, halo in columns)), rows,
                         labels=2))
