"""What the busiest rank computes and sends in one step. It follows from the solver's stencil and the cut."""

from collections.abc import Callable, Sequence
from itertools import combinations, product
from math import ceil, prod
from typing import NamedTuple

from ..summary import Stencil
from .scheme import Scheme

StencilOf = Callable[[Scheme], Stencil]


class Partition(NamedTuple):
    """The cells and the ranks along each axis."""

    grid: tuple[int, ...]
    cut: tuple[int, ...]
    periodic: bool = True

    @property
    def ranks(self) -> int:
        return prod(self.cut)

    def suits(self, stencil: Stencil) -> bool:
        """Whether every rank has a halo's width along every axis, as the solver requires."""
        return all(cells // ranks >= stencil.halo_width for cells, ranks in zip(self.grid, self.cut))

    def options(self) -> str:
        return " ".join(f"-da_grid_{axis} {cells} -da_processors_{axis} {ranks}"
                        for axis, cells, ranks in zip("xyz", self.grid, self.cut))


class Counts(NamedTuple):
    """Each is the largest of any rank. Cells are a mean over the stages."""

    updated_cells: float  # The rank's own, and the rim that `-halo step` recomputes.
    surface_cells: float  # Those within a stage's reach around each tile of updated ones.
    exchanges: int
    messages: int
    halo_bytes: int
    reductions: int


class _Stretch(NamedTuple):
    """A rank's place along one axis."""

    cells: int
    shared_sides: int
    neighbours: int  # Fewer than those sides if one rank lies beyond both.


def count(scheme: Scheme, stencil: Stencil, partition: Partition) -> Counts:
    places = [_stretches(cells, ranks, partition.periodic) for cells, ranks in zip(partition.grid, partition.cut)]
    each = [_count_on_rank(scheme, stencil, box) for box in product(*places)]
    return Counts._make(max(column) for column in zip(*each))


def _stretches(cells: int, ranks: int, periodic: bool) -> set[_Stretch]:
    """The lowest ranks take the cells that are left over, so no rank is busier than one of the lowest two."""
    def stretch(position: int) -> _Stretch:
        sides = 2 if periodic and ranks > 1 else (position > 0) + (position < ranks - 1)
        return _Stretch(cells // ranks + (position < cells % ranks), sides, min(sides, ranks - 1))

    return {stretch(position) for position in range(min(ranks, 2))}


def _count_on_rank(scheme: Scheme, stencil: Stencil, box: Sequence[_Stretch]) -> Counts:
    # Tiles span the last axis. In 1D the rank's two ends stand for the fixed cost of a stage, and not its tiles'.
    tile = (*stencil.largest_tile[:len(box) - 1], None)
    updated = read = 0
    for stage, reach in enumerate(stencil.reaches):
        rim = sum(stencil.reaches[stage + 1:]) if scheme.halo == "step" else 0
        sizes = [along.cells + rim * along.shared_sides for along in box]
        updated += prod(sizes)
        read += prod(size + 2 * reach * ceil(size / most) if most else size + 2 * reach
                     for size, most in zip(sizes, tile))

    # A face lies beyond the box along one axis, an edge along two, and a corner along three.
    neighbours = ghosts = 0
    for number in range(1, stencil.axes_at_once + 1):
        for beyond in combinations(range(len(box)), number):
            neighbours += prod(box[axis].neighbours for axis in beyond)
            ghosts += prod(stencil.halo_width * along.shared_sides if axis in beyond else along.cells
                           for axis, along in enumerate(box))

    stages, exchanges = len(stencil.reaches), stencil.exchanges
    return Counts(updated / stages, (read - updated) / stages, exchanges, exchanges * neighbours,
                  exchanges * ghosts * scheme.bytes_per_cell, stencil.reductions)
