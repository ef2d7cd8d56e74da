"""The values of DG's polynomials at points inside the cells."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

Array = NDArray[np.float64]

POINTS_PER_CELL = 4  # Along each axis. The solver writes as many in 1D.


class Places(NamedTuple):
    """Points along an axis: the cell that holds each, and its place in that cell, from -1 to 1."""

    cells: NDArray[np.intp]
    xi: Array

    @property
    def run(self) -> slice:
        """The shortest evenly spaced run of cells that holds them all."""
        first = int(self.cells.min())
        return slice(first, int(self.cells.max()) + 1, int(np.gcd.reduce(self.cells - first)) or 1)

    @property
    def in_run(self) -> NDArray[np.intp]:
        """The place of each point's cell in that run."""
        return np.asarray((self.cells - self.run.start) // self.run.step)


def spread_points(faces: Array, per_cell: int = POINTS_PER_CELL) -> Array:
    """The centres of equal parts of each cell."""
    return np.ravel(faces[:-1, np.newaxis] + np.outer(np.diff(faces), (np.arange(per_cell) + 0.5) / per_cell))


def locate(faces: Array, points: Array, axis: str, owner: str) -> Places:
    """A point on a face belongs to the cell above it, whichever way the face was rounded."""
    slack = 1e-6 * (faces[1] - faces[0])
    inside = (faces[0] - slack <= points) & (points <= faces[-1] + slack)
    if not inside.all():
        raise BadInput(f"'{owner}' runs from {axis} = {faces[0]:g} to {faces[-1]:g}, "
                       f"so it has no {axis} = {points[~inside][0]:g}")
    cells = np.searchsorted(faces[1:-1], points + slack)
    return Places(cells, 2 * (points - faces[cells]) / (faces[cells + 1] - faces[cells]) - 1)


def evaluate(modes: Array, order: int, places: Sequence[Places]) -> Array:
    """`modes` is indexed [z, y, x, mode] over each axis's run of cells, and `places` is in that order too.

    The modes are the coefficients of products of sqrt(2k + 1) P_k, with the degree in x running fastest.
    """
    count = len(places)
    values = modes.reshape(modes.shape[:-1] + (order,) * count)
    values = values.transpose([index for axis in range(count) for index in (axis, count + axis)])
    values = values.reshape([cells * order for cells in modes.shape[:-1]])
    # An axis that is cut goes first, because that shrinks the array.
    for axis in sorted(range(count), key=lambda axis: len(places[axis].xi)):
        along = places[axis]
        basis = np.polynomial.legendre.legvander(along.xi, order - 1) * np.sqrt(2 * np.arange(order) + 1)
        first_mode = along.in_run * order
        lines = np.moveaxis(values, axis, -1)
        total = sum(lines[..., first_mode + degree] * basis[:, degree] for degree in range(order))
        values = np.moveaxis(total, -1, axis)
    return values
