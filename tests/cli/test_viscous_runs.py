"""What a viscous run prints and writes, and how it goes on from a checkpoint."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, datasets, refusal, solve

LID = ("-problem cavity -da_grid_x 24 -euler_viscosity '0.02*T/71*(1+x+sin(9*t)^2)' -ts_max_time 0.1 "
       "-boundary_top_u 'sin(pi*x)*t*9' -boundary_left_T 71+40*t -source_rho_v -rho -source_E -rho_v")


def test_the_run_says_when_diffusion_limits_its_step():
    slow = attempt("-problem sod -euler_viscosity 0.1 -ts_max_steps 5")
    assert slow.stdout.count("diffusion limits the step to") == 1 and slow.stderr == ""
    assert "diffusion limits" not in attempt("-problem sod -euler_viscosity 1e-5 -ts_max_steps 5").stdout


@pytest.mark.parametrize("options, words", [
    ("sod -euler_viscosity 0.1 -ts_dt 2e-5", "-ts_dt is too long for diffusion"),
    ("sod -euler_prandtl 1", "no effect without -euler_viscosity"),
    ("couette -boundary_top_T 100", "the top wall is far hotter or colder"),
    ("couette -boundary_bottom_T 0.5", "the bottom wall is far hotter or colder"),
    ("couette -euler_viscosity x>5", "the flow slips along its no_slip sides"),
])
def test_a_setting_that_will_not_do_what_was_meant_gets_a_warning(options, words):
    assert words in attempt(f"-problem {options} -ts_max_steps 1").stderr


def test_a_hot_wall_gets_no_warning_once_the_gas_has_warmed():
    assert attempt("-problem couette -boundary_top_T 10 -ts_max_time 0.1", 2).stderr == ""


def test_a_negative_viscosity_on_one_rank_stops_all():
    options = "-problem sod -euler_viscosity 'x>0.9?0.01-t:0.01'"
    assert refusal(options, ranks=3) == refusal(options)


@pytest.mark.parametrize("scheme", ["", "-weno_weights z -ts_mdrk_type tdrk4", "-preset turbulence"])
def test_a_restart_on_other_ranks_reaches_the_same_bits_and_budget(scheme):
    whole = solve(f"{LID} {scheme} -output whole.h5")
    solve(f"{LID} {scheme} -output parts.h5 -checkpoint c.h5 -ts_max_steps 7", 3)
    parts = solve("-restart c.h5", 2)
    assert datasets("parts.h5") == datasets("whole.h5")
    for key in ("budget", "steps", "steps_limited_by_diffusion"):
        assert parts[key] == whole[key]
    assert "euler_prandtl" in refusal("-restart c.h5 -euler_prandtl 2")


def test_probes_and_derivatives_see_the_walls():
    solve("-problem couette -da_grid_x 6 -da_grid_y 16 -euler_viscosity 0.3 -ts_max_time 8 -probe_top 0.2,1 "
          "-probe_floor 0.2,0 -history h.csv -history_steps 100000 -output o.h5 -output_variables vorticity")
    last = np.genfromtxt("h.csv", delimiter=",", names=True)[-1]
    assert (last["top_u"], last["floor_u"]) == pytest.approx((1, 0), abs=1e-12)
    with h5py.File("o.h5") as output:
        assert output["derived/vorticity"][-1] == pytest.approx(-1, abs=1e-4)


def test_a_table_gives_the_diffusivity():
    Path("nu.csv").write_text("x,nu\n0,0.01\n1,0.03\n")
    rod = "-equation advection -initial_q 'sin(2*pi*x)' -ts_max_time 0.2 -advection_diffusivity"
    solve(f"{rod} 'nu(x)' -table_nu nu.csv -output table.h5", 2)
    solve(f"{rod} 0.01+0.02*x -output formula.h5")
    with h5py.File("table.h5") as table, h5py.File("formula.h5") as formula:
        assert table["fields/q"][-1] == pytest.approx(formula["fields/q"][-1], abs=1e-12)


def test_a_let_that_is_called_no_slip_keeps_its_meaning():
    tube = "-problem sod -ts_max_time 0.4 -let_no_slip 0.5 -boundary_right 'x>no_slip?wall:outflow'"
    assert solve(tube)["budget"]["rho"]["right"] == 0


def test_a_diffusivity_of_several_modes_may_touch_zero():
    """Inside a function, a mode is evaluated as it is written."""
    wave = "-equation advection -domain 0,1,0,1 -da_grid_x 50 -initial_q 'sin(2*pi*x)' -exact_q 0 -ts_max_time 0.02"
    expanded, written = (solve(f"{wave} -advection_diffusivity '0.01*(2 - {first} - cos(4*pi*(x - y)))'")
                         for first in ("cos(2*pi*(x - y))", "max(-9, cos(2*pi*(x - y)))"))
    assert expanded["errors"]["q"]["l2"] == pytest.approx(written["errors"]["q"]["l2"], rel=1e-12)
