"""-preset, the central flux across a restart, and the optimiser of methods."""
import re
import subprocess
import sys

import pytest
from conftest import ROOT, attempt, datasets, solve


def chosen(options):
    found = solve(options + " -ts_max_steps 1")["options"]
    return found.get("weno_weights"), found["ts_mdrk_type"], found["cfl"]


@pytest.mark.parametrize("preset", ["shocks", "turbulence"])
def test_what_a_preset_prints_repeats_its_run_and_so_does_its_file(preset):
    printed = attempt(f"-problem shu_osher -preset {preset} -output a.h5").stdout.splitlines()[0]
    solve("-problem shu_osher -output b.h5 " + printed.removeprefix(f"-preset {preset} chose"))
    solve(f"-problem shu_osher -output c.h5 -options_file {ROOT}/presets/{preset}.opts")
    assert datasets("a.h5") == datasets("b.h5") == datasets("c.h5")


def test_a_preset_lies_between_the_problem_and_the_user():
    assert chosen("-problem sod") == ("z", "tdrk4", "0.4")
    assert chosen("-problem vortex_fast -preset shocks") == ("hybrid", "tdrk3u", "1.1")
    assert chosen("-problem sod -cfl 0.2 -ts_mdrk_type rk4 -preset turbulence") == ("central", "rk4", "0.2")


@pytest.mark.parametrize("other", ["-weno_weights z", "-space dg", "-problem lake_perturbation -da_grid_x 20"])
def test_the_long_step_goes_with_the_central_flux(other):
    weights, _, cfl = chosen(f"-problem sod -preset turbulence {other}")
    assert weights != "central" and float(cfl) < 1.3


def test_a_preset_that_is_overridden_whole_draws_a_warning():
    assert "override both" in attempt("-problem sod -preset shocks -weno_weights z -ts_mdrk_type rk4").stderr


def test_water_over_a_bed_is_told_that_it_gets_weno():
    run = attempt("-problem bump_shock -weno_weights central -ts_max_steps 1")
    assert "gets WENO-Z on every face" in run.stderr


def test_a_restart_may_change_the_preset_or_the_flux():
    solve("-problem density_wave -preset turbulence -ts_max_steps 3 -checkpoint c.h5")
    again = "-restart c.h5 -checkpoint d.h5 "
    assert chosen(again) == ("central", "tdrk4c", "3")
    assert chosen(again + "-preset shocks") == ("hybrid", "tdrk3u", "1.1")
    assert chosen(again + "-weno_weights z") == ("z", "tdrk4c", "1.2")


@pytest.mark.parametrize("steps", [3, 30, 80])
def test_a_restart_takes_the_steps_of_an_unbroken_run_as_a_shock_forms(steps):
    wave = "-equation euler -initial_rho 1 -initial_u 0.3*sin(2*pi*x) -initial_p 1 -ts_max_time 1"
    wave += " -preset turbulence"
    whole = solve(f"{wave} -output whole.h5")
    assert 0 < whole["steps_with_shocks"] < whole["steps"] - 5
    solve(f"{wave} -output a.h5 -checkpoint c.h5 -ts_max_steps {steps}")
    assert solve("-restart c.h5", 2)["steps_with_shocks"] == whole["steps_with_shocks"]
    assert datasets("a.h5") == datasets("whole.h5")


def test_the_solver_confirms_what_the_optimiser_finds():
    arguments = "upwind --stages 2 --order 3 --tries 3".split()
    printed = subprocess.check_output([sys.executable, ROOT / "tools/optimise_method.py", *arguments], text=True)
    promised, *numbers = re.findall(r"(?<![\w.])-?\d[\d.]*(?:e-?\d+)?(?!\w)", printed)
    tableau = "-ts_mdrk_a1 0,0,{},0 -ts_mdrk_b1 {},{} -ts_mdrk_a2 0,0,{},0 -ts_mdrk_b2 {},{}".format(*numbers)
    figures = solve(f"-method_info -ts_mdrk_type custom {tableau}")
    assert figures["order"] == 3
    assert 1.6 < float(promised) <= 0.9 * figures["cfl_limit"] * 1.002
