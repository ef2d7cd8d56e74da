"""Checkpoints, signals and full disks."""
import json
import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from conftest import ROOT, SCHEMES, command, datasets, refusal, solve

RUN = "-problem blast_wave -euler_gamma 5/3 -da_grid_x 101 -output_frames 6"


@pytest.mark.parametrize(
    "variant", [*SCHEMES, "-ts_dt 2e-5 -boundary fixed", "-problem density_wave -ts_type rk -ts_rk_type 5dp"]
)
def test_a_restart_alone_reaches_the_same_bits_on_other_ranks(variant):
    whole = solve(f"{RUN} {variant} -output whole.h5")
    assert (
        solve(f"{RUN} {variant} -output parts.h5 -checkpoint c.h5 -ts_max_steps 170", ranks=2)["status"]
        == "stopped"
    )
    solve("-restart c.h5 -ts_max_steps 171")
    parts = solve("-restart c.h5", ranks=3)
    assert datasets("parts.h5") == datasets("whole.h5")
    for key in ("status", "steps", "rejected_steps", "limited_faces"):
        assert parts[key] == whole[key]
    assert max(parts["conservation_drift"].values()) < 1e-13
    assert sorted(os.listdir()) == ["c.h5", "parts.h5", "summary.json", "whole.h5"]


@pytest.fixture
def checkpoint():
    solve(f"{RUN} -output out.h5 -checkpoint c.h5 -ts_max_steps 170")
    return Path("c.h5")


def test_a_finished_run_can_be_restarted_and_extended(checkpoint):
    solve("-restart c.h5")
    finished = datasets("out.h5")
    solve("-restart c.h5")
    assert datasets("out.h5") == finished
    solve("-restart c.h5 -ts_max_time 0.05 -output_frames 1 -output longer.h5")
    assert datasets("out.h5") == finished
    with h5py.File("longer.h5") as file:
        assert list(file["time"][-2:]) == [0.038, 0.05] and len(file["time"]) == 8


@pytest.mark.parametrize(
    "change",
    [
        "-euler_gamma 1.4",
        "-equation burgers",
        "-space dg",
        "-problem sod",
        "-domain 0,2",
        "-boundary periodic",
        "-initial_rho 2",
    ],
)
def test_a_change_of_problem_is_refused(checkpoint, change):
    assert change.split()[0] in refusal("-restart c.h5 " + change)


def test_restating_the_same_options_is_no_change(checkpoint):
    assert solve(f"-restart c.h5 {RUN}")["status"] == "finished"


@pytest.mark.parametrize("other_run", ["-problem sod", f"{RUN} -ts_mdrk_type rk4"])
def test_a_restart_overwrites_neither_its_checkpoint_nor_a_strangers_output(checkpoint, other_run):
    assert "overwrite" in refusal("-restart c.h5 -output c.h5")
    solve(f"{other_run} -output out.h5")
    stranger = datasets("out.h5")
    assert "out.h5" in refusal("-restart c.h5", 4)
    assert datasets("out.h5") == stranger


def test_a_truncated_foreign_or_newer_file_is_refused_by_name(checkpoint):
    Path("short.h5").write_bytes(checkpoint.read_bytes()[:-100])
    Path("empty.h5").write_bytes(b"")
    shutil.copy(checkpoint, "newer.h5")
    with h5py.File("newer.h5", "r+") as file:
        file.attrs["format_version"] = 4
    for name, why in {
        "short.h5": "cut short",
        "empty.h5": "",
        "out.h5": "not an mdflux checkpoint",
        "newer.h5": "newer",
        "none.h5": "No such",
    }.items():
        message = refusal(f"-restart {name}", 4, ranks=2)
        assert name in message and why in message


def test_a_flipped_bit_is_refused_or_harmless(checkpoint):
    options = "-restart bad.h5 -checkpoint next.h5 -output other.h5 -ts_max_steps 171"
    good = checkpoint.read_bytes()
    Path("bad.h5").write_bytes(good)
    solve(options)
    expected = datasets("next.h5")
    statuses = set()
    for place in range(0, len(good), 173):
        Path("bad.h5").write_bytes(bytes(byte ^ 4 * (k == place) for k, byte in enumerate(good)))
        result = subprocess.run(command(options), capture_output=True, text=True)
        statuses.add(result.returncode)
        assert "bad.h5" in result.stderr if result.returncode else datasets("next.h5") == expected
    assert statuses - {0} == {4}


def test_files_of_format_1_are_continued():
    shutil.copytree(ROOT / "tests/released/format1", ".", dirs_exist_ok=True)
    with h5py.File("output.h5") as file:
        earlier = file["modes/h"][:2]
    assert solve("-restart checkpoint.h5")["errors"]["h"]["l1"] < 0.05
    with h5py.File("output.h5") as file:
        assert list(file["time"]) == [0, 0.1, 0.2] and (file["modes/h"][:2] == earlier).all()


def start(options, ranks):
    """Starts a run in which each rank leaves its process number in a file."""
    for old in Path().glob("pid.*"):
        old.unlink()
    wrapper = ["sh", "-c", 'touch pid.$$; exec "$0" "$@"']
    return subprocess.Popen(
        command(options, ranks, wrapper=wrapper),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def rank_pids():
    return sorted(int(path.suffix[1:]) for path in Path().glob("pid.*"))


def wait_for(path, process):
    while not os.path.exists(path):
        assert process.poll() is None
        time.sleep(0.002)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_to_one_rank_stops_all_cleanly(number):
    process = start("-problem density_wave -ts_max_time 1e5 -output out.h5 -checkpoint c.h5 -summary s.json", 2)
    wait_for("out.h5", process)
    os.kill(rank_pids()[-1], number)
    assert process.wait(60) == 0
    summary = json.loads(Path("s.json").read_text())
    assert (summary["status"], summary["reductions_per_step"]) == ("stopped", 2)
    assert solve("-restart c.h5 -ts_max_steps 0")["steps"] == summary["steps"]


def test_a_signal_ends_a_long_start_up():
    """DG would take minutes to integrate such noise."""
    noise = "-equation advection -domain 0,1,0,1 -da_grid_x 500 -space dg -dg_order 2 -initial_q sin(1e9*x*y)"
    options = command(f"{noise} -ts_max_time 1 -checkpoint c.h5")
    with subprocess.Popen(options, stderr=subprocess.PIPE, text=True) as process:
        try:
            # The last digits of this mask show that it catches SIGTERM.
            while not re.search(r"SigCgt:.*[4-7c-f]...\n", Path(f"/proc/{process.pid}/status").read_text()):
                assert process.poll() is None
                time.sleep(0.01)
            process.terminate()
            assert "during start-up" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 128 + signal.SIGTERM and list(Path().glob("*.h5")) == []


def test_a_reader_keeps_a_whole_file_while_the_run_goes_on():
    process = start("-problem density_wave -ts_max_time 1e4 -output_frames 1e5 -output out.h5", 1)
    try:
        for _ in range(5):
            wait_for("out.h5", process)
            with h5py.File("out.h5") as file:
                time.sleep(0.1)
                assert file["fields/rho"][:].shape == (len(file["time"]), 100)
    finally:
        process.kill()


def test_wall_time_stops_a_run_with_a_checkpoint():
    summary = solve("-problem density_wave -ts_max_time 1e5 -wall_time 0.5 -checkpoint c.h5", ranks=2)
    assert summary["status"] == "stopped"
    assert solve("-restart c.h5")["steps"] > summary["steps"]


def test_kills_at_random_moments_all_restart_to_the_same_bits():
    # With a file written at almost every step, most kills fall inside a write.
    options = "-problem sod -da_grid_x 60 -output_frames 25 -checkpoint c.h5 -checkpoint_steps 2 -output out.h5"
    solve(options)
    whole = datasets("out.h5")
    with h5py.File("out.h5") as file:
        density = file["fields/rho"][:]
    generator = random.Random(1)
    kills = 0
    while kills < int(os.environ.get("MDFLUX_KILLS", 10)):
        for name in ("c.h5", "out.h5"):
            os.remove(name)
        process = start(options, generator.choice([1, 2]))
        wait_for("c.h5", process)
        time.sleep(generator.uniform(0, 0.15))
        for pid in rank_pids():
            subprocess.run(["sh", "-c", f"kill -KILL {pid}"], capture_output=True)
        process.wait(60)
        with h5py.File("out.h5") as file:
            frames = len(file["time"])
            assert (file["fields/rho"][:] == density[:frames]).all()
        kills += frames < len(density)
        solve("-restart c.h5", ranks=generator.choice([1, 2]))
        assert datasets("out.h5") == whole


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_limit_on_the_size_of_a_file_leaves_every_frame_and_a_checkpoint(ranks):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (40 << 20, 40 << 20))

    options = "-problem shu_osher -da_grid_x 1e5 -ts_max_time 1e-4 -output_frames 12"
    assert "out.h5" in refusal(f"{options} -output out.h5 -checkpoint c.h5", 4, ranks, preexec_fn=limit_file_size)
    with h5py.File("out.h5") as file:
        assert len(file["time"]) == 13 and file["fields/rho"][:].min() > 0.7
    solve("-restart c.h5")
    solve(f"{options} -output whole.h5")
    assert datasets("out.h5") == datasets("whole.h5")


def test_a_later_end_does_not_repeat_the_last_frame_but_for_rounding():
    solve("-problem sod -ts_max_time 0.3 -checkpoint c.h5 -output a.h5")
    solve("-restart c.h5 -ts_max_time 0.4 -output_frames 4")
    with h5py.File("a.h5") as file:
        assert list(file["time"]) == [0, 0.3, 0.4]
