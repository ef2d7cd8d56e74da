"""Draws the results of the mdflux solver.

  mdflux-plot lax.h5 -o lax.png          the last frame, over the exact solution
  mdflux-plot weno.h5 dg.h5 -v rho       two runs' density
  mdflux-plot lax.h5 --xt                an x-t diagram
  mdflux-plot lax.h5 -o lax.gif          an animation
  mdflux-plot lax.h5 -o lax.csv          the numbers
  mdflux-plot quad.h5 --schlieren        a schlieren image of a 2D run
  mdflux-plot quad.h5 --at y=0.5         its values along a line
  mdflux-plot tg.h5 --at x=1             a slice of a 3D run
  mdflux-plot tg.h5 --spectrum           its kinetic energy against the wavenumber
  mdflux-plot quad.h5 -v p/rho --log     an expression, on a logarithmic scale
  mdflux-plot flood.h5 --maps            the maps of mdflux -output_maps
  mdflux-plot gauges.csv -v a_h,b_h      columns of a history, from mdflux -history gauges.csv
  mdflux-plot study.json                 errors, from mdflux -convergence ... -summary study.json
  mdflux-plot tdrk4.json rk4.json        stability regions, from mdflux -method_info -summary ...
"""

import math
import sys
from argparse import ArgumentTypeError
from collections.abc import Sequence
from pathlib import Path
from typing import Optional, Union

from .command import Parser
from .expression import split_list
from .plot import plot


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def number(text: str) -> float:
    if not math.isfinite(float(text)):
        raise ValueError(text)
    return float(text)


def positive(text: str) -> float:
    if number(text) <= 0:
        raise ArgumentTypeError(f"expected a positive number, not '{text}'")
    return number(text)


def resolution(text: str) -> float:
    if not 20 <= number(text) <= 4800:
        raise ArgumentTypeError(f"expected 20 to 4800 dots per inch, not '{text}'")
    return number(text)


def levels(text: str) -> Union[int, list[float]]:
    return int(text) if text.isdecimal() else [number(level) for level in names(text)]


def cut(text: str) -> dict[str, float]:
    places: dict[str, float] = {}
    for part in names(text):
        axis, _, value = (word.strip() for word in part.partition("="))
        if axis in places:
            raise ArgumentTypeError(f"{axis} is cut twice")
        try:
            places[axis] = number(value)
        except ValueError:
            raise ArgumentTypeError(f"expected coordinates such as z=0.5 or y=0,z=1, not '{text}'") from None
    return places


def main(arguments: Optional[Sequence[str]] = None) -> int:
    parser = Parser("mdflux-plot", __doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE",
        help="results in HDF5, histories in CSV, or summaries in JSON")
    add("-o", "--output", type=Path, metavar="FILE",
        help="a .png, .pdf, .svg, .jpg, .gif or .csv file; by default the first FILE, ending in .png")
    add("-v", "--variables", type=split_list, metavar="A,B",
        help="variables, or expressions such as rho*u^2/2; by default the primitive variables")
    add("--label", action="append", metavar="TEXT", help="a name for the legend; give it once for each FILE")

    add("--log", action="store_true", help="a logarithmic scale for the values")
    add("--dpi", type=resolution, metavar="N", help="dots per inch; by default 130")
    add("--size", type=positive, nargs=2, metavar=("W", "H"), help="the picture's width and height, in inches")
    add("--title", metavar="TEXT", help="the heading; an empty one leaves none")

    add = parser.add_argument_group("for results").add_argument
    add("--spectrum", action="store_true", help="the kinetic energy against the wavenumber")
    add("--conserved", action="store_true", help="the conserved variables")
    add("--frame", type=int, metavar="K", help="0 is the start, and -1, the default, is the end")
    add("--time", type=number, metavar="T", help="the frame nearest to this time")
    add("--xt", action="store_true", help="every frame: an x-t diagram, or all times in a .csv")
    for axis in "xyz":
        add(f"--{axis}lim", type=number, nargs=2, metavar=("A", "B"), help=f"zoom in on this interval of {axis}")
    add("--means", action="store_true", help="for DG, cell means in place of four points a cell along each axis")
    add("--reference", type=Path, metavar="FILE",
        help="a fine run to draw in place of the exact solution; for a history, measured data in CSV")
    add("--no-exact", action="store_true", help="leave out the exact solution")

    add = parser.add_argument_group("for results in 2D and 3D").add_argument
    add("--at", type=cut, metavar="y=B,z=C",
        help="cut at these coordinates, and draw the plane or line that is left; by default the middle of z")
    add("--schlieren", action="store_true", help="the size of the gradient, by default of the first variable")
    add("--clim", type=number, nargs=2, metavar=("A", "B"), help="the ends of the colour bar")
    add("--cmap", metavar="NAME", help="one of matplotlib's colour maps, such as magma")
    add("--contours", type=levels, metavar="N|A,B", help="add N evenly spaced contours, or those of these values")

    add = parser.add_argument_group("for shallow water").add_argument
    add("--maps", action="store_true", help="the greatest depth, level and speed, and the wave's arrival time")
    add("--dry", type=number, metavar="DEPTH",
        help="draw thinner water as land; by default a thousandth of the deepest in view")

    add = parser.add_argument_group("for histories").add_argument
    add("--tlim", type=number, nargs=2, metavar=("A", "B"), help="zoom in on this interval of time")
    add("--columns", type=names, metavar="A,B",
        help="the columns of --reference that go with those of -v, by name or by number from 1")
    add("--scale", type=number, metavar="S", help="a factor for the values of --reference, as 0.01 for cm to m")

    add = parser.add_argument_group("for summaries").add_argument
    add("--norm", metavar="NAME", help="l1, l2 (the default), linf, relative_l2 or relative_l2_modal")
    add("--stability", action="store_true", help="stability regions, even from a convergence study")
    return parser.run(plot, arguments)


if __name__ == "__main__":
    sys.exit(main())
