"""The other variables of the built-in equations, from the conserved ones and the bed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from .polynomials import Array

Conserved = Callable[[str], Array]  # Reads a conserved variable by its name.
Formula = Callable[[Conserved], Array]

_DRY_DEPTH = 1e-100  # As in the solver.


def formulas(options: Mapping[str, str], conserved: Sequence[str]) -> dict[str, Formula]:
    """By the variable's name. There are none for a user's equation, whose formulas the file does not hold."""
    equation = options.get("equation")
    if equation not in ("euler", "mhd", "shallow_water") or (equation == "mhd" and "psi_B" not in conserved):
        return {}
    is_water = equation == "shallow_water"
    mass, prefix, per_mass = ("h", "h", _per_depth) if is_water else ("rho", "rho_", _per_density)
    momenta = {name: prefix + name for name in "uvw" if prefix + name in conserved}
    tracers = {name: f"{mass}_{name}" for name in options.get("tracers", "").split(",") if name}
    found: dict[str, Formula] = {name: partial(per_mass, amount) for name, amount in (momenta | tracers).items()}
    if f"{equation}_gamma" in options:
        fields = [name for name in ("Bx", "By", "Bz", "psi_B") if equation == "mhd"]
        found["p"] = partial(_pressure, float(options[f"{equation}_gamma"]), list(momenta.values()), fields)
    if is_water and "b" in conserved:
        found["level"] = lambda read: read("h") + read("b")
    return found


def _per_density(amount: str, read: Conserved) -> Array:
    return _per_mass(read(amount), read("rho"))


def _per_depth(amount: str, read: Conserved) -> Array:
    depth = read("h")
    return _per_mass(read(amount), np.where(depth > _DRY_DEPTH, depth, 0.0))


def _pressure(gamma: float, momenta: Sequence[str], fields: Sequence[str], read: Conserved) -> Array:
    density = read("rho")
    kinetic = sum(0.5 * momentum * _per_mass(momentum, density) for momentum in map(read, momenta))
    return (gamma - 1) * (read("E") - kinetic - sum(0.5 * read(field) ** 2 for field in fields))


def _per_mass(amount: Array, mass: Array) -> Array:
    """A vacuum has no velocity, which is given as zero, as the solver writes it."""
    return np.asarray(np.divide(amount, mass, out=np.zeros_like(amount), where=mass != 0))
