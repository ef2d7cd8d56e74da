"""What runs with solids print and write, on any ranks and across a restart."""
from pathlib import Path

import numpy as np
import pytest
from conftest import attempt, datasets, refusal, solve
from PIL import Image

import mdflux
from mdflux.__main__ import main as plot

SHAPES = "-solid 'sin(13*x + 2*y)*sin(11*y + 1) + 0.5'"
GAS = ("-equation euler -domain 0,1,0,1 -da_grid_x 40 -initial_rho 1 -initial_u 1 -initial_v 0.3 -ts_max_time 0.05 "
       "-initial_p '(x - 0.4)^2 + (y - 0.6)^2 < 0.03 ? 100 : 0.01'")
HOT = "-euler_viscosity '0.002*sqrt(T)' -solid_T '2 + x' -boundary no_slip -boundary_left fixed"
BALL = "-domain 0,1,0,1,0,1 -da_grid_x 20 -solid '(x - 0.5)^2 + (y - 0.6)^2 + (z - 0.4)^2 - 0.05' -ts_max_time 0.02"
WATER = ("-equation shallow_water -domain 0,1,0,1 -da_grid_x 40 -bathymetry '0.2*sin(7*x*y)' -initial_u 0 "
         "-initial_h 'x < 0.3' -shallow_water_manning '0.1*y' -boundary wall -ts_max_time 0.2 -output_maps")
BOX = "-equation euler -domain 0,1,0,1 -da_grid_x 20 -boundary wall -initial_rho 1 -initial_u 0 -initial_p 1"


@pytest.mark.parametrize("run", [
    f"{GAS} {SHAPES} -tracers a -initial_a 'x < y' -weno_splitting local",
    f"{GAS} {SHAPES} -boundary wall -source_rho_v -rho -preset turbulence",
    f"{GAS} {SHAPES} -boundary outflow -halo step",
    f"{GAS} {SHAPES} {HOT}",
    f"{GAS} {SHAPES} -space dg -dg_order 2 -boundary wall -da_grid_x 24",
    f"{GAS} {SHAPES} -domain 0,10,0,0.5 -da_grid_x 420 -ts_max_time 0.02",
    f"{GAS} {BALL} {HOT}",
    f"{GAS} {BALL} -weno_splitting local",
    f"{WATER} {SHAPES}",
    f"{WATER} {SHAPES} -space dg -dg_order 2 -da_grid_x 24",
])
def test_a_restart_on_other_ranks_reaches_the_same_bits_and_budget(run):
    whole = solve(f"{run} -output whole.h5")
    solve(f"{run} -output parts.h5 -checkpoint c.h5 -ts_max_steps 5", 4)
    parts = solve("-restart c.h5", 2)
    assert datasets("parts.h5") == datasets("whole.h5")
    assert parts["budget"] == whole["budget"] and parts["limited_faces"] == whole["limited_faces"]
    assert max(whole["conservation_drift"].values()) < 1e-12


def test_a_restart_cannot_move_a_solid():
    solve(f"{BOX} -solid x-0.2 -ts_max_steps 1 -checkpoint c.h5")
    assert "cannot change -solid" in refusal("-restart c.h5 -solid x-0.3 -ts_max_steps 2")


@pytest.mark.parametrize("scheme", ["", "-space dg -dg_limiter none"])
def test_what_is_measured_leaves_the_solid_out(scheme):
    solve(f"{BOX} {scheme} -solid 'max(abs(x - 0.5), abs(y - 0.5)) - 0.2' -initial_u 'y^3' -initial_rho '2 + x' "
          "-let_one 1 -let_far 'max(abs(x - 0.5), abs(y - 0.5))' -history h.csv -history_integrals one "
          "-history_min far -probe_a 0.29,0.5 -output o.h5 -output_variables rho,vorticity -ts_max_steps 1", 2)
    first = np.genfromtxt("h.csv", delimiter=",", names=True)[0]
    assert (first["one"], first["min_far"]) == pytest.approx((1 - 0.4**2, 0.225))
    assert first["a_rho"] == pytest.approx(2.29 if scheme else 2.275)
    result = mdflux.Result("o.h5")
    solid, (vorticity, _, y, _) = result.solid(), result.field("vorticity", 0)
    assert solid.sum() == 64 and solid[6:14, 6:14].all() and not result.field("rho").values[solid].any()
    assert vorticity == pytest.approx(np.where(solid, 0, -3 * y[:, np.newaxis]**2), abs=1e-11)
    assert '<Attribute Name="solid"' in Path("o.xdmf").read_text()


def test_a_probe_in_a_solid_is_refused():
    assert "lies in a solid" in refusal(f"{BOX} -solid x-0.2 -history h.csv -probe_a 0.1,0.5 -ts_max_steps 1", 2, 2)


@pytest.mark.parametrize("run, options", [
    (BOX, "-v rho"), (f"{BOX} -space dg", "-v p --schlieren"), (WATER, "--maps"), (WATER, "-v b"),
    (f"{BOX} -domain 0,1,0,1,0,1 -da_grid_x 8", "-v rho --at z=0.5"),
])
def test_a_picture_shows_the_solid_in_grey(run, options):
    solve(f"{run} -solid 'y - 0.4' -ts_max_steps 1 -output o.h5")
    assert plot(f"o.h5 {options} -o o.png".split()) == 0
    assert (np.abs(np.asarray(Image.open("o.png").convert("RGB"), dtype=int) - 115) <= 1).all(axis=-1).mean() > 0.1


def test_a_table_of_a_line_passes_over_the_solid():
    solve(f"{WATER} -solid 'abs(x - 0.5) - 0.1' -ts_max_steps 1 -output o.h5")
    assert plot("o.h5 --at y=0.5 -o o.csv".split()) == plot("o.h5 --at y=0.5 -o o.png".split()) == 0
    rows = np.loadtxt("o.csv", delimiter=",", skiprows=1)
    assert len(rows) == 32 and np.isfinite(rows).all()


def test_a_solid_may_come_from_a_table():
    Path("shape.csv").write_text("x,top\n0,0.1\n0.5,0.4\n1,0.1\n")
    solve(f"{BOX} -table_top shape.csv -solid 'y - top(x)' -ts_max_steps 1 -output o.h5")
    assert mdflux.Result("o.h5").solid().mean() == pytest.approx(0.25, abs=0.01)


@pytest.mark.parametrize("options, warning", [
    ("-solid 'min(x - 0.1, abs(x - 0.7) - 0.001)'", "part of -solid near x = 0.675"),
    ("-solid 'abs(y - 0.3*x - 0.3) - 0.01'", "so the flow passes through it"),
    ("-solid 'y < 0.3*x ? -1 : 1'", "-solid jumps at a surface that does not follow the grid"),
    ("-solid 'y - 0.3*x' -space dg -source_rho_v -rho", "DG meets a staircase"),
    ("-solid '(x - 0.5)^2 + (y - 0.5)^2 - 0.2' -initial_u 3 -ts_max_steps 20", "% of rho has leaked"),
])
def test_a_solid_that_the_grid_does_not_suit_gets_a_warning(options, warning):
    assert warning in attempt(f"{BOX} -ts_max_steps 1 {options}", 2).stderr


@pytest.mark.parametrize("solid", [
    "(x - 0.52)^2 + (y - 0.47)^2 - 0.078", "x > 0.3 && y < 0.4 ? -1 : 1", "y - 0.05*(x - 0.3)",
    "max(abs(x - 0.5) - 0.225, abs(y - 0.5) - 0.125)", "abs(x - 0.5) + abs(y - 0.5) - 0.3",
])
def test_a_sound_solid_gets_no_warning(solid):
    assert attempt(f"{BOX} -solid '{solid}' -ts_max_steps 1").stderr == ""
