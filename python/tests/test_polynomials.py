"""The detail inside DG's cells in 2D and 3D, on runs of the real solver whose polynomials are known."""

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import mdflux
from mdflux.__main__ import main

START = "-space dg -dg_limiter none -ts_max_time 1 -ts_max_steps 0"
PLANE = "-domain 0,1,1,3 -da_grid_x 5 -da_grid_y 4"
BOX = "-domain 0,1,1,3,-1,0 -da_grid_x 5 -da_grid_y 4 -da_grid_z 6"
WATER = f"-equation shallow_water {START} {PLANE} -initial_h 1+x -initial_u y -initial_v x"


def known(x, y, z=0):
    return x**2 * y + y * z**3


@pytest.fixture(scope="module")
def plane(solve):
    return solve("dg_plane.h5", f"-equation burgers {START} {PLANE} -dg_order 3 -initial_q x^2*y")


@pytest.fixture(scope="module")
def box(solve):
    return solve("dg_box.h5", f"-equation burgers {START} {BOX} -initial_q x^2*y+y*z^3")


@pytest.fixture(scope="module")
def gas(solve):
    return solve("dg_gas.h5", f"-equation euler -euler_gamma 5/3 {START} {BOX} -initial_rho 1+x -initial_u y "
                              "-initial_v z -initial_w x -initial_p 2+x*y")


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, path, **_: figures.append(figure))

    def draw(path, options=""):
        assert main([str(path), *options.split(), "-o", str(tmp_path / "picture.png")]) == 0
        return figures.pop()

    return draw


def pixels(figure):
    (image,) = figure.axes[0].images
    values = image.get_array()
    left, right, bottom, top = image.get_extent()
    upward, across = ((np.arange(count) + 0.5) / count for count in values.shape)
    return *np.meshgrid(left + (right - left) * across, bottom + (top - bottom) * upward), values


def test_a_sample_has_four_points_a_cell_by_default(plane, box):
    values, x, y, z = mdflux.Result(plane).sample("q")
    assert z is None
    assert_allclose(x, (np.arange(20) + 0.5) / 20)
    assert_allclose(values, known(x, y[:, None]), atol=1e-13)
    values, x, y, z = mdflux.Result(box).sample("q")
    assert values.shape == (24, 16, 20)
    assert_allclose(values, known(x, y[:, None], z[:, None, None]), atol=1e-13)


def test_a_sample_takes_any_coordinates(box):
    values, x, y, z = mdflux.Result(box).sample("q", x=[1, 0, 0.45], y=1.5, z=[-0.9, -0.1])
    assert y == 1.5 and values.shape == (2, 3)
    assert_allclose(values, known(x, y, z[:, None]), atol=1e-13)
    assert mdflux.Result(box).sample("q", x=0.3, y=2.1, z=-0.4).values == pytest.approx(known(0.3, 2.1, -0.4))


def test_primitive_variables_come_from_the_sampled_state(gas, solve):
    water = solve("dg_water.h5", WATER)
    x, y, z = 0.33, 1.7, -0.21
    for path, place, expected in ((gas, {"z": z}, {"u": y, "v": z, "w": x, "p": 2 + x * y}),
                                  (water, {}, {"u": y, "v": x})):
        found = {name: float(mdflux.Result(path).sample(name, x=x, y=y, **place).values) for name in expected}
        assert found == pytest.approx(expected, abs=1e-11)


def test_a_dry_bed_has_no_velocity(solve):
    result = mdflux.Result(solve("dg_dry.h5", WATER.replace("1+x", "x<0.4") + " -dg_order 1"))
    assert_allclose(result.sample("u", x=[0.1, 0.9], y=1.25).values, [1.25, 0])


@pytest.mark.parametrize("place, words", [({"x": 1.1}, "no x = 1.1"), ({"y": [2, np.nan]}, "no y = nan"),
                                          ({"z": 0}, "no axis 'z'"), ({"x": []}, "list of coordinates"),
                                          ({"x": slice(2)}, "list of coordinates")])
def test_a_sample_at_no_place_is_refused(plane, place, words):
    with pytest.raises(mdflux.BadInput, match=words):
        mdflux.Result(plane).sample("q", **place)


def test_weno_has_nothing_to_sample(sod):
    with pytest.raises(mdflux.BadInput, match="no polynomials"):
        mdflux.Result(sod).sample("rho")


@pytest.mark.parametrize("options, shape, heading, expected", [
    ("", (16, 20), "z = -0.5", lambda x, y: known(x, y, -0.5)),
    ("--at y=1.1", (24, 20), "y = 1.1", lambda x, z: known(x, 1.1, z)),
    ("--at x=0.33 --ylim 1 1.5", (24, 5), "x = 0.33", lambda y, z: known(0.33, y, z)),
])
def test_a_slice_shows_the_polynomials_at_its_true_place(drawn, box, options, shape, heading, expected):
    figure = drawn(box, options)
    across, upward, values = pixels(figure)
    assert values.shape == shape and figure.texts[0].get_text().endswith(heading)
    assert_allclose(values, expected(across, upward), atol=1e-13)


def test_a_schlieren_image_shows_the_gradient_inside_the_cells(drawn, plane):
    x, y, values = pixels(drawn(plane, "--schlieren"))
    assert_allclose(values[:, 1:-1], np.hypot(2 * x * y, x**2)[:, 1:-1], atol=1e-12)


@pytest.mark.parametrize("options, rows", [("", 320), ("--at y=1.1,z=-0.3", 20)])
def test_csv_has_the_polynomials(box, tmp_path, options, rows):
    assert main([str(box), *options.split(), "-o", str(tmp_path / "q.csv")]) == 0
    table = np.genfromtxt(tmp_path / "q.csv", delimiter=",", names=True)
    assert len(table) == rows
    assert_allclose(table["q"], known(table["x"], table["y"], table["z"]), atol=1e-13)


@pytest.mark.parametrize("options, most, size, cut", [
    ("", 1200, 5 * 4 * 64, -0.5), ("--xlim 0.45 0.55", 1200, 4 * 64, -0.5),
    ("--means", 1200, 5 * 4, -0.41667), ("", 9, 5 * 4, -0.41667)])
def test_modes_are_read_only_where_they_show(drawn, box, reads, monkeypatch, options, most, size, cut):
    monkeypatch.setattr("mdflux.plot.MOST_POINTS", most)
    assert drawn(box, options).texts[0].get_text().endswith(f"z = {cut}")
    assert reads == [size]


def test_an_unknown_equations_primitive_variables_are_drawn_by_their_means(drawn, solve, capsys):
    own = solve("dg_own.h5", WATER)
    with h5py.File(own, "r+") as file:
        file.attrs["options"] = "-equation mine\n"
    assert pixels(drawn(own))[2].shape == (4, 5)
    assert "cell means, because it has no formula for u, v" in capsys.readouterr().out
    assert pixels(drawn(own, "--conserved"))[2].shape == (16, 20)
    assert "cell means" not in capsys.readouterr().out


def test_a_moving_vortex_has_a_film_and_an_xt_diagram(drawn, solve, tmp_path, monkeypatch):
    vortex = solve("dg_vortex.h5", "-problem vortex -space dg -da_grid_x 8 -ts_max_time 0.1 -output_frames 1")
    assert drawn(vortex, "--at y=0.3 --xt -v p").axes[0].collections[0].get_array().size == 2 * 32
    monkeypatch.undo()
    assert main([str(vortex), "-v", "p", "-o", str(tmp_path / "film.gif")]) == 0
    assert Image.open(tmp_path / "film.gif").n_frames == 2
