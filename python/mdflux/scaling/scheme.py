"""A way to solve the Euler equations, and how far its stages read."""

from typing import NamedTuple

from . import METHODS


class Space(NamedTuple):
    options: str
    is_dg: bool = False
    is_limited: bool = False
    needs_global_speed: bool = False
    remark: str = ""  # For the head of a column.


SPACES = {
    "WENO": Space("-space weno", needs_global_speed=True),
    "WENO local": Space("-weno_splitting local"),
    "WENO hybrid": Space("-weno_weights hybrid", needs_global_speed=True, remark=", hybrid"),
    "DG": Space("-space dg -dg_limiter moment", is_dg=True, is_limited=True),
    "DG unlimited": Space("-space dg -dg_limiter none", is_dg=True),
    "DG averaged unlimited": Space("-space dg -dg_limiter none -dg_dissipation time_averaged", is_dg=True,
                                   remark=", averaged"),
}
DG_ORDER = 4


class Scheme(NamedTuple):
    dimensions: int
    space: str
    method: str
    halo: str = "stage"

    def __str__(self) -> str:
        return f"{self.dimensions}D, {self.space}, {self.method}, {self.halo}"

    def options(self) -> str:
        return f"{SPACES[self.space].options} -ts_mdrk_type {self.method} -halo {self.halo}"

    @property
    def points_per_cell(self) -> int:
        """Along one axis."""
        return DG_ORDER if SPACES[self.space].is_dg else 1

    @property
    def bytes_per_cell(self) -> int:
        return 8 * (self.dimensions + 2) * int(self.points_per_cell ** self.dimensions)

    @property
    def reaches(self) -> list[int]:
        """How many cells beyond its output each stage reads."""
        space = SPACES[self.space]
        return [1 + space.is_limited if space.is_dg else 1 + 2 * derivatives
                for derivatives in METHODS[self.method].derivatives]

    @property
    def halo_width(self) -> int:
        return max(self.reaches) if self.halo == "stage" else sum(self.reaches)

    @property
    def axes_at_once(self) -> int:
        """1 if the halo lies beyond faces alone, 2 if beyond edges too, and 3 if beyond corners too."""
        stages = METHODS[self.method].derivatives
        space = SPACES[self.space]
        # Local splitting looks along one more axis, for shocks that cross a face.
        in_a_stage = self.reaches[0] if space.is_dg else max(stages) + (0 if space.needs_global_speed else 1)
        return min(self.dimensions, in_a_stage * (1 if self.halo == "stage" else len(stages)))

    @property
    def exchanges(self) -> int:
        return len(self.reaches) if self.halo == "stage" else 1

    @property
    def reductions(self) -> int:
        return self.exchanges if SPACES[self.space].needs_global_speed else 1
