"""How values become colours, and the contours over them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import LogNorm, Normalize, PowerNorm

from ..errors import BadInput
from ..result import Array
from ..view import Interval

_SCHLIEREN_POWER = 0.4  # Below 1, so that weak waves show beside shocks.
_MOST_CONTOURS = 200


class Colouring(NamedTuple):
    """`schlieren` shows the size of a variable's gradient, and `limits` are the ends of the colour bar.

    `contours` is a count of evenly spaced levels, or a list of them.
    """

    schlieren: bool = False
    limits: Optional[Interval] = None
    cmap: Any = None
    log: bool = False
    contours: Union[int, Sequence[float], None] = None

    def checked(self) -> "Colouring":
        if isinstance(self.cmap, str) and self.cmap not in colormaps:
            raise BadInput(f"matplotlib has no colour map '{self.cmap}'; try viridis, magma, Greys or RdBu_r")
        if self.limits and self.limits[0] >= self.limits[1]:
            raise BadInput("--clim needs the lower limit first")
        if self.limits and self.schlieren and self.limits[0] < 0:
            raise BadInput("--clim cannot be negative with --schlieren, which draws the size of a gradient")
        if self.limits and self.log and self.limits[0] <= 0:
            raise BadInput("--clim must be positive with --log")
        if self.contours is not None:
            count = self.contours if isinstance(self.contours, int) else len(self.contours)
            if not 0 < count <= _MOST_CONTOURS:
                raise BadInput(f"a picture shows 1 to {_MOST_CONTOURS} contours, not {count}")
        return self

    def norm(self) -> Normalize:
        return LogNorm() if self.log else PowerNorm(_SCHLIEREN_POWER) if self.schlieren else Normalize()

    def shown(self, values: Array) -> Array:
        """With NaN where a logarithm has no value."""
        return np.where(values > 0, values, np.nan) if self.log else values

    def scale(self, variable: str, span: Optional[Interval]) -> tuple[Any, Interval]:
        """A colour map and its limits, for the span of the values shown, if there are any."""
        if self.log and not span:
            raise BadInput(f"{variable} is nowhere positive, so --log has nothing to show")
        colours, limits = self._usual_scale(*(span or (0.0, 0.0)))
        return self.cmap or colours, limits

    def _usual_scale(self, low: float, high: float) -> tuple[str, Interval]:
        """Values of both signs are red and blue, with zero in white."""
        if self.schlieren:
            return "Greys", self.limits or ((max(low, 1e-4 * high) if self.log else 0.0), high or 1.0)
        if self.limits:
            return "RdBu_r" if self.limits[0] == -self.limits[1] else "viridis", self.limits
        size = max(abs(low), abs(high))
        if high - low <= 1e-12 * size:  # Rounding is not worth drawing.
            return "viridis", (low - 0.1 * (size or 1.0), high + 0.1 * (size or 1.0))
        return ("RdBu_r", (-size, size)) if min(-low, high) > 0.1 * size else ("viridis", (low, high))

    def draw_contours(self, image: Any, across: Array, upward: Array, values: Array) -> None:
        """Each is black, or white where the image is dark."""
        if self.contours is None:
            return
        if min(values.shape) < 2:
            raise BadInput("there are too few cells here for contours")
        if isinstance(self.contours, int):
            (low, high), count = image.get_clim(), self.contours + 2
            levels = (np.geomspace(low, high, count) if self.log else np.linspace(low, high, count))[1:-1]
        else:
            levels = np.unique(self.contours)
        finite = values[np.isfinite(values)]
        crossed = [level for level in levels if finite.size and finite.min() < level < finite.max()]
        if crossed:
            brightness = image.to_rgba(np.array(crossed))[:, :3] @ (0.3, 0.6, 0.1)
            colours = ["black" if light > 0.4 else "white" for light in brightness]
            image.axes.contour(across, upward, values, crossed, colors=colours, linewidths=0.4, linestyles="solid")
