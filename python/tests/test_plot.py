"""What mdflux-plot draws and exports."""

import shutil

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from mdflux.__main__ import main


def plot(*arguments):
    assert main([str(argument) for argument in arguments]) == 0


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    """Runs the command and returns its figure in place of rendering it."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, path, **_: figures.append(figure))

    def draw(*arguments):
        plot(*arguments, "-o", tmp_path / "picture.png")
        return figures.pop()

    return draw


def variables(figure):
    return [axes.get_ylabel() for axes in figure.axes]


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_the_picture_lands_beside_the_result_and_its_place_is_printed(sod, tmp_path, capsys):
    plot(shutil.copy(sod, tmp_path))
    assert capsys.readouterr().out == f"Wrote {tmp_path / 'sod.png'}\n"
    assert Image.open(tmp_path / "sod.png").format == "PNG"


def test_any_label_can_be_drawn(sine_dg, tmp_path):
    plot(sine_dg, "--label", r"_$\nonsense$", "-o", tmp_path / "sine.svg")
    assert r"_$\nonsense$" in (tmp_path / "sine.svg").read_text()


@pytest.mark.parametrize("options, names", [([], ["rho", "u", "p"]), (["--conserved"], ["rho", "rho_u", "E"]),
                                            (["-v", "p,E"], ["p", "E"])])
def test_each_chosen_variable_has_a_panel(drawn, sod, options, names):
    assert variables(drawn(sod, *options)) == names


def test_variable_names_come_from_the_file(drawn, sine_dg, tmp_path):
    own = shutil.copy(sine_dg, tmp_path)
    with h5py.File(own, "r+") as file:
        file.attrs["conserved"] = file.attrs["primitive"] = "cars"
        for group in ("fields", "samples", "exact"):
            file.move(f"{group}/q", f"{group}/cars")
    assert variables(drawn(own)) == ["cars"]


@pytest.mark.parametrize("options, time", [([], 0.5), (["--frame", 0], 0), (["--time", 0.3], 0.25)])
def test_the_run_and_the_exact_solution_are_drawn_at_the_chosen_time(drawn, sine_dg, options, time):
    run, exact = drawn(sine_dg, *options).axes[0].lines
    assert len(run.get_xdata()) == 4 * 20
    for x, q in (run.get_data(), exact.get_data()):
        assert_allclose(q, np.sin(np.pi * (x - time)), atol=2e-5)


def test_means_without_the_exact_solution_are_one_point_a_cell(drawn, sine_dg):
    assert [len(line.get_xdata()) for line in drawn(sine_dg, "--means", "--no-exact").axes[0].lines] == [20]


def test_a_zoom_fits_the_values_that_it_shows(drawn, sine_dg):
    axes = drawn(sine_dg, "--frame", 0, "--xlim", -0.75, -0.25).axes[0]
    assert axes.get_xlim() == (-0.75, -0.25)
    assert axes.get_ylim() == pytest.approx((-1, -np.sqrt(0.5)), abs=0.06)


def test_a_reference_run_replaces_the_exact_solution(drawn, sod, shu_osher):
    assert legend(drawn(sod, "--reference", shu_osher).axes[0]) == ["tdrk4, WENO5, 50 cells",
                                                                    "tdrk4, WENO5, 40 cells"]


def test_the_legend_says_when_runs_differ_in_time(drawn, sod, shu_osher):
    figure = drawn(sod, shu_osher, "--frame", 1, "--label", "a", "--label", "b")
    assert legend(figure.axes[0]) == ["a, t = 0.05", "b, t = 0.2", "exact, for a, t = 0.05"]


def test_runs_that_are_described_alike_go_by_their_files(drawn, sod, tmp_path):
    twin = shutil.copy(sod, tmp_path)
    assert legend(drawn(sod, twin).axes[0]) == [str(sod), twin, "exact"]


def test_an_xt_diagram_shows_the_wave_moving(drawn, sine_dg):
    x, t = np.meshgrid(-1 + (np.arange(80) + 0.5) / 40, [0, 0.25, 0.5])
    colours = drawn(sine_dg, "--xt").axes[0].collections[0].get_array()
    assert_allclose(colours.reshape(x.shape), np.sin(np.pi * (x - t)), atol=2e-5)


def test_an_animation_follows_the_crest_through_every_frame(sine_dg, tmp_path):
    plot(sine_dg, "--no-exact", "-o", tmp_path / "sine.gif")
    crests = []
    with Image.open(tmp_path / "sine.gif") as gif:
        for frame in range(gif.n_frames):
            gif.seek(frame)
            red, _, blue = np.asarray(gif.convert("RGB"), dtype=int).T
            columns, rows = np.nonzero(blue > red + 60)
            crests.append(np.median(columns[rows > rows.max() - 3]))
    assert len(crests) == 3
    assert crests[1] - crests[0] == pytest.approx(gif.width / 8, rel=0.2)
    assert crests[2] - crests[1] == pytest.approx(gif.width / 8, rel=0.2)


def test_a_convergence_plot_shows_the_papers_errors_and_order(drawn, study):
    axes = drawn(study, "--norm", "relative_l2").axes[0]
    assert_allclose(axes.lines[0].get_xydata(), [[25, 3.09e-3], [50, 3.79e-4], [100, 4.74e-5]], rtol=2e-3)
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    assert legend(axes) == ["ssprk3, WENO: order 3.00"]


def test_tdrk4_has_the_stability_region_of_classical_rk4(drawn, tdrk4):
    outline = drawn(tdrk4).axes[0].collections[-1]
    z = np.concatenate([path.vertices for path in outline.get_paths()]) @ [1, 1j]
    assert_allclose(abs(1 + z + z**2 / 2 + z**3 / 6 + z**4 / 24), 1, atol=1e-3)
    assert z.real.min() == pytest.approx(-2.785, abs=2e-3)


def test_csv_gives_back_every_bit(sod, tmp_path):
    plot(sod, "--frame", 2, "-o", tmp_path / "sod.csv")
    table = np.genfromtxt(tmp_path / "sod.csv", delimiter=",", names=True)
    assert table.dtype.names == ("t", "x", "rho", "u", "p")
    with h5py.File(sod) as file:
        assert_array_equal(table["x"], file["x"])
        assert_array_equal(table["p"], file["primitive/p"][2])


def test_csv_of_every_frame_has_a_row_for_each_time_and_point(sine_dg, tmp_path):
    plot(sine_dg, "--xt", "-o", tmp_path / "sine.csv")
    t, x, q = np.loadtxt(tmp_path / "sine.csv", delimiter=",", skiprows=1, unpack=True)
    assert len(q) == 3 * 80
    assert_allclose(q, np.sin(np.pi * (x - t)), atol=2e-5)
