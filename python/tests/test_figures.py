"""Expressions, the user's own colours and axes, and files for journals."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from PIL import Image
from test_plot_fields import density, drawn, pixels, results  # noqa: F401

from mdflux import BadInput, Result
from mdflux.__main__ import main


@pytest.mark.parametrize("text, expected", [
    ("rho*u^2/2", lambda rho, x, y: rho * (x - 0.3) ** 2 / 2),
    ("-rho^2+2^-1", lambda rho, x, y: 0.5 - rho ** 2),
    ("max(x,y,0.25)*t*pi", lambda rho, x, y: np.maximum(np.maximum(x, y), 0.25) * np.pi),
    ("(u>0)-(y>z)", lambda rho, x, y: 1.0 * (x > 0.3) - (y > 0.2501)),
])
def test_an_expression_is_drawn(drawn, text, expected):  # noqa: F811
    (axes,) = drawn(f"box.h5 --variables={text}").axes
    x, y, values = pixels(axes)
    assert_allclose(values, expected(density(1, x, y, 0.25), x, y))


def test_an_expression_has_its_exact_solution(drawn, sod):  # noqa: F811
    (axes,) = drawn(f"{sod} -v p/rho").axes
    result = Result(sod)
    for read in (result.profile, result.exact):
        assert any(np.array_equal(line.get_ydata(), read("p").values / read("rho").values) for line in axes.lines)


def test_a_logarithmic_scale_leaves_gaps_where_it_has_no_value(drawn):  # noqa: F811
    (axes,) = drawn("plane.h5 -v u --log --cmap magma").axes
    x, _, values = pixels(axes)
    image = axes.images[0]
    assert isinstance(image.norm, LogNorm) and image.cmap.name == "magma"
    assert image.get_clim() == pytest.approx((0.05, 0.45)) and np.array_equal(values.mask, x < 0.3)
    assert drawn("line.h5 -v rho --log").axes[0].get_yscale() == "log"


@pytest.mark.parametrize("contours, levels", [("13,14.5", [13, 14.5]), ("3 --clim 12 16", [13, 14, 15])])
def test_contours_lie_on_their_levels(drawn, contours, levels):  # noqa: F811
    (axes,) = drawn(f"plane.h5 -v rho --contours {contours}").axes
    points = np.vstack([path.vertices for lines in axes.collections for path in lines.get_paths()])
    assert_allclose(np.unique(density(1, *points.T).round(9)), levels)


def test_contours_are_white_on_dark_colours(drawn):  # noqa: F811
    (axes,) = drawn("plane.h5 -v rho --contours 12,15 --cmap magma").axes
    assert [lines.get_edgecolor()[0, 0] for lines in axes.collections] == [1, 0]


def test_the_size_and_the_resolution_set_the_pixels():
    assert main("plane.h5 -v rho --size 3 2 --dpi 200 -o a.png".split()) == 0
    assert Image.open("a.png").size == (600, 400)


def test_pdf_and_svg_files_have_the_size_asked_for_and_no_bitmap_fonts():
    for name in ("a.pdf", "a.svg"):
        assert main(["plane.h5", "--size", "3", "2", "--contours", "4", "--title", "", "-o", name]) == 0
    pdf = Path("a.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 216 144 ]" in pdf and b"/Type3" not in pdf
    assert ElementTree.parse("a.svg").getroot().get("width") == "216pt"


@pytest.mark.parametrize("options, words", [
    ("plane.h5 -v rho*", "cannot read the expression"), ("plane.h5 -v rho*p", "'p'"),
    ("plane.h5 -v rho.real", "cannot read the expression"), ("plane.h5 -v open(rho)", "calls open"),
    ("plane.h5 -v sin(rho,u)", "2 arguments"), ("plane.h5 -v rho/0", "not finite"),
    ("plane.h5 -v sqrt(u) -o a.csv", "not finite"), ("plane.h5 -v 0-rho --log", "nowhere positive"),
    ("line.h5 -v 0-rho --log", "nowhere positive"), ("plane.h5 --log --clim 0 1", "positive"),
    ("plane.h5 --cmap nope", "nope"), ("line.h5 --cmap magma", "does not apply"),
    ("plane.h5 --contours 0", "contours"), ("plane.h5 --dpi 4000 --size 50 50", "pixels"),
])
def test_what_cannot_be_drawn_is_refused(options, words, capsys):
    assert main(options.split()) == 2
    assert words in capsys.readouterr().err and not list(Path().glob("*.[pc]??"))


def test_a_field_and_a_line_go_into_the_users_axes():
    left, right = Figure().subplots(1, 2)
    box = Result("box.h5")
    image = box.plot("2*rho", left, frame=0, at={"y": 0.12}, cmap="magma", clim=(0, 9), colorbar=False)
    x, z, values = pixels(left)
    assert_allclose(values, 2 * density(0, x, 0.15, z))
    assert image is left.images[0] and image.get_clim() == (0, 9) and not left.child_axes
    line = box.plot("rho", right, at={"x": 0, "y": 0}, color="red")
    assert list(right.lines) == [line] and line.get_color() == "red"
    assert_allclose(line.get_ydata(), density(1, 0.05, 0.05, line.get_xdata()))
    for style, words in [({"vmin": 1}, "clim"), ({"time": 1}, "frame_near"), ({"at": "y=1"}, "dictionary")]:
        with pytest.raises(BadInput, match=words):
            box.plot("rho", left, **style)
