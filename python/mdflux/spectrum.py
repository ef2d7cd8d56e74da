"""The kinetic energy in shells of wavenumber."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .polynomials import Array


class Spectrum(NamedTuple):
    """The shells' middles, in radians per unit length from 0 on, and the energy in each."""

    wavenumbers: Array
    energy: Array


def shell_spectrum(components: Iterable[Array], lengths: Sequence[float]) -> Spectrum:
    """Shares the mean of half the components' squares among shells. `lengths` are in the order of the arrays' axes.

    A shell is as wide as the lowest wavenumber. The last ones hold the corners of the box of wavenumbers.
    """
    power = np.zeros(1)
    for component in components:
        shape = component.shape
        power = power + np.abs(np.fft.rfftn(component, norm="forward")) ** 2
    # A real transform leaves out the conjugate of each mode, unless it is its own.
    power[..., 1:(shape[-1] + 1) // 2] *= 2

    longest = max([length for length, count in zip(lengths, shape) if count > 1] or lengths)
    modes = [np.minimum(np.arange(kept), count - np.arange(kept)) * longest / length
             for kept, count, length in zip(power.shape, shape, lengths)]
    shells = np.floor(np.sqrt(sum(along ** 2 for along in np.ix_(*modes))) + 0.5).astype(int)
    energy = 0.5 * np.bincount(shells.ravel(), power.ravel())
    return Spectrum(2 * np.pi / longest * np.arange(len(energy), dtype=float), energy)
