"""Pictures of water over a bed."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

import mdflux
from mdflux.__main__ import main
from mdflux.pictures.colouring import Colouring
from mdflux.pictures.fields import FieldPicture
from mdflux.pictures.profiles import Run, profile_figure
from mdflux.view import View


@pytest.fixture(scope="module", params=["weno", "dg"])
def island(request, solve):
    """A lake at level 5 around a cone, whose shore has a radius of 0.5."""
    return mdflux.Result(solve(f"island_{request.param}.h5", f"""-space {request.param} -equation shallow_water
        -domain -1,1,-1,1 -da_grid_x 20 -bathymetry 5.5-sqrt(x^2+y^2) -initial_h max(0,5-b) -initial_u 0
        -ts_max_time 0.05 -output_maps"""))


def test_a_plane_shows_land_where_it_is_dry_and_the_still_level_in_the_middle_of_the_colours(island):
    view = View(["level"], axes=("x", "y"))
    water, land = FieldPicture([Run("", island)], view, Colouring()).figure.axes[0].images
    x, y, _ = view.read_plane(island, "level", -1)
    radius = np.hypot(x, y[:, None])
    opaque = land.get_array()[..., 3] == 1
    assert opaque[radius < 0.4].all() and not opaque[radius > 0.6].any()
    assert np.array_equal(water.get_array().mask, opaque)
    assert_allclose(water.norm(water.get_array().compressed()), 0.5, atol=1e-3)


def test_a_line_shows_the_level_only_over_water_and_fills_the_bed(island):
    axes = profile_figure([Run("", island)], None, View(["level"], at={"y": 0.05})).axes[0]
    x, level = axes.lines[0].get_data()
    assert np.isnan(level[abs(x) < 0.4]).all()
    assert_allclose(level[abs(x) > 0.6], 5)
    assert_allclose(axes.collections[0].get_paths()[0].vertices[:, 1].max(), 5.43, atol=0.01)


def test_a_wave_that_never_arrives_is_not_drawn(island):
    picture = FieldPicture([Run("", island)], View(["arrival_time"], means=True, axes=("x", "y")), Colouring())
    assert picture.figure.axes[0].images[0].get_array().mask.all()


@pytest.mark.parametrize("options", ["--maps -o a.png", "-v level -o a.gif", "--at y=0 -o a.gif"])
def test_the_command_draws_maps_and_animations(island, options, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main([str(island.path), *options.split()]) == 0
    assert Image.open(options.split()[-1]).n_frames == (2 if "gif" in options else 1)


def test_maps_and_land_are_refused_for_a_result_without_them(sod, tmp_path, capsys):
    for option, message in (("--maps", "has no maps"), ("--dry=0.1", "needs a result with a bed")):
        assert main([str(sod), option, "-o", str(tmp_path / "a.png")]) == 2
        assert message in capsys.readouterr().err
