"""Checks the model's counts against the solver's own. Ranks may share a core, since nothing is timed."""

from collections.abc import Sequence

from ..errors import RunFailed
from .counts import Partition, count
from .flows import wave
from .machine import SHARED_MEMORY, Machine
from .markdown import product_of, section, table
from .scheme import Scheme

Case = tuple[Scheme, Partition]

# Between them they have every method and flux, viscosity, uneven shares, uncut axes, sides without a neighbour,
# one neighbour beyond two sides, and halos of faces, of edges and of corners.
CASES: tuple[Case, ...] = (
    (Scheme(1, "WENO", "tdrk3", "step"), Partition((50,), (3,))),
    (Scheme(1, "DG", "ssprk104"), Partition((21,), (2,), periodic=False)),
    (Scheme(1, "WENO local", "thdrk5", "step"), Partition((40,), (2,))),
    (Scheme(2, "WENO", "ssprk3"), Partition((20, 23), (3, 3))),
    (Scheme(2, "WENO", "tdrk5"), Partition((19, 25), (2, 3))),
    (Scheme(2, "WENO", "ssprk104", "step"), Partition((61, 92), (2, 3), periodic=False)),
    (Scheme(2, "DG unlimited", "taylor4"), Partition((7, 9), (2, 2))),
    (Scheme(2, "DG unlimited", "rk4", "step"), Partition((13, 9), (3, 2), periodic=False)),
    (Scheme(2, "WENO", "ssptdrk4", "step"), Partition((15, 62), (1, 4))),
    (Scheme(3, "WENO", "rk4"), Partition((9, 10, 13), (2, 2, 3), periodic=False)),
    (Scheme(3, "WENO", "tdrk4"), Partition((16, 17, 15), (3, 3, 3))),
    (Scheme(3, "WENO", "tdrk4", "step"), Partition((30, 31, 32), (3, 3, 3))),
    (Scheme(3, "WENO local", "taylor3"), Partition((14, 15, 22), (2, 2, 3))),
    (Scheme(3, "WENO", "taylor2", "step"), Partition((11, 10, 12), (2, 2, 2), periodic=False)),
    (Scheme(3, "WENO", "ssptdrk3", "step"), Partition((10, 21, 31), (1, 2, 3))),
    (Scheme(3, "DG", "taylor2"), Partition((4, 5, 4), (2, 2, 2))),
    (Scheme(1, "central viscous", "rk4", "step"), Partition((50,), (3,), periodic=False)),
    (Scheme(2, "WENO hybrid", "tdrk3u"), Partition((17, 16), (3, 2))),
    (Scheme(2, "central", "tdrk4c", "step"), Partition((81, 80), (2, 2))),
    (Scheme(2, "WENO viscous", "ssprk3"), Partition((14, 13), (3, 3))),
    (Scheme(3, "central", "rk4"), Partition((9, 10, 13), (2, 2, 3))),
    (Scheme(3, "WENO viscous", "tdrk4", "step"), Partition((33, 32, 34), (2, 2, 2), periodic=False)),
    (Scheme(3, "central viscous", "tdrk4c"), Partition((16, 17, 25), (2, 2, 3))),
)


def report(machine: Machine, cases: Sequence[Case] = CASES) -> str:
    rows = [(scheme, product_of(partition.grid), product_of(partition.cut), "yes" if partition.periodic else "no",
             *(f"{number:,}" for number in checked_counts(machine, scheme, partition)))
            for scheme, partition in cases]
    heads = ("Scheme", "Cells", "Ranks", "Periodic", "Exchanges", "Messages", "Bytes", "Reductions")
    return section("Counts", "Of one step, on the busiest rank. The model and the solver's summary agree on each.",
                   table(heads, rows, labels=4))


def checked_counts(machine: Machine, scheme: Scheme, partition: Partition) -> tuple[int, ...]:
    """The exchanges, messages, bytes and reductions of a step, if the solver counts the same."""
    sides = "" if partition.periodic else "-boundary outflow"
    [run] = machine.solve(f"{wave(scheme.dimensions)} {sides} {scheme.options()} {partition.options()} "
                          "-ts_max_steps 1", SHARED_MEMORY, ranks=partition.ranks)
    counts = count(scheme, machine.stencil(scheme), partition)
    expected = (counts.exchanges, counts.messages, counts.halo_bytes, counts.reductions)
    found = (run.exchanges, run.messages, run.halo_bytes, run.reductions)
    if found != expected:
        raise RunFailed(f"for {scheme} on {product_of(partition.cut)} ranks, the model counts {expected} "
                        f"exchanges, messages, bytes and reductions, but the solver {found}")
    return expected
