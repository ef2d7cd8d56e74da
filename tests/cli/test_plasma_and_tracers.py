"""What runs of a plasma, and runs with tracers, print and write, and how they go on from a checkpoint."""
import h5py
import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve

import mdflux

RIVER = ("-equation shallow_water -domain 0,6,0,3 -da_grid_x 36 -bathymetry '0.2*(y - 1.5)^2 - 0.02*x' "
         "-initial_h 'max(0.05 - b - 0.1*x, 0)' -initial_u 0 -boundary wall -boundary_right outflow "
         "-boundary_left 'abs(y - 1.5) < 0.5 ? given : wall' -boundary_left_hu 0.05 -ts_max_time 1 "
         "-tracers dye,salt -initial_salt 'y > 1.5' -boundary_left_dye 'sin(t)^2'")
BLAST = "-problem mhd_blast -da_grid_x 32 -initial_By 9 -initial_v 9 -ts_max_time 0.003 -dg_order 2"
SMOKE = ("-problem orszag_tang -da_grid_x 24 -ts_max_time 0.1 -tracers smoke -source_rho_smoke 'x < 0.2' "
         "-mhd_resistivity 0.002 -tracers_diffusivity 0.003")


@pytest.mark.parametrize("run", [f"{flow} {scheme}" for flow in (RIVER, BLAST) for scheme in SCHEMES] + [SMOKE])
def test_a_restart_on_other_ranks_reaches_the_same_bits_and_budget(run):
    whole = solve(f"{run} -output whole.h5")
    solve(f"{run} -output parts.h5 -checkpoint c.h5 -ts_max_steps 5", 4)
    parts = solve("-restart c.h5", 3)
    assert datasets("parts.h5") == datasets("whole.h5")
    assert parts["budget"] == whole["budget"]
    assert max(whole["conservation_drift"].values()) < 1e-12


def test_a_restart_cannot_change_the_tracers():
    solve("-problem sod -tracers a -checkpoint c.h5 -ts_max_steps 2")
    assert "cannot change -tracers" in refusal("-restart c.h5 -tracers a,c")


@pytest.mark.parametrize("options", [
    "orszag_tang -initial_Bx 'sin(2*pi*x)'",
    "orszag_tang -initial_Bx 0.1*x",
    "field_loop -initial_By 0",
    "brio_wu -riemann_right 0.125,0,0,0,0.1,0.7,-1,0",
    "orszag_tang -domain 0,1,0,1,0,1 -da_grid_x 12 -initial_Bz 'sin(2*pi*z)'",
])
def test_a_field_with_a_divergence_gets_a_warning(options):
    assert "the initial field has a large divergence" in attempt(f"-problem {options} -ts_max_steps 1", 2).stderr


@pytest.mark.parametrize("options", [
    "field_loop", "field_loop -domain -1,1,-0.5,0.5,-0.5,0.5 -da_grid_x 16", "alfven_wave -space dg -da_grid_x 32",
    "mhd_blast -boundary wall", "shock_bubble -space dg -da_grid_x 100 -dg_order 2",
])
def test_sound_data_get_no_warning(options):
    assert attempt(f"-problem {options} -ts_max_steps 5").stderr == ""


def test_a_wall_that_the_field_crosses_at_a_slant_gets_a_warning():
    assert "are insulators" in attempt("-problem brio_wu -boundary wall -ts_max_steps 1").stderr


def test_a_side_that_floods_dry_land_is_told_that_it_brings_no_tracer():
    assert "what enters there has no salt" in attempt(f"{RIVER} -initial_h 0", 2).stderr
    assert attempt(f"{RIVER} -initial_h 0 -boundary_left_salt 0").stderr == ""


def test_div_b_is_the_divergence_and_stays_small():
    solve("-problem orszag_tang -da_grid_x 32 -initial_Bx 'sin(2*pi*x)' -ts_max_time 0 -output a.h5 "
          "-output_variables div_B")
    solve("-problem orszag_tang -da_grid_x 64 -output b.h5 -output_variables div_B,Bx")
    with h5py.File("a.h5") as wrong, h5py.File("b.h5") as vortex:
        exact = 2 * np.pi * np.cos(2 * np.pi * wrong["x"][:])
        assert wrong["derived/div_B"][0, 0] == pytest.approx(exact, abs=1e-5)
        assert np.abs(vortex["derived/div_B"][-1]).mean() / 64 < 0.005 * np.abs(vortex["fields/Bx"][-1]).mean()


def test_probes_maps_and_the_budget_see_past_the_tracers():
    more = "-output o.h5 -output_maps -history h.csv -history_budget -probe_p 0.5,1.7"
    solve(f"{RIVER} {more}")
    last = np.genfromtxt("h.csv", delimiter=",", names=True)[-1]
    with h5py.File("o.h5") as output:
        assert output["maps/max_level"][-1] == pytest.approx(output["maps/max_depth"][-1] + output["bathymetry"][:])
    assert last["p_level"] - last["p_h"] == pytest.approx(0.2 * 0.2**2 - 0.01, abs=2e-3)
    assert 0 < last["p_salt"] <= 1 + 1e-9
    assert last["h_dye"] == pytest.approx(last["left_h_dye"], rel=1e-12)
    assert last["h_dye"] == pytest.approx(0.05 * (0.5 - np.sin(2) / 4), rel=1e-4)


def test_python_finds_the_pressure_and_the_concentration_from_dgs_modes():
    solve("-problem orszag_tang -space dg -da_grid_x 24 -tracers a -initial_a 'sin(2*pi*x)' "
          "-ts_max_time 0 -output o.h5")
    result = mdflux.Result("o.h5")
    assert result.sample("p", x=0.3, y=0.6).values == pytest.approx(5 / (12 * np.pi), rel=1e-3)
    assert result.sample("a", x=0.3, y=0.6).values == pytest.approx(np.sin(0.6 * np.pi), rel=1e-4)
