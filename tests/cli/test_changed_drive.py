"""A restart with other sources or diffusivities."""
import math
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve
from numpy.testing import assert_allclose

from mdflux import Result

WAVE = "-equation advection -initial_q 'sin(2*pi*x)' -ts_max_time 0.5 -checkpoint c.h5"
SHEAR = (
    "-equation euler -domain 0,2*pi,0,1 -da_grid_x 32 -da_grid_y 6 -initial_rho 1 -initial_p 1 -initial_u 0"
    " -initial_v '1e-3*sin(x)' -ts_max_time 1 -checkpoint c.h5 -output a.h5"
)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("first, second, decay", [
    ("", "-source_q -2*q", 1), ("-source_q -2*q", "-source_q 0", 1), ("-source_q -k*q -let_k 1", "-let_k 3", 2)])
def test_a_source_is_added_removed_or_changed(scheme, first, second, decay):
    solve(f"{WAVE} {scheme} {first}")
    summary = solve(f"-restart c.h5 {second} -ts_max_time 1 -exact_q 'exp(-{decay})*sin(2*pi*x)'", 2)
    assert summary["errors"]["q"]["linf"] < 1e-6
    assert [(change["time"], change["what"], change["to"]) for change in summary["changes"]] == [
        (0.5, *second[1:].split())]


@pytest.mark.parametrize("before, after", [(0, 0.5), (0.2, 0), (0.1, 2)])
def test_a_shear_wave_decays_at_each_viscosity_in_turn(before, after):
    solve(SHEAR + (f" -euler_viscosity {before}" if before else ""))
    solve(f"-restart c.h5 -euler_viscosity {after} -ts_max_time 2")
    result = Result("a.h5")
    v = result.field("v")
    assert list(result.times) == [0, 1, 2]
    assert_allclose(v.values[0], 1e-3 * math.exp(-before - after) * np.sin(v.x), atol=5e-8)


def test_a_tracer_that_a_source_made_outlasts_the_source():
    solve("-problem density_wave -tracers a -initial_a 0 -source_rho_a 'rho*(1 + sin(pi*x))' -ts_max_time 0.5"
          " -checkpoint c.h5 -output a.h5")
    solve("-restart c.h5 -source_rho_a 0 -ts_max_time 1")
    solve("-restart c.h5 -ts_max_time 2.5")
    result = Result("a.h5")
    assert_allclose(result.field("a").values, result.field("a", result.frame_near(0.5)).values, atol=1e-4)


def test_the_run_and_its_files_say_what_changed_and_later_restarts_remember():
    solve(f"{WAVE} -source_q -q -output a.h5")
    line = 'at t = 0.5 -source_q changes from "-q" to "x"\n'
    assert line in attempt("-restart c.h5 -source_q x -ts_max_time 0.6").stdout
    assert "changes from" not in attempt("-restart c.h5 -source_q x -ts_max_time 0.7").stdout
    assert solve("-restart c.h5")["changes"] == [{"time": 0.5, "what": "source_q", "from": "-q", "to": "x"}]
    with h5py.File("a.h5") as file:
        assert file.attrs["changes"] == line.encode()


@pytest.mark.parametrize("exact", ["", "-exact_q 'sin(2*pi*(x - t))'"])
def test_the_exact_solution_of_the_old_problem_is_dropped(exact):
    assert "errors" in solve(f"{WAVE} {exact}")
    assert "errors" not in solve("-restart c.h5 -source_q 1 -ts_max_time 0.6")
    assert "errors" not in solve("-restart c.h5 -ts_max_time 0.7")


@pytest.mark.parametrize("change", ["-source_rho_v -rho -source_E -rho_v", "-euler_viscosity .01", "-source_E 1e4"])
def test_neither_the_ranks_nor_a_further_restart_change_a_bit(change):
    solve("-problem implosion -da_grid_x 24 -ts_max_steps 5 -checkpoint c.h5")
    whole = solve(f"-restart c.h5 {change} -ts_max_steps 15 -checkpoint whole.h5")
    solve(f"-restart c.h5 {change} -ts_max_steps 9 -checkpoint parts.h5", 3)
    assert solve("-restart parts.h5 -ts_max_steps 15", 2)["budget"] == whole["budget"]
    assert datasets("parts.h5")["solution"] == datasets("whole.h5")["solution"]


@pytest.mark.parametrize("use", ["-initial_q k", "-boundary given -boundary_q k", "-advection_speed 2*k"])
def test_a_let_that_more_than_a_source_uses_may_not_change(use):
    solve(f"{WAVE} -let_k 1 -source_q k {use}")
    solve("-restart c.h5 -let_k 1 -ts_max_time 0.6")
    assert "cannot change" in refusal("-restart c.h5 -let_k 2")


@pytest.mark.parametrize("change, gain", [
    ("-source_q 1/t", math.log(2)), ("-source_q 1/q", math.sqrt(3) - 1), ("-table_Q q.csv -source_q 'Q(t)'", 4),
    ("-advection_diffusivity '1e-3*(t - 1)'", 1)])
def test_a_change_need_not_suit_the_start(change, gain):
    Path("q.csv").write_text("t,Q\n1,3\n2,5\n")
    solve("-equation advection -initial_q 0 -source_q 1 -ts_max_time 1 -checkpoint c.h5")
    solve(f"-restart c.h5 {change} -ts_max_time 1.5")
    assert solve("-restart c.h5 -ts_max_time 2")["budget"]["q"]["final"] == pytest.approx(1 + gain)


def test_rain_on_land_that_was_dry_may_stop():
    solve("-equation shallow_water -initial_h 0 -initial_u 0 -bathymetry x/10 -boundary wall -source_h 0.01"
          " -ts_max_time 1 -checkpoint c.h5")
    for end in (2, 3):
        assert solve(f"-restart c.h5 -source_h 0 -ts_max_time {end}")["budget"]["h"]["final"] == pytest.approx(0.01)


def test_a_bad_change_is_refused_and_the_checkpoint_is_kept():
    solve(SHEAR)
    before = datasets("c.h5")
    for change, words in [("-source_E 'sqrt(-rho)'", "t = 1"), ("-euler_viscosity -1", "negative")]:
        assert words in refusal(f"-restart c.h5 {change} -ts_max_time 2", ranks=2)
    assert datasets("c.h5") == before


def test_a_change_with_no_time_left_gets_a_warning():
    solve(WAVE)
    assert "no time to act" in attempt("-restart c.h5 -source_q 1").stderr
