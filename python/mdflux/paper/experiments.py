"""Every table and figure of results, in the paper's order.

The paper's text gives no meshes for the Jiang-Shu profile or for Buckley-Leverett with WENO, no list of the
integrators compared on Buckley-Leverett, and no limits for a zoom. Those are ours.
"""

from collections.abc import Sequence
from typing import Union

from .figures import Case, Solutions, Stability, Zoom
from .tables import TABLES, Table

Exhibit = Union[Table, Solutions, Stability]

_TWO_DERIVATIVE = ("tdrk3", "tdrk4", "tdrk5")
_RIVALS = ("ssprk3", "ssprk104", "tdrk4")

_SQUARE_TOP = Zoom("q", (-0.42, -0.18), (0.85, 1.05))
_BUCKLEY_TOP = Zoom("q", (-0.1, 0.15), (0.7, 1.05))
_DAM_BREAK = (Zoom("h", (0.1, 0.25), (2.6, 3.05)), Zoom("hu", (0.74, 0.9), (-0.1, 1.5)))
_LAX = (Zoom("rho", (0.72, 0.92), (1.15, 1.35)), Zoom("u", (0.2, 0.36), (1.35, 1.58)),
        Zoom("p", (0.2, 0.36), (2.4, 2.7)))
_SHU_OSHER = (Zoom("rho", (0.3, 2.6), (2.9, 4.9)), Zoom("u", (-3.0, 2.6), (2.4, 2.85)),
              Zoom("p", (-3.0, 2.6), (9.2, 11.4)))
_SHU_OSHER_REFERENCE = Case("shu_osher", "weno", 6000, "ssprk3", 0.1)


def _meshes(problem: str, space: str, *meshes: int) -> list[Case]:
    return [Case(problem, space, cells) for cells in meshes]


def _buckley(space: str, cells: int, methods: Sequence[str]) -> tuple[list[Case], Zoom]:
    cfl = 0.4 if space == "weno" else None
    return [Case("buckley_leverett", space, cells, method, cfl) for method in methods], _BUCKLEY_TOP


def _each(zooms: Sequence[Zoom], cases: Sequence[Case]) -> list[tuple[Sequence[Case], Zoom]]:
    return [(cases, zoom) for zoom in zooms]


EXHIBITS: Sequence[Exhibit] = (
    Stability("stability", _TWO_DERIVATIVE),
    *TABLES,
    Solutions("jiang_shu", "Advection of Jiang and Shu's profile, t = 8",
              [(_meshes("jiang_shu", "weno", 200, 400), _SQUARE_TOP),
               (_meshes("jiang_shu", "dg", 100, 200), _SQUARE_TOP)]),
    Solutions("buckley_leverett_weno", "Buckley-Leverett with WENO, t = 0.4",
              [_buckley("weno", 100, _RIVALS), _buckley("weno", 200, _RIVALS)]),
    Solutions("buckley_leverett_dg", "Buckley-Leverett with DG, t = 0.4",
              [_buckley("dg", 40, _RIVALS), _buckley("dg", 80, _RIVALS)]),
    Solutions("buckley_leverett_tdrk", "Buckley-Leverett with three two-derivative methods, t = 0.4",
              [_buckley("weno", 100, _TWO_DERIVATIVE)]),
    Solutions("dam_break_weno", "Dam break with WENO, t = 0.2",
              _each(_DAM_BREAK, _meshes("dam_break", "weno", 50, 150))),
    Solutions("dam_break_dg", "Dam break with DG, t = 0.2", _each(_DAM_BREAK, _meshes("dam_break", "dg", 20, 60))),
    Solutions("lax_weno", "Lax's shock tube with WENO, t = 0.16", _each(_LAX, _meshes("lax", "weno", 100, 300))),
    Solutions("lax_dg", "Lax's shock tube with DG, t = 0.16", _each(_LAX, _meshes("lax", "dg", 70, 210))),
    Solutions("lax_integrators", "Lax's shock tube with two integrators, t = 0.16",
              _each(_LAX, [Case("lax", "weno", 100, method, cfl)
                           for method, cfl in (("tdrk4", 0.4), ("ssprk3", 0.4), ("ssprk3", 0.01))])),
    Solutions("shu_osher_weno", "Shock-entropy interaction with WENO, t = 1.8",
              _each(_SHU_OSHER, _meshes("shu_osher", "weno", 100, 300)), _SHU_OSHER_REFERENCE),
    Solutions("shu_osher_dg", "Shock-entropy interaction with DG, t = 1.8",
              _each(_SHU_OSHER, _meshes("shu_osher", "dg", 70, 210)), _SHU_OSHER_REFERENCE),
)
