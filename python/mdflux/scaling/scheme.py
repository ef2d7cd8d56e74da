"""A way to solve the Euler or Navier–Stokes equations."""

from typing import NamedTuple


class Space(NamedTuple):
    options: str
    is_dg: bool = False
    remark: str = ""  # For the head of a column.


_CENTRAL = "-weno_weights central -weno_splitting local"
_VISCOUS = "-euler_viscosity 1e-4"
SPACES = {
    "WENO": Space("-space weno"),
    "WENO local": Space("-weno_splitting local"),
    "WENO hybrid": Space("-weno_weights hybrid", remark=", hybrid"),
    "WENO viscous": Space(f"-space weno {_VISCOUS}", remark=", viscous"),
    "central": Space(_CENTRAL, remark=", central"),
    "central viscous": Space(f"{_CENTRAL} {_VISCOUS}", remark=", central, viscous"),
    "DG": Space("-space dg -dg_limiter moment", is_dg=True),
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
