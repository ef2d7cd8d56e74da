"""Regions of absolute stability: where a method's polynomial R has |R(z)| <= 1."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.polynomial import Polynomial

from ..summary import Summary
from ..view import Interval
from .canvas import colour, literal, new_figure

_POINTS = 500
_NEAR_IMAGINARY_AXIS = (-0.1, 0.1)


def stability_figure(summaries: Sequence[Summary], labels: Sequence[str]) -> Figure:
    """The whole regions, and beside them the strip around the imaginary axis, where waves have their spectrum."""
    polynomials = [summary.stability_polynomial() for summary in summaries]
    real, imaginary = _extent(polynomials)
    figure, (whole, strip) = new_figure("Regions of absolute stability", 1, 2, (4.6, 4.6))
    for axes, across in ((whole, real), (strip, _NEAR_IMAGINARY_AXIS)):
        x, y = np.meshgrid(np.linspace(*across, _POINTS), np.linspace(*imaginary, _POINTS))
        for index, polynomial in enumerate(polynomials):
            growth = np.abs(polynomial(x + 1j * y))
            axes.contourf(x, y, growth, levels=[0, 1], colors=[colour(index)], alpha=0.12)
            axes.contour(x, y, growth, levels=[1], colors=[colour(index)], linewidths=1.4)
        axes.axhline(0, color="black", linewidth=0.5)
        axes.axvline(0, color="black", linewidth=0.5)
        axes.set(xlabel="Re z", ylabel="Im z")
    whole.set_aspect("equal")
    strip.locator_params(axis="x", nbins=4)
    strip.legend(handles=[Patch(color=colour(index), label=literal(label)) for index, label in enumerate(labels)],
                 loc="center right", fontsize="small")
    return figure


def _extent(polynomials: Sequence[Polynomial]) -> tuple[Interval, Interval]:
    """A box around the regions, whose boundaries are the roots of R(z) = exp(i angle)."""
    boundary = np.concatenate([(polynomial - np.exp(1j * angle)).roots()
                               for polynomial in polynomials for angle in np.linspace(0, 2 * np.pi, 65)])
    margin = 0.1 * boundary.imag.max()
    return ((boundary.real.min() - margin, boundary.real.max() + margin),
            (boundary.imag.min() - margin, boundary.imag.max() + margin))
