"""Errors against the number of cells."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from ..errors import BadInput
from ..summary import Summary
from .canvas import colour, literal, marker, new_figure


def convergence_figure(summaries: Sequence[Summary], labels: Sequence[str], variables: Sequence[str],
                       norm: str) -> Figure:
    """One panel for each variable. The legend gives the order between the two finest meshes."""
    figure, panels = new_figure("Convergence", 1, len(variables), (5.2, 3.8))
    for axes, variable in zip(panels, variables):
        ticks: set[int] = set()
        for index, (summary, label) in enumerate(zip(summaries, labels)):
            meshes = [mesh for mesh in summary.convergence(variable, norm) if mesh.error > 0]
            if not meshes:
                continue
            cells, errors, orders = zip(*meshes)
            label += "" if orders[-1] is None else f": order {orders[-1]:.2f}"
            axes.loglog(cells, errors, color=colour(index), marker=marker(index), markerfacecolor="none",
                        label=literal(label))
            ticks.update(cells)
        if not ticks:
            raise BadInput(f"no error of {variable} is above zero, so a logarithmic axis has nothing to show")
        axes.set_xticks(sorted(ticks), [str(tick) for tick in sorted(ticks)])
        axes.set_xticks([], minor=True)
        axes.set(xlabel="cells", ylabel=literal(f"{norm} error of {variable}"))
        axes.grid(color="0.92")
        axes.legend(fontsize="small")
    return figure
