"""Sources and given sides that are narrow, moving or brief, against integrals that are known exactly."""
import json
import math
import random
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve

WATER = "-equation shallow_water -shallow_water_gravity 9.81 -initial_u 0 -boundary wall"
EMPTY = "-equation advection -initial_q 0"


def run(options: str, variable: str = "q", is_stiff: bool = False) -> tuple[np.ndarray, dict]:
    """The last frame and the summary of a run that must not warn, except of a source that is stiff."""
    result = attempt(f"{options} -output o.h5 -summary s.json")
    warnings = [line for line in result.stderr.splitlines() if not (is_stiff and "the source is stiff" in line)]
    assert (result.returncode, warnings) == (0, []), options
    with h5py.File("o.h5") as file:
        return file[f"fields/{variable}"][-1], json.loads(Path("s.json").read_text())


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_source_between_two_cell_centres_delivers_its_total(scheme: str) -> None:
    options = f"{WATER} {scheme} -domain 0,1000 -da_grid_x 50 -initial_h 1 -ts_max_time 200"
    h, _ = run(f"{options} -source_h 'abs(x-500)<5?.01:0'", "h")
    assert 1000 * (h.mean() - 1) == pytest.approx(20, rel=0.002)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_random_small_sources_deliver_their_totals(scheme: str, dimensions: int) -> None:
    draw = random.Random(dimensions)
    cells = 4 if dimensions == 3 and "dg" in scheme else 8
    grid = f"-domain {','.join(['0,1'] * dimensions)} -da_grid_x {cells} {scheme}"
    for shape in ["ball", "box", "bell"]:
        r = 10 ** draw.uniform(-3, -0.9)
        offsets = [f"({axis}-{draw.uniform(0.35, 0.65)})" for axis in "xyz"[:dimensions]]
        square = "+".join(f"{offset}^2" for offset in offsets)
        formula, volume = {
            "ball": (f"{square}<{r}^2", [2, math.pi, 4 * math.pi / 3][dimensions - 1]),
            "box": ("&&".join(f"abs{offset}<{r}" for offset in offsets), 2**dimensions),
            "bell": (f"exp(-({square})/{r}^2)", math.pi ** (dimensions / 2)),
        }[shape]
        q, _ = run(f"{EMPTY} {grid} -source_q '200*t*({formula})/{volume * r**dimensions}' -ts_max_time 0.1")
        assert q.mean() == pytest.approx(1, rel=0.02), formula


@pytest.mark.parametrize("scheme", SCHEMES)
def test_rain_that_outruns_the_waves_falls_evenly_along_its_path(scheme: str) -> None:
    options = f"{WATER} {scheme} -domain 0,10000 -da_grid_x 200 -initial_h 0.001 -ts_max_time 400"
    h, _ = run(f"{options} -source_h '1e-5*exp(-((x-1000-20*t)/300)^2)'", "h")
    assert h[40:160] - 0.001 == pytest.approx(1e-5 * 300 * math.sqrt(math.pi) / 20, rel=0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_random_moving_sources_leave_an_even_trail(scheme: str) -> None:
    draw = random.Random(4)
    for shape, area in [("exp(-s^2)", math.sqrt(math.pi)), ("abs(s)<1", 2), ("max(1-abs(s),0)", 1)]:
        width, speed = 10 ** draw.uniform(-2, -1), draw.uniform(2, 20)
        source = f"-let_s '(x+0.3-{speed}*t)/{width}' -source_q '1e-4*({shape})'"
        q, _ = run(f"{EMPTY} -advection_speed 0.01 {scheme} -da_grid_x 20 {source} -ts_max_time 9")
        assert q == pytest.approx(1e-4 * area * width / speed, rel=0.02), source


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_step_follows_a_wave_in_the_source(scheme: str) -> None:
    wave = "-initial_q 'sin(2*pi*x)' -source_q '(2*pi-300)*cos(2*pi*x-300*t)' -exact_q 'sin(2*pi*x-300*t)'"
    summary = solve(f"-equation advection {scheme} -da_grid_x 20 -ts_max_time 1 {wave}")
    assert summary["errors"]["q"]["linf"] < 0.005


@pytest.mark.parametrize("seed", range(4))
def test_a_brief_spike_in_a_day_is_not_stepped_over(seed: int) -> None:
    t = random.Random(seed).uniform(1000, 80000)
    Path("a.csv").write_text(f"t,a\n-9,0\n{t - 1},0\n{t},1\n{t + 1},0\n90000,0\n")
    spike = ["a(t)", "a(t+x/1e6)", f"max(1-abs(t-{t}),0)", f"exp(-pi*(t-{t})^2)"][seed]
    day = f"{EMPTY} -domain 0,1e6 -da_grid_x 20 {'-table_a a.csv' * (seed < 2)} -ts_max_time 86400"
    assert run(f"{day} -source_q '{spike}'")[0].mean() == pytest.approx(1, rel=0.02)
    side = f"-boundary outflow -boundary_left given -boundary_q '{spike}' -space dg -dg_limiter moment"
    assert 1e6 * run(f"{day} {side}")[0].mean() == pytest.approx(1, rel=0.02)


def test_a_step_follows_a_pulse_that_runs_along_a_side() -> None:
    side = "-boundary outflow -boundary_left given -boundary_q 'exp(-((y+1-40*t)/0.2)^2)'"
    options = "-equation advection -domain 0,1,0,1 -da_grid_x 10 -space dg -dg_limiter none"
    q, _ = run(f"{options} -initial_q 0 {side} -ts_mdrk_type rk4 -ts_max_time 0.3")
    assert q.mean(axis=1) == pytest.approx(0.2 * math.sqrt(math.pi) / 40, rel=0.02)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_narrow_and_moving_sources_restart_on_another_cut_with_the_same_bits(scheme: str) -> None:
    options = (
        f"{WATER} {scheme} -dg_order 2 -domain 0,1,0,1 -da_grid_x 16 -boundary_left periodic -initial_h 1"
        " -boundary_right periodic -source_h '(x-0.5)^2+(y-0.49)^2<1e-4 ? h : 0' -ts_max_time 0.012"
        " -source_hu '0.01*exp(-((x-0.47-5*t)^2+(y-0.5)^2)/0.03^2)'"
    )
    steps = solve(f"{options} -output whole.h5")["steps"]
    solve(f"{options} -output parts.h5 -checkpoint c.h5 -ts_max_steps {steps // 2} -da_processors_x 2", 2)
    solve("-restart c.h5 -da_processors_y 2", 2)
    assert datasets("parts.h5") == datasets("whole.h5")


@pytest.mark.parametrize("scheme, cells", [("-space weno", 40), ("-space dg -dg_order 2", 12)])
def test_fourier_modes_give_the_same_bits_on_every_cut(scheme: str, cells: int) -> None:
    forced = (f"-equation euler {scheme} -domain 0,6,0,3,0,3 -da_grid_x {cells} -initial_rho 1 -initial_u 0 "
              "-initial_p 1 -boundary wall -boundary_left outflow -boundary_top outflow -ts_max_time 1 "
              "-let_f '.1*sin(x + y - z + t) + .1*cos(x - z)*sin(t) - .1*sin(x)*cos(y)*cos(3*t)' "
              "-source_rho_u 'rho*f' -source_rho_w 'rho*f' -source_E 'rho*f*(u + w)' -ts_max_steps 3 ")
    solve(forced + "-checkpoint whole.h5")
    for cut in ("-da_processors_x 3", "-da_processors_x 1 -da_processors_z 3"):
        solve(f"{forced} {cut} -checkpoint cut.h5", ranks=3)
        assert datasets("cut.h5")["solution"] == datasets("whole.h5")["solution"]
        Path("cut.h5").unlink()


def test_smooth_forcing_costs_no_steps() -> None:
    wave = "-equation advection -initial_q 'sin(2*pi*x)' -ts_max_time 1"
    assert run(f"{wave} -source_q 'sin(4*pi*(x+t))-q'")[1]["steps"] == run(wave)[1]["steps"]


def test_a_side_that_keeps_rising_costs_no_retries() -> None:
    side = "-boundary outflow -boundary_left given -boundary_q 1+t/5"
    assert run(f"-equation advection -initial_q 1 {side} -ts_max_time 5")[1]["rejected_steps"] == 0


def test_only_a_source_that_chatters_gets_that_warning() -> None:
    wave = "-equation advection -initial_q 'sin(2*pi*x)' -ts_max_time 1"
    assert "makes q chatter" in attempt(f"{wave} -source_q '-33*sign(q)'").stderr
    assert abs(run(f"{wave} -source_q '-33*tanh(q/0.2)'")[0]).max() < 1e-6


def test_a_failure_does_not_blame_a_source_that_is_zero() -> None:
    vacuum = "-problem double_rarefaction -positivity false -space dg -dg_limiter none"
    message = refusal(f"{vacuum} -source_E 't>100'", 3)
    assert "It failed in" in message and "source" not in message


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sink", ["-3*q/(q + .01)", "q > 0 ? -33 : 0", "-33*tanh(q/.01)"])
def test_a_step_does_not_leap_over_the_state_at_which_a_source_stops(scheme: str, sink: str) -> None:
    q, _ = run(f"-equation advection {scheme} -da_grid_x 20 -ts_max_time 1 -initial_q '1 + .9*sin(2*pi*x)' "
               f"-source_q '{sink}'", is_stiff=True)
    assert np.abs(q).max() < 0.01


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_threshold_gives_the_same_bits_on_other_ranks_and_across_a_restart(scheme: str) -> None:
    cooling = (f"-equation euler {scheme} -domain 0,1,0,1 -da_grid_x 12 -initial_rho 1 -initial_u 0 -boundary wall "
               "-initial_p '1 + x*y/5' -source_E 'p/rho > .5 ? -100 : 0' -ts_max_time .02 ")
    p, _ = run(cooling, "E")
    assert 0.4 * p == pytest.approx(0.5, abs=0.01)
    solve(cooling + "-checkpoint whole.h5")
    solve(cooling + "-checkpoint c.h5 -ts_max_steps 9", ranks=2)
    solve("-restart c.h5")
    assert datasets("c.h5")["solution"] == datasets("whole.h5")["solution"]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("sink", ["-initial_u .1 -source_h -1e-5 -source_hu '-1e-5*u'",
                                  "-initial_u .001 -source_h 'h > 0 ? -1e-5 : 0'",
                                  "-initial_u 0 -source_h '-1e-4*sqrt(h)'"])
def test_a_sink_empties_moving_water_and_follows_torricelli(scheme: str, sink: str) -> None:
    h, summary = run(f"-equation shallow_water -shallow_water_gravity 9.81 {scheme} -domain 0,100 -da_grid_x 20 "
                     f"-initial_h .01 -ts_max_time 3000 {sink}", "h")
    assert 0 <= h.min() and h.max() < 1e-5
    assert summary["steps"] < 3000


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("start", [0, 1e7])
def test_a_release_of_one_second_in_a_year_is_delivered(scheme: str, start: float) -> None:
    q, _ = run(f"-equation advection {scheme} -advection_speed 1e-5 -domain 0,1000 -da_grid_x 20 -initial_q 0 "
               f"-ts_max_time 3.15e7 -source_q 't >= {start} && t < {start} + 1'")
    assert q == pytest.approx(1, rel=0.005)


def test_a_run_without_an_end_time_follows_a_wave_in_the_source() -> None:
    summary = solve("-equation advection -da_grid_x 20 -ts_max_steps 100 -initial_q 'sin(2*pi*x)' "
                    "-source_q '(2*pi - 300)*cos(2*pi*x - 300*t)' -exact_q 'sin(2*pi*x - 300*t)'")
    assert summary["errors"]["q"]["linf"] < 0.01


@pytest.mark.parametrize("source", ["100*exp(-100*x)", "101*x^100 -boundary outflow"])
def test_a_source_that_hugs_a_side_delivers_its_total(source: str) -> None:
    q, _ = run(f"{EMPTY} -advection_speed 0 -da_grid_x 50 -ts_max_time 1 -source_q {source}")
    assert q.mean() == pytest.approx(1, rel=0.005)


def test_dg_of_order_one_warns_of_its_staircase() -> None:
    hill = "-equation shallow_water -bathymetry -x -initial_h .01 -initial_u 0 -shallow_water_manning .03 "
    assert "staircase" in attempt(hill + "-space dg -boundary wall -ts_max_steps 1 -dg_order 1").stderr
