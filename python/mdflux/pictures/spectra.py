"""The kinetic energy against the wavenumber."""

from collections.abc import Sequence
from typing import Optional

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from ..view import Interval, View
from .canvas import colour, literal, new_figure
from .profiles import Run, told_apart

_DECADES = 12  # Those that are shown below the peak, at most.


def spectrum_figure(runs: Sequence[Run], xlim: Optional[Interval], ylim: Optional[Interval]) -> Figure:
    """It leaves out the mean flow, and the shells that the grid holds only in part."""
    if any(limits and limits[0] <= 0 for limits in (xlim, ylim)):
        raise BadInput("the axes of a spectrum are logarithmic, so their limits must be positive")
    heading, runs, _ = told_apart(runs, None, View([]))
    figure, (axes,) = new_figure(heading, 1, 1, (5.2, 3.8))
    peak = 0.0
    for index, run in enumerate(runs):
        wavenumbers, energy = run.result.spectrum(run.frame)
        cell = max(np.diff(run.result.centres(axis)).max(initial=0.0) for axis in run.result.axes)
        is_shown = (wavenumbers > 0) & (wavenumbers * cell < 0.999 * np.pi)
        wavenumbers, energy = wavenumbers[is_shown], energy[is_shown]
        axes.plot(wavenumbers, energy, color=colour(index), linewidth=1.2, label=literal(run.label))
        peak = max(peak, energy.max(initial=0.0))
    if peak == 0:
        raise BadInput(f"'{runs[0].result.path}' has no kinetic energy but that of its mean flow")
    axes.set_xscale("log")
    axes.set_yscale("log", nonpositive="mask")
    ylim = ylim or (max(axes.get_ylim()[0], peak / 10**_DECADES), 3 * peak)
    axes.set(xlabel="wavenumber k", ylabel="kinetic energy in the shell", xlim=xlim, ylim=ylim)
    axes.grid(color="0.92")
    if len(runs) > 1:
        axes.legend(fontsize="x-small", frameon=False, loc="lower left")
    return figure
