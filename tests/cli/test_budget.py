"""The budget in the summary, the history and the checkpoint, and the warnings of sides."""
import json
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT, attempt, refusal, solve

WATER = "-equation shallow_water -shallow_water_gravity 9.81 -initial_u 0 "
RIVER = WATER + (
    "-domain 0,24,0,24 -da_grid_x 24 -bathymetry '.2*sin(x + y*y/20) - x/100' -initial_h '1 - b' "
    "-shallow_water_manning .03 -source_h '1e-3*(1 + sin(t + y))' -source_hv '.01*h' -boundary outflow "
    "-boundary_bottom wall -boundary_left 'abs(y - 12) < 4 ? given : wall' -boundary_left_hu '.5 + t' "
    "-ts_max_time 1 ")
AIR = ("-equation euler -domain 0,1,0,1 -da_grid_x 24 -initial_rho 'exp(-y)' -initial_p 'exp(-y) + x*y/9' "
       "-initial_u 0 -source_rho_v '-rho*(1 + y/9)' -source_E -rho_v -boundary wall -boundary_top outflow "
       "-boundary_left fixed -ts_max_time 0.15 ")
TIDE = WATER + ("-domain 0,8,0,8 -da_grid_x 8 -bathymetry '1.3*sin(2*x)*sin(3*y + x) - 1' -initial_h 'max(0, -b)' "
                "-boundary given -boundary_h 'max(0, t/9 - b)' -space dg -dg_order 3 -ts_max_time 0.3 ")
FALLING = AIR + "-initial_rho 1 -initial_p 1 -source_rho_v -rho -ts_max_time 1.5 "


@pytest.mark.parametrize("flow", [RIVER, AIR + "-halo step", AIR + "-space dg -dg_order 2", TIDE, FALLING])
def test_the_budget_has_the_same_bits_on_any_ranks_and_across_a_restart(flow):
    whole = solve(flow + " -history whole.csv -history_budget")
    solve(flow + " -history parts.csv -history_budget -checkpoint c.h5 -ts_max_steps 3 -da_processors_x 2", ranks=2)
    assert solve("-restart c.h5 -da_processors_x 1", ranks=2)["budget"] == whole["budget"]
    assert Path("parts.csv").read_text() == Path("whole.csv").read_text()


def test_the_history_shows_what_has_entered_so_far():
    summary = solve(RIVER + "-history h.csv -history_budget")
    rows = np.genfromtxt("h.csv", delimiter=",", names=True)
    np.testing.assert_allclose(rows["left_h"], 8 * (rows["time"] / 2 + rows["time"] ** 2 / 2), rtol=1e-12)
    entered = sum(rows[route + "_h"] for route in ["source", "solid", "left", "right", "bottom", "top"])
    np.testing.assert_allclose(rows["h"], rows["h"][0] + entered, rtol=1e-14)
    assert summary["budget"]["hv"]["top"] == rows["top_hv"][-1]


def test_a_released_checkpoint_starts_the_budget_at_its_time():
    shutil.copytree(ROOT / "tests/released/format2", ".", dirs_exist_ok=True)
    with h5py.File("rain1d_checkpoint.h5") as file:
        time = file["progress"][0]
    summary = solve("-restart rain1d_checkpoint.h5")
    assert summary["budget_start"] == time
    water = summary["budget"]["h"]
    assert water["source"] > 0
    assert sum(water.values()) == pytest.approx(2 * water["final"], rel=1e-13)


def test_a_damaged_budget_is_refused():
    solve("-problem sod -ts_max_steps 2 -checkpoint c.h5")
    with h5py.File("c.h5", "r+") as file:
        file["budget"][40] += 1
    assert "budget fails its checksum" in refusal("-restart c.h5", status=4)


def test_an_inlet_that_ends_within_a_cell_draws_a_warning():
    warning = attempt(RIVER + "-boundary_left 'abs(y - 12) < 3.75 ? given : wall' -ts_max_steps 1").stderr
    assert "left side measures 7.5, but 8 on this grid" in warning
    assert attempt(RIVER + "-ts_max_steps 1").stderr == ""


def test_a_discharge_that_cannot_be_drawn_off_draws_a_warning():
    pond = WATER + "-initial_h .1 -boundary_left wall -boundary_right given -da_grid_x 20 -ts_max_time 2 "
    result = attempt(pond + "-boundary_hu .5", ranks=2)
    assert result.returncode == 0 and "draw off more than flows" in result.stderr
    assert attempt(pond + "-boundary_hu .001").stderr == ""


@pytest.mark.parametrize("wind, way", [(1e-3, "in"), (-1e-3, "out")])
def test_a_force_that_drives_an_unbalanced_flow_through_an_open_side_draws_a_warning(wind, way):
    bay = WATER + f"-domain 0,1000 -da_grid_x 20 -source_hu 'h/2*{wind}' -boundary_right wall -ts_max_time 5000 "
    result = attempt(bay + "-boundary_left outflow -initial_h 2", ranks=2)
    assert result.returncode == 0 and f"drives h {way} through the left side" in result.stderr
    assert attempt(bay + f"-boundary_left outflow -initial_h '2 + {wind}*x/2/9.81'").stderr == ""


def test_a_discharge_that_is_at_odds_with_a_given_depth_draws_a_warning():
    channel = WATER + "-domain 0,100 -da_grid_x 20 -boundary_left given -boundary_hu 1 -ts_max_time 100 "
    result = attempt(channel + "-initial_h 3 -boundary_h 3 -boundary_right wall -summary s.json", ranks=2)
    assert json.loads(Path("s.json").read_text())["budget"]["h"]["left"] < 50
    assert "left side let in less than the flow that it was given" in result.stderr
    assert attempt(channel + "-initial_h 0 -boundary_h .2 -boundary_right outflow").stderr == ""
