"""-output_means."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, datasets, refusal, solve

import mdflux
from mdflux.__main__ import main as plot

WAVE = "-equation advection -initial_q sin(2*pi*x) -da_grid_x 200 -ts_max_time 0.75 -let_square q^2 "
MEANS = "-output_means q,square -output_means_start 0.1234 "


def mean_of_wave(x, start, end):
    return (np.cos(2 * np.pi * (x - end)) - np.cos(2 * np.pi * (x - start))) / (2 * np.pi * (end - start))


@pytest.mark.parametrize("scheme", ["-space weno", "-space dg -dg_limiter none"])
def test_each_frame_has_the_means_so_far(scheme):
    solve(f"{WAVE} {MEANS} {scheme} -output a.h5 -output_times 0.1,0.6234")
    result = mdflux.Result("a.h5")
    assert result.means == ("means/q", "means/square")
    x = result.centres("x")
    assert (result.cells("means/q", 1).values == result.cells("q", 1).values).all()
    assert abs(result.cells("means/q").values - mean_of_wave(x, 0.1234, 0.75)).max() < 5e-5
    assert abs(result.cells("means/square", 2).values - 0.5).max() < 1e-4
    assert plot(["a.h5", "-v", "means/q", "-o", "a.png"]) == 0


def test_a_start_within_a_step_counts_only_its_part():
    solve(f"{WAVE} -let_a t -output_means a -output_means_start 0.1234 -output a.h5")
    assert mdflux.Result("a.h5").cells("means/a").values == pytest.approx((0.1234 + 0.75) / 2, rel=1e-13)


@pytest.mark.parametrize("steps", [20, 200])
def test_they_survive_a_restart_on_other_ranks(steps):
    solve(f"{WAVE} {MEANS} -output whole.h5 -output_frames 3")
    solve(f"{WAVE} {MEANS} -output a.h5 -output_frames 3 -checkpoint c.h5 -ts_max_steps {steps}")
    solve("-restart c.h5", 3)
    assert datasets("a.h5") == datasets("whole.h5")


def test_a_restart_may_start_them_but_not_in_the_past():
    solve(f"{WAVE} -output a.h5 -checkpoint c.h5 -ts_max_time 0.25")
    again = "-restart c.h5 -checkpoint d.h5 -ts_max_time 0.75 -output_means q "
    assert "give another -output" in refusal(again)
    assert "-output_means_start of 0.25 or later" in refusal(again + "-output b.h5 -output_means_start 0.1")
    solve(again + "-output b.h5 -ts_max_time 0.5")
    solve("-restart d.h5 -ts_max_time 0.75")
    with h5py.File("b.h5") as file:
        assert abs(file["means/q"][-1] - mean_of_wave(file["x"][:], 0.25, 0.75)).max() < 5e-5


def test_damaged_means_are_refused():
    solve(f"{WAVE} {MEANS} -output a.h5 -checkpoint c.h5 -ts_max_steps 200")
    with h5py.File("c.h5", "r+") as file:
        file["means"][0, 3] += 1
    assert "its means fail their checksum" in refusal("-restart c.h5", status=4)


def test_paraview_tells_a_mean_from_its_variable():
    solve("-problem vortex -da_grid_x 12 -ts_max_steps 2 -output a.h5 -output_means rho")
    index = Path("a.xdmf").read_text()
    assert index.count('Name="rho"') == index.count('Name="means/rho"') == 2


def test_bad_input_is_named():
    assert "a is not finite" in refusal(f"{WAVE} -let_a sqrt(x-t) -output_means a -output a.h5", ranks=2)
    assert "must not be negative" in refusal(f"{WAVE} -output_means q -output_means_start -1")
    assert "writes nothing without -output" in attempt(f"{WAVE} -output_means q").stderr
    assert "is not before -ts_max_time" in attempt(f"{WAVE} {MEANS} -ts_max_time 0.1 -output a.h5").stderr
