"""Files that several nodes, runs or indices share."""
import os
import shutil
import signal
import subprocess
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT, attempt, command, datasets, refusal, solve
from test_file_faults import calls_in, log, shim  # noqa: F401
from test_output_multi import RUNS, cut
from test_restart import wait_for

import mdflux

LINE = "-problem advection_sine -da_grid_x 20 -ts_max_time 0.3 -output_frames 3"
ENDLESS = "-problem vortex -da_grid_x 12 -ts_max_time 1e6"
FILES = "-output o.h5 -history h.csv -checkpoint c.h5"


def on_another_node(options, **settings):
    """Runs on two ranks, of which the second has a stale cache of names."""
    result = attempt(options, 2, wrapper=shim(1, "names", **settings))
    assert result.stdout.count("status 0\n") == 2, result.stderr


@pytest.mark.parametrize("run", [LINE, RUNS[2]], ids=["1d", "2d"])
def test_a_stale_cache_of_names_does_no_harm(run):
    solve(f"{run} -output whole.h5")
    on_another_node(f"{run} {FILES} -checkpoint_steps 1 -ts_max_steps 4")
    on_another_node("-restart c.h5 -output new.h5 -history new.csv -checkpoint d.h5")
    on_another_node("-restart c.h5")
    assert datasets("o.h5") == datasets("new.h5") == datasets("whole.h5")


@contextmanager
def running(options, **more):
    """A run that has written its first checkpoint."""
    process = subprocess.Popen(command(f"{ENDLESS} {options} -checkpoint_steps 20", **more),
                               stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    try:
        wait_for("c.h5", process)
        yield process
    finally:
        process.kill()
        process.communicate()


def test_a_second_run_into_the_files_of_a_live_one_is_refused():
    os.symlink("o.h5", "link.h5")
    with running(FILES) as first:
        first.send_signal(signal.SIGSTOP)  # It need not take the processor meanwhile.
        others = [subprocess.Popen(command(options), stderr=subprocess.PIPE, text=True) for options in (
            f"{LINE} -output link.h5", f"{LINE} -history h.csv", f"{LINE} -checkpoint ./c.h5", "-restart c.h5")]
        for other in others:
            assert f"another run (process {first.pid} on " in other.communicate(timeout=60)[1]
            assert other.returncode == 4
        first.terminate()
        first.send_signal(signal.SIGCONT)
        assert first.wait(60) == 0
    steps = np.genfromtxt("h.csv", delimiter=",", names=True)["step"]
    assert list(steps) == list(range(len(steps))) and mdflux.Result("o.h5").field("rho", 0).values.shape == (12, 12)
    assert sorted(os.listdir()) == ["c.h5", "h.csv", "link.h5", "o.frames", "o.h5", "o.xdmf"]


def test_without_locks_the_first_of_two_runs_gives_way():
    solve(f"{RUNS[2]} -output alone.h5 -history alone.csv")
    without_locks = shim(fault="no_locks")
    with running(FILES, wrapper=without_locks) as first:
        first.send_signal(signal.SIGSTOP)
        solve(f"{RUNS[2]} {FILES}", wrapper=without_locks)
        first.send_signal(signal.SIGCONT)
        assert first.wait(60) == 4 and "cannot write" in first.stderr.read()
    assert datasets("o.h5") == datasets("alone.h5") and Path("h.csv").read_text() == Path("alone.csv").read_text()
    assert solve("-restart c.h5")["time"] == 0.3


@pytest.mark.parametrize("fault", ["none", "no_locks"])
def test_a_killed_run_leaves_nothing_in_the_way_and_no_old_summary(fault):
    solve(LINE)
    with running(f"{FILES} -summary summary.json", wrapper=shim(fault=fault)):
        pass
    assert not os.path.exists("summary.json") and os.path.exists(".c.h5.mdflux-lock")
    Path("c.h5.0123abcd.part").touch()
    solve("-restart c.h5 -wall_time 1e-9", wrapper=shim(fault=fault))
    assert sorted(os.listdir()) == ["c.h5", "h.csv", "o.frames", "o.h5", "o.xdmf", "summary.json"]


def test_a_run_outlives_the_removal_of_its_lock():
    with running("-checkpoint c.h5") as process:
        os.remove(".c.h5.mdflux-lock")
        process.terminate()
        assert process.wait(60) == 0


@pytest.mark.parametrize("keep, run", [
    (shutil.copy, f"{RUNS[3]} -ts_max_steps 5"),  # It stops between frames.
    (os.link, f"{RUNS[2]} -space dg -ts_max_steps 5"),
    (os.rename, f"{RUNS[2]} -output_frames 400 -ts_max_time 40 -ts_max_steps 70"),  # It has an inner index.
], ids=["cp", "ln", "mv"])
def test_a_restart_leaves_a_copy_of_the_index_its_frames(keep, run):
    solve(f"{run} -output whole.h5 -ts_max_steps 80")
    solve(f"{run} -output o.h5 -checkpoint c.h5")
    first_leg = datasets("o.h5")
    keep("o.h5", "leg1.h5")
    solve("-restart c.h5 -ts_max_steps 80", 2)
    assert datasets("leg1.h5") == first_leg and datasets("o.h5") == datasets("whole.h5")


def test_the_end_of_a_1d_run_leaves_a_copy_of_the_index_its_frames():
    shutil.copytree(ROOT / "tests/released/format2", ".", dirs_exist_ok=True)
    shutil.copy("1d.h5", "killed.h5")
    killed = datasets("killed.h5")
    solve("-restart 1d_checkpoint.h5")
    assert datasets("killed.h5") == killed


@pytest.mark.parametrize("run", RUNS.values(), ids=["2d", "3d"])
def test_a_restart_rebuilds_a_lost_index(run):
    solve(f"{run} -output whole.h5")
    solve(f"{run} -output o.h5 -checkpoint c.h5 -ts_max_steps 5")
    os.remove("o.h5")
    assert "taken from their folder" in attempt("-restart c.h5", 2).stderr
    assert datasets("o.h5") == datasets("whole.h5")
    assert len(os.listdir("o.frames")) == len(os.listdir("whole.frames"))


def test_frames_that_cannot_rebuild_an_index_are_kept():
    shutil.copytree(ROOT / "tests/released/format2", ".", dirs_exist_ok=True)  # Their frames have no times.
    frames = set(os.listdir("2d.frames"))
    os.remove("2d.h5")
    assert "earlier frames are not in" in attempt("-restart 2d_checkpoint.h5").stderr
    solve("-restart 2d_checkpoint.h5")
    assert frames < set(os.listdir("2d.frames"))


@pytest.mark.parametrize("run", [LINE, RUNS[2]], ids=["1d", "2d"])
def test_a_restart_says_when_it_drops_later_frames(run):
    solve(f"{run} -output o.h5 -checkpoint c.h5 -ts_max_steps 1")
    assert attempt("-restart c.h5 -checkpoint d.h5").stderr == ""
    assert attempt("-restart c.h5 -checkpoint d.h5 -output new.h5").stderr == ""
    assert '"o.h5" has 3 later frames' in attempt("-restart c.h5", 2).stderr


def test_a_restart_says_when_an_earlier_frame_has_gone():
    solve(f"{RUNS[2]} -output o.h5 -checkpoint c.h5")
    (frame,) = Path("o.frames").glob("*-000001.h5")
    frame.unlink()
    result = attempt("-restart c.h5", 2)
    assert result.returncode == 0 and result.stderr.count(f'{frame}" has gone') == 1


@pytest.mark.parametrize("flaw", ["-bogus 1", "-equation burgers", "-cfl", "-options_file absent.opts"])
def test_a_refused_restart_deletes_the_summary_that_it_would_have_replaced(flaw):
    solve(f"{LINE} -checkpoint c.h5")
    assert attempt(f"-restart c.h5 -summary other.json {flaw}").returncode != 0 and os.path.exists("summary.json")
    assert attempt(f"-restart c.h5 {flaw}", 2).returncode != 0 and not os.path.exists("summary.json")


@pytest.mark.parametrize("dimensions, grid", [(2, "-da_grid_y 1500"), (3, "-da_grid_y 41 -da_grid_z 37")])
def test_a_restart_cut_along_x_reads_in_long_pieces(log, dimensions, grid):  # noqa: F811
    solve(f"{RUNS[dimensions]} -da_grid_x 201 {grid} -ts_max_steps 0 -output o.h5 -checkpoint c.h5")
    on_another_node(f"-restart c.h5 {cut(2)} -ts_max_steps 0 -output new.h5 -checkpoint d.h5", log=log)
    assert datasets("new.h5") == datasets("o.h5") and datasets("d.h5") == datasets("c.h5")
    reads = [size for call, size, _ in calls_in(log) if call == "pread"]
    assert len(reads) < 100 and sum(reads) == pytest.approx(8 * 201 * 1500, rel=0.05)


def test_a_damaged_checkpoint_that_one_of_a_team_reads_ends_all():
    solve(f"{RUNS[2]} -ts_max_steps 0 -checkpoint c.h5")
    with h5py.File("c.h5", "r+") as file:
        file["solution"][0, -1, 0] += 1
    assert "checksum" in refusal(f"-restart c.h5 {cut(2)}", 4, ranks=2)


def test_the_ranks_open_each_frame_once_between_them_to_join_a_1d_output(log):  # noqa: F811
    on_another_node("-problem sod -space dg -da_grid_x 20 -output_frames 9 -output o.h5", log=log)
    opened = Counter(path for call, _, path in calls_in(log) if call == "open" and path.endswith(".h5"))
    assert list(opened.values()) == [1] * 6  # Half of the ten frames, and the grid.
