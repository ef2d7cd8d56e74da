"""The commands on the real solver's 2D and 3D runs."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

from mdflux.__main__ import main


def plot(*arguments):
    assert main([str(argument) for argument in arguments]) == 0


def test_a_slice_of_taylor_and_greens_vortex_has_its_initial_velocity(solve, tmp_path):
    result = solve("tg.h5", "-problem taylor_green -da_grid_x 12 -ts_max_time 0.01")
    plot(result, "--frame", 0, "--at", "y=1", "-o", tmp_path / "tg.csv")
    table = np.genfromtxt(tmp_path / "tg.csv", delimiter=",", names=True)
    assert len(table) == 12 * 12
    assert_allclose(table["u"], np.sin(table["x"]) * np.cos(table["y"]) * np.cos(table["z"]), atol=1e-14)
    plot(result, "-o", tmp_path / "tg.png")
    assert Image.open(tmp_path / "tg.png").format == "PNG"


def test_the_quadrants_have_a_schlieren_film_and_mirrored_line_cuts(solve, tmp_path):
    result = solve("quadrants.h5", "-problem quadrants -da_grid_x 20 -ts_max_time 0.1 -output_frames 2")
    plot(result, "--schlieren", "-o", tmp_path / "film.gif")
    assert Image.open(tmp_path / "film.gif").n_frames == 3
    cuts = []
    for axis, velocity in (("y", "u"), ("x", "v")):
        plot(result, "--at", f"{axis}=0.7", "-v", velocity, "-o", tmp_path / "cut.csv")
        cuts.append(np.genfromtxt(tmp_path / "cut.csv", delimiter=",", names=True)[velocity])
    assert np.ptp(cuts[0]) > 0.5
    assert_allclose(*cuts, atol=1e-10)


def test_a_planar_run_is_laid_over_the_1d_one_in_the_variables_that_they_share(solve, sod, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, path, **_: figures.append(figure))
    planar = solve("planar.h5", "-problem sod -domain 0,1,0,0.2 -da_grid_x 50")
    plot(planar, "--at", "y=0.1", "--reference", sod, "-o", tmp_path / "planar.png")
    assert [axes.get_ylabel() for axes in figures[0].axes] == ["rho", "u", "p"]
    assert_allclose(*(line.get_xydata() for line in figures[0].axes[0].lines), atol=0.01)


def test_a_convergence_study_is_drawn_against_the_cells_along_x(solve, tmp_path, monkeypatch):
    figures = []
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda figure, path, **_: figures.append(figure))
    plot(solve("vortex.json", "-problem vortex -ts_max_time 0.1 -convergence 16,32"), "-v", "rho")
    (axes,) = figures[0].axes
    assert axes.get_xlabel() == "cells along x"
    assert axes.lines[0].get_xdata() == pytest.approx([16, 32])
