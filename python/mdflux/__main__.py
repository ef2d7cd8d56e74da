"""Draws the results of the mdflux solver.

  mdflux-plot lax.h5 -o lax.png          the last frame, over the exact solution
  mdflux-plot weno.h5 dg.h5 -v rho       two runs' density
  mdflux-plot lax.h5 --xt                an x-t diagram
  mdflux-plot lax.h5 -o lax.gif          an animation
  mdflux-plot lax.h5 -o lax.csv          the numbers
  mdflux-plot study.json                 errors, from mdflux -convergence ... -summary study.json
  mdflux-plot tdrk4.json rk4.json        stability regions, from mdflux -method_info -summary ...
"""

import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Optional

from .command import Parser
from .plot import plot


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def number(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return float(text)


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = Parser("mdflux-plot", __doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="results in HDF5, or summaries in JSON")
    add("-o", "--output", type=Path, metavar="FILE",
        help="a .png, .pdf, .svg, .jpg, .gif or .csv file; by default the first FILE, ending in .png")
    add("-v", "--variables", type=names, metavar="A,B", help="the variables; by default the primitive ones")
    add("--label", action="append", metavar="TEXT", help="a name for the legend; give it once for each FILE")

    add = parser.add_argument_group("for results").add_argument
    add("--conserved", action="store_true", help="the conserved variables")
    add("--frame", type=int, metavar="K", help="0 is the start, and -1, the default, is the end")
    add("--time", type=number, metavar="T", help="the frame nearest to this time")
    add("--xt", action="store_true", help="every frame: an x-t diagram, or all times in a .csv")
    add("--xlim", type=number, nargs=2, metavar=("A", "B"), help="zoom in on this interval")
    add("--means", action="store_true", help="for DG, cell means in place of four points a cell")
    add("--reference", type=Path, metavar="FILE", help="a fine run to draw in place of the exact solution")
    add("--no-exact", action="store_true", help="leave out the exact solution")

    add = parser.add_argument_group("for summaries").add_argument
    add("--norm", metavar="NAME", help="l1, l2 (the default), linf, relative_l2 or relative_l2_modal")
    add("--stability", action="store_true", help="stability regions, even from a convergence study")
    return parser.run(plot, arguments)


if __name__ == "__main__":
    sys.exit(main())
