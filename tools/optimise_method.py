"""Searches for the time method that takes the longest stable steps with one of mdflux's fluxes.

    python3 tools/optimise_method.py upwind --stages 3 --order 3

It prints the method as an entry for src/time/methods.cpp. The methods that it searches have the Shu-Osher form

    y_i = sum_j (convex[i][j] y_j + first[i][j] dt y'_j + second[i][j] dt^2 y''_j),

with so few weights that they need only three arrays. Two hold the start of the step and the latest stage. The third
keeps one more stage, or gathers flux for the last stage, or hands each stage's flux on to the next. No convex or
first weight is negative, which the positivity limiter relies on.
"""
import argparse
import math
from dataclasses import dataclass
from typing import Optional, Union

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize  # type: ignore[import]

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Tree = tuple["Tree", ...]

LEAF: Tree = ()
TREES: dict[int, list[Tree]] = {
    1: [LEAF],
    2: [(LEAF,)],
    3: [(LEAF, LEAF), ((LEAF,),)],
    4: [(LEAF, LEAF, LEAF), (LEAF, (LEAF,)), ((LEAF, LEAF),), (((LEAF,),),)],
}
SPLITTING_FACTOR = 1.1
# What src/settings/method.cpp allows by default: shares of two stability limits, and the CFL number of one stage.
SHARE_OF_LIMIT, SHARE_AT_SHOCKS, LONGEST_STAGE = 0.9, 0.95, 0.4
# The longest stage bounds each axis's CFL number. Sharing the sum among 2.5 axes gives long steps in 2D and 3D.
AXES = 2.5
MARGIN = 0.03  # The modes that lie between those that are tried must not grow either.


@dataclass
class Method:
    convex: Reals
    first: Reals
    second: Reals

    def stages(self, slope: Complexes, curvature: Complexes) -> Complexes:
        """What each stage makes of modes for which dt y' = slope y, and dt^2 y'' = curvature y."""
        values = np.ones((len(self.first) + 1, len(slope)), complex)
        for i, (convex, first, second) in enumerate(zip(self.convex, self.first, self.second)):
            earlier = values[:-1]
            values[i + 1] = convex @ earlier + slope * (first @ earlier) + curvature * (second @ earlier)
        return values[1:]

    def weights(self, tree: Tree) -> Reals:
        """The elementary weight of a rooted tree in y_0, y_1, ..."""
        values = np.zeros(len(self.first) + 1)
        slope, curvature = self.derivative_weights(tree)
        for i, change in enumerate(self.first @ slope[:-1] + self.second @ curvature[:-1]):
            values[i + 1] = self.convex[i] @ values[:-1] + change
        return values

    def derivative_weights(self, tree: Tree) -> tuple[Reals, Reals]:
        slope, curvature = np.ones(len(self.first) + 1), np.zeros(len(self.first) + 1)
        for child in tree:
            weights = self.weights(child)
            slope, curvature = slope * weights, curvature * weights + slope * self.derivative_weights(child)[0]
        return slope, curvature

    def butcher(self, derivative: int) -> Reals:
        matrix = np.zeros((len(self.first) + 1, len(self.first)))
        for i, row in enumerate(self.convex):
            matrix[i + 1] = row @ matrix[:-1] + (self.first, self.second)[derivative][i]
        return matrix[1:]


def size(tree: Tree) -> int:
    return 1 + sum(map(size, tree))


def density(tree: Tree) -> int:
    return size(tree) * math.prod(map(density, tree))


@dataclass
class Modes:
    """Fourier modes at a summed CFL number of one. The flux's time derivative is differenced by `centred`."""
    slope: Complexes
    centred: Complexes

    def growth(self, method: Method, cfl: float) -> Reals:
        """Of the squared amplitude in a step, plus a margin. It is scaled so that long waves, which hardly change,
        still count."""
        result = method.stages(cfl * self.slope, cfl**2 * self.slope * self.centred)[-1]
        length = np.minimum(abs(self.slope), 1.0)
        return np.asarray((abs(result)**2 - 1) / length**6 + MARGIN)


def sixth_order(theta: Reals) -> Reals:
    return 1.5 * np.sin(theta) - 0.3 * np.sin(2 * theta) + np.sin(3 * theta) / 30


def fourth_order(theta: Reals) -> Reals:
    return (8 * np.sin(theta) - np.sin(2 * theta)) / 6


def modes_of(damping: float, wide: bool) -> Modes:
    """Waves as fast as the fastest or slower, along one axis, or spread over two with unequal wavenumbers.

    `damping` is the speed that scales the fifth-order dissipation. `wide` gives the time derivative six points.
    """
    theta = np.linspace(0.15, np.pi - 0.1, 40)
    speeds = np.array([[1.0], [0.7], [0.35], [0.0]])
    slope = -1j * speeds * sixth_order(theta) - damping * (2 - 2 * np.cos(theta))**3 / 60
    centred = -1j * speeds * (sixth_order if wide else fourth_order)(theta)

    def mixed(values: Complexes) -> Complexes:
        few = np.concatenate([values[0, 2::5], values[0, -1:], [0]])
        pairs = [share * few[:, None] + (1 - share) * few[None, :-1] for share in (1 / 3, 2 / 3)]
        return np.concatenate([part.ravel() for part in (values, *pairs)])

    changes = abs(mixed(slope)) > 1e-6
    return Modes(mixed(slope)[changes], mixed(centred)[changes])


class Search:
    """Its unknowns are the weights that `is_free` marks, and last the summed CFL number that it raises."""

    def __init__(self, flux: str, stages: int, order: int, third: Union[int, str], at_shocks: float,
                 derivatives: int):
        self.is_central, self.stages, self.at_shocks = flux == "central", stages, at_shocks
        self.is_free = np.zeros((3, stages, stages), bool)
        self.is_free[0, 1:, 0] = True
        self.is_free[1:] = np.eye(stages)
        if isinstance(third, int):
            self.is_free[0, third + 1:, third] = True
        elif third == "last":
            self.is_free[1:, -1] = True
        else:
            self.is_free[1:] |= np.eye(stages, k=-1, dtype=bool)
        self.is_free[derivatives + 1:] = False
        self.trees = [tree for k in range(1, order + 1) for tree in TREES[k]]
        self.upwind = modes_of(SPLITTING_FACTOR, self.is_central)
        self.undamped, self.damped = modes_of(0.0, True), modes_of(0.15, True)
        self.shock = Modes(np.linspace(-2, -0.35, 21) + 0j, np.zeros(21, complex))

    def method(self, unknowns: Reals) -> Method:
        weights = np.zeros(self.is_free.shape)
        weights[self.is_free] = unknowns[:-1]
        weights[0] += np.diag(1 - weights[0].sum(axis=1))
        return Method(*weights)

    def order_defects(self, unknowns: Reals) -> Reals:
        method = self.method(unknowns)
        return np.array([method.weights(tree)[-1] - 1 / density(tree) for tree in self.trees])

    def margins(self, unknowns: Reals) -> Reals:
        """None may be negative. A method for the central flux must also hold at shocks, with shorter steps."""
        method, cfl = self.method(unknowns), unknowns[-1]
        upwind = self.at_shocks if self.is_central else cfl
        times, shares = method.weights(LEAF)[1:-1], method.first.sum(axis=1)
        at_shock = method.stages(upwind / SHARE_AT_SHOCKS * self.shock.slope, self.shock.centred)
        margins = [np.diag(method.convex), times, 1 - times,
                   LONGEST_STAGE - shares * upwind / (3 if self.is_central else AXES),
                   -self.upwind.growth(method, upwind / SHARE_OF_LIMIT),
                   (1 - MARGIN - abs(at_shock)**2).ravel(),
                   # A stage with over twice the second derivative of a Taylor step leaves ripples behind shocks.
                   shares**2 - method.second.sum(axis=1)]
        if self.is_central:
            margins += [-modes.growth(method, cfl) for modes in (self.undamped, self.damped)]
        else:
            # A stiff friction stops a flow within a step. A stage that took more of that change than of the state
            # behind it could reverse the flow.
            margins.append((method.convex - method.first)[np.tril_indices(self.stages)])
        return np.concatenate(margins)

    def from_random_start(self, random: np.random.Generator) -> Optional[Reals]:
        kind = np.nonzero(self.is_free)[0]
        largest = np.array([0.5, 1.5 / self.stages, 1 / self.stages**2])[kind]
        start = random.uniform(0, np.append(largest, self.stages))
        bounds = [(-1 if k == 2 else 0, 1) for k in kind] + [(0.5, 20)]
        result = minimize(lambda unknowns: -unknowns[-1], start, method="SLSQP", bounds=bounds,
                          constraints=[{"type": "eq", "fun": self.order_defects},
                                       {"type": "ineq", "fun": self.margins}],
                          options={"maxiter": 150, "ftol": 1e-13})
        found = np.where(abs(result.x) < 1e-9, 0.0, result.x)
        is_sound = abs(self.order_defects(found)).max() < 1e-12 and self.margins(found).min() > -1e-7
        return found if is_sound else None


def as_cpp(matrix: Reals) -> str:
    rows = (", ".join(f"{number:.16g}" for number in row[:i + 1]) for i, row in enumerate(matrix))
    return "{{" + "},\n {".join(rows) + "}}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("flux", choices=["upwind", "central"])
    parser.add_argument("--stages", type=int, default=4)
    parser.add_argument("--order", type=int, default=4, choices=TREES)
    parser.add_argument("--derivatives", type=int, default=2, choices=[1, 2], help="1 for a Runge-Kutta method")
    parser.add_argument("--at-shocks", type=float, default=3.0, metavar="CFL",
                        help="for the central flux: the summed CFL number at which the method must hold at shocks")
    parser.add_argument("--tries", type=int, default=20, help="random starts, for each use of the third array")
    arguments = parser.parse_args()

    found = []
    uses_of_third_array: list[Union[int, str]] = ["last", "next", *range(1, arguments.stages - 1)]
    for third in uses_of_third_array:
        search = Search(arguments.flux, arguments.stages, arguments.order, third, arguments.at_shocks,
                        arguments.derivatives)
        random = np.random.default_rng(0)
        tries = (search.from_random_start(random) for _ in range(arguments.tries))
        found += [(unknowns[-1], search.method(unknowns)) for unknowns in tries if unknowns is not None]
    if not found:
        raise SystemExit("found no such method; ask for more --stages or --tries")
    cfl, method = max(found, key=lambda one: one[0])
    figure = "Linear limit" if arguments.flux == "central" else "Default step in 3D"
    print(f"// {figure}: a summed CFL number of {cfl:.3f}")
    matrices = ",\n".join(as_cpp(method.butcher(k)) for k in range(arguments.derivatives))
    print(f'method("NAME", {{{matrices}}},\n{as_cpp(method.convex)}),')


if __name__ == "__main__":
    main()
