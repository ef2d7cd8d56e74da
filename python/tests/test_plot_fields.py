"""What mdflux-plot draws of 2D and 3D results. The files are synthetic, so that every value is known."""

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from PIL import Image

from mdflux.__main__ import main

TIMES = (0, 0.5, 1)


def density(t, x, y=0, z=0):
    return 1 + 3 * x + 4 * y + 100 * z + 10 * t


def write_result(path, *grid):
    """Along each axis the domain runs from 0 to a tenth of its cells."""
    faces = [np.arange(cells + 1) / 10 for cells in grid]
    centres = [(points[1:] + points[:-1]) / 2 for points in faces]
    t, *place = np.meshgrid(TIMES, *centres[::-1], indexing="ij")
    with h5py.File(path, "w") as file:
        file.attrs.update(format_version=1, problem="ramp", method="tdrk4", space="WENO5", options="-cfl 0.4\n",
                          conserved="rho,rho_u", primitive="rho,u")
        file["time"] = np.array(TIMES, dtype=float)
        for axis, *coordinates in zip("xyz", centres, faces):
            file[axis], file[f"{axis}_faces"] = coordinates
        file["fields/rho"] = density(t, *place[::-1])
        file["primitive/u"] = place[-1] - 0.3
        file["fields/rho_u"] = np.zeros_like(t)


@pytest.fixture(autouse=True)
def results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_result("line.h5", 8)
    write_result("plane.h5", 8, 6)
    write_result("box.h5", 8, 6, 4)


@pytest.fixture
def drawn(monkeypatch):
    """Runs the command and returns its figure in place of rendering it."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, path, **_: figures.append(figure))

    def draw(command):
        assert main(command.split()) == 0
        return figures.pop()

    return draw


def pixels(axes):
    """The coordinates at which each of a panel's values is drawn, and the values."""
    (image,) = axes.images
    values = image.get_array()
    assert image.origin == "lower"
    left, right, bottom, top = image.get_extent()
    upward, across = ((np.arange(count) + 0.5) / count for count in values.shape)
    return *np.meshgrid(left + (right - left) * across, bottom + (top - bottom) * upward), values


def test_a_field_is_drawn_in_place_and_to_scale(drawn):
    figure = drawn("plane.h5 --time 0.5")
    assert figure.texts[0].get_text() == "ramp, t = 0.5"
    assert [axes.get_title() for axes in figure.axes] == ["rho", "u"]
    x, y, values = pixels(figure.axes[0])
    assert_allclose(values, density(0.5, x, y))
    assert (figure.axes[0].get_xlim(), figure.axes[0].get_ylim()) == ((0, 0.8), (0, 0.6))
    assert figure.axes[0].get_box_aspect() == pytest.approx(0.75)


@pytest.mark.parametrize("option, labels, heading, expected", [
    ("", "xy", "z = 0.25", lambda a, b: density(1, a, b, 0.25)),
    ("--at y=0.12", "xz", "y = 0.15", lambda a, b: density(1, a, 0.15, b)),
    ("--at x=0.8", "yz", "x = 0.75", lambda a, b: density(1, 0.75, a, b)),
    ("--at z=0.3", "xy", "z = 0.35", lambda a, b: density(1, a, b, 0.35)),
])
def test_a_slice_shows_the_cells_that_hold_its_coordinate(drawn, option, labels, heading, expected):
    figure = drawn(f"box.h5 {option}")
    across, upward, values = pixels(figure.axes[0])
    assert_allclose(values, expected(across, upward))
    assert figure.axes[0].get_xlabel() + figure.axes[0].get_ylabel() == labels
    assert figure.texts[0].get_text().endswith(heading)


@pytest.mark.parametrize("command, size", [("plane.h5", 5), ("box.h5 --at y=0", np.hypot(3, 100))])
def test_a_schlieren_image_shows_the_size_of_the_gradient_in_its_plane(drawn, command, size):
    (axes,) = drawn(f"{command} --schlieren").axes
    assert_allclose(pixels(axes)[2], size)
    assert axes.images[0].get_clim() == pytest.approx((0, size))


def test_runs_side_by_side_share_their_colours(drawn):
    figure = drawn("plane.h5 box.h5 -v rho")
    assert [axes.get_title() for axes in figure.axes] == ["rho: tdrk4, WENO5, 8 × 6 cells",
                                                          "rho: tdrk4, WENO5, 8 × 6 × 4 cells"]
    for axes in figure.axes:
        assert axes.images[0].get_clim() == pytest.approx((density(1, 0.05, 0.05), density(1, 0.75, 0.55, 0.25)))


@pytest.mark.parametrize("options, limits", [("-v u", (-0.45, 0.45)), ("-v u --clim -1 2", (-1, 2)),
                                             ("-v rho_u", (-0.1, 0.1)), ("-v rho_u --schlieren", (0, 1))])
def test_the_colour_bar_suits_the_values(drawn, options, limits):
    assert drawn(f"plane.h5 {options}").axes[0].images[0].get_clim() == pytest.approx(limits)


def test_a_line_cut_can_be_laid_over_a_1d_run(drawn):
    axes = drawn("box.h5 --at x=0.2,z=0 --reference line.h5 -v rho").axes[0]
    (y, cut), (x, reference) = (line.get_data() for line in axes.lines)
    assert axes.get_xlabel() == "y" and len(y) == 6
    assert_allclose(cut, density(1, 0.25, y, 0.05))
    assert_allclose(reference, density(1, x))


def test_a_line_cut_has_an_xt_diagram(drawn):
    x, t = np.meshgrid(np.arange(8) / 10 + 0.05, TIMES)
    colours = drawn("plane.h5 --at y=0.33 --xt").axes[0].collections[0].get_array()
    assert_allclose(colours.reshape(x.shape), density(t, x, 0.35))


@pytest.mark.parametrize("options, rows", [("", 48), ("--at x=0.3", 24), ("--at x=0,y=0.2 --xt", 12)])
def test_csv_has_every_coordinate_of_each_point(options, rows):
    assert main(f"box.h5 {options} -o box.csv".split()) == 0
    table = np.genfromtxt("box.csv", delimiter=",", names=True)
    assert table.dtype.names == ("t", "x", "y", "z", "rho", "u") and len(np.unique(table)) == rows
    assert_allclose(table["rho"], density(*(table[name] for name in "txyz")))


def test_an_animation_keeps_one_colour_bar_for_all_frames():
    assert main("plane.h5 -v rho -o plane.gif".split()) == 0
    greens = []
    with Image.open("plane.gif") as gif:
        for frame in range(gif.n_frames):
            gif.seek(frame)
            greens.append(gif.convert("RGB").getpixel((gif.width // 2, gif.height // 2))[1])
    assert len(greens) == 3 and min(np.diff(greens)) > 40


@pytest.mark.parametrize("command, expected", [
    ("box.h5 -v rho", [8 * 6]),
    ("box.h5 -v rho --at x=0,y=0", [4]),
    ("box.h5 -v rho --at y=0,z=0 --xlim 0.2 0.4", [4]),
    ("plane.h5 -v rho --xlim 0.2 0.4 --ylim 0 0.1", [4 * 2]),
])
def test_only_what_is_drawn_is_read(drawn, reads, command, expected):
    drawn(command)
    assert reads == expected


def test_a_field_with_more_cells_than_pixels_is_thinned_until_a_zoom_has_room(drawn, reads):
    write_result("long.h5", 6000, 3)
    for zoom in ("", "--xlim 100 200"):
        x, y, values = pixels(drawn(f"long.h5 -v rho {zoom}").axes[0])
        assert_allclose(values, density(1, x, y))
    assert reads == [1200 * 3, 1002 * 3]


@pytest.mark.parametrize("command, words", [
    ("plane.h5 --at z=0", "no axis 'z' to cut; it has x and y"),
    ("box.h5 --at t=0", "no axis 't' to cut; it has x, y and z"),
    ("plane.h5 --at y=0.7", "runs from y = 0 to 0.6"),
    ("plane.h5 --at x=0,y=0", "leaves nothing"),
    ("line.h5 --at x=0", "leaves nothing"),
    ("box.h5 --at y=0,y=1", "y is cut twice"),
    ("box.h5 --at y=0 --at z=0", "only once"),
    ("box.h5 --at 0.5", "such as z=0.5"),
    ("box.h5 --at z=nan", "such as z=0.5"),
    ("box.h5 --zlim 0 0.2", "--zlim does not apply to a picture along x and y"),
    ("line.h5 --ylim 0 1", "--ylim does not apply"),
    ("plane.h5 --ylim 5 6", "no points from y = 5 to 6"),
    ("plane.h5 --clim 1 1", "--clim needs the lower limit first"),
    ("plane.h5 --schlieren --clim -1 1", "cannot be negative"),
    ("plane.h5 --at y=0 --schlieren", "--schlieren does not apply to a plot along a line"),
    ("plane.h5 --schlieren -o plane.csv", "--schlieren does not apply"),
    ("line.h5 --clim 0 1", "--clim does not apply"),
    ("plane.h5 --xt", "--xt needs a line; cut one with --at y=..."),
    ("box.h5 --reference plane.h5", "--reference needs a line; cut one with --at y=...,z=..."),
    ("plane.h5 --no-exact", "does not apply"),
    ("plane.h5 --frame 0 -o plane.gif", "--frame does not apply"),
    ("plane.h5 line.h5", "'line.h5' has only x"),
    ("box.h5 plane.h5 --at y=0", "'plane.h5' has only x and y"),
    ("plane.h5 -v p", "no variable 'p'"),
])
def test_a_request_that_cannot_be_met_says_why_and_writes_nothing(tmp_path, capsys, command, words):
    assert main(command.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert len(list(tmp_path.iterdir())) == 3
