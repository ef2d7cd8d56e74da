"""The look of dry land, which is shaded relief in a plane and a filled bed along a line, and that of solids."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LightSource, LinearSegmentedColormap, Normalize
from numpy.typing import NDArray

from ..result import Array, Profile
from ..view import Plane

# No colour scale of the water has these.
_HEIGHTS = LinearSegmentedColormap.from_list("land", ["#a3a891", "#b9ae93", "#d8cfba"])
GROUND = "#c4b89e"
_WATER = "#d3e8f5"
_SOLID = (0.45, 0.45, 0.45, 1.0)


def land_image(bed: Plane, points: Plane, dry: NDArray[np.bool_]) -> Array:
    """Colours at the points of another plane, which are transparent where it is wet."""
    colours = _HEIGHTS(Normalize()(np.ma.masked_invalid(bed.values)))[..., :3] * _light(bed)[..., np.newaxis]
    colours[np.isnan(bed.values)] = _SOLID[:3]
    colours = np.apply_along_axis(partial(np.interp, points.across, bed.across), 1, colours)
    colours = np.apply_along_axis(partial(np.interp, points.upward, bed.upward), 0, colours)
    return np.dstack([colours, dry])


def with_solid(colours: Array, solid: NDArray[np.bool_]) -> Array:
    return np.where(solid[..., np.newaxis], _SOLID, colours)


def _light(bed: Plane) -> Array:
    """From the upper left. The relief is stretched until its slopes are about 1 in 2, whatever the units."""
    if min(bed.values.shape) < 2:
        return np.ones_like(bed.values)
    upward, across = np.nan_to_num(np.gradient(bed.values, bed.upward, bed.across))
    if not (upward.any() or across.any()):
        return np.ones_like(bed.values)
    stretch = 0.5 / np.sqrt(np.mean(upward**2 + across**2))
    normals = np.dstack([-stretch * across, -stretch * upward, np.ones_like(across)])
    facing = normals @ LightSource().direction / np.linalg.norm(normals, axis=-1)
    return np.asarray(0.55 + 0.45 * np.clip(facing, 0, 1))


def fill_bed(axes: Axes, bed: Profile) -> None:
    heights = bed.values[np.isfinite(bed.values)]
    floor = heights.min() - 0.05 * np.ptp(heights) if heights.size else 0.0
    ground = axes.fill_between(bed.x, floor, bed.values, facecolor=GROUND, edgecolor="0.35", linewidth=0.6)
    ground.sticky_edges.y.append(floor)


def fill_water(axes: Axes, bed: Profile, level: Profile) -> None:
    """It replaces the water of an earlier frame."""
    for earlier in [patch for patch in axes.collections if patch.get_gid() == "water"]:
        earlier.remove()
    axes.fill_between(level.x, np.interp(level.x, *bed), level.values, facecolor=_WATER, zorder=0.9, gid="water")
