"""Writes that fail, on one rank of two, and file systems that lack things. tests/shim/file_shim.cpp makes them."""
import os
import re
import shutil
from pathlib import Path

import h5py
import pytest
from conftest import BUILD, attempt, datasets, refusal, solve

RUN = "-equation burgers -initial_q 'sin(2*pi*x)' -da_grid_x 40 -ts_max_time 0.1 -output_frames 2"
FILES = "-output out.h5 -checkpoint c.h5"


def shim(rank=None, kind="file", **settings):
    """A wrapper that loads the shim on all ranks; or on one, and then it also prints each rank's status."""
    variables = f"LD_PRELOAD={BUILD}/libmdflux_{kind}_shim.so"
    variables += "".join(f" MDFLUX_SHIM_{name.upper()}={value}" for name, value in settings.items())
    if rank is None:
        return ["env", *variables.split()]
    chosen = f'[ "${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}" = {rank} ] && set -- env {variables} "$@"'
    return ["sh", "-c", chosen + '; "$@"; echo "status $?"', "sh"]


@pytest.fixture
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("shim") / "log"


def calls_in(log):
    """Each call's name, bytes and file. Every draft of FILE is called FILE.part."""
    lines = re.sub(r"\.[0-9a-f]{8}\.part", ".part", log.read_text()).splitlines()
    return [(call, int(size), path) for call, size, path in map(str.split, lines)]


def places_to_fail(calls, turn):
    """With MDFLUX_FAULTS=all, each call. Otherwise every fifth of the first and last calls of each kind."""
    if os.environ.get("MDFLUX_FAULTS") == "all":
        return range(len(calls))
    kinds = {}
    for place, (call, _, path) in enumerate(calls):
        kinds.setdefault((call, re.sub(r"run_\w+|\d+", "", path)), []).append(place)
    return sorted({place for places in kinds.values() for place in (places[0], places[-1])})[turn::5]


@pytest.fixture
def stopped_run(tmp_path_factory):
    """Gives the datasets of an unbroken run, and a function that puts back the files of a stopped one."""
    solve(f"{RUN} {FILES}")
    whole = datasets("out.h5")
    solve(f"{RUN} {FILES} -ts_max_steps 2")
    kept = shutil.copytree(".", tmp_path_factory.mktemp("kept"), dirs_exist_ok=True)

    def put_back():
        shutil.rmtree("out.frames", ignore_errors=True)
        shutil.copytree(kept, ".", dirs_exist_ok=True)

    return whole, put_back


def check_that_nothing_is_lost(whole):
    with h5py.File("out.h5") as file:
        assert abs(file["fields/q"][:]).max() < 1.01
        assert whole["fields/q"][1].startswith(file["fields/q"][0].tobytes())
    solve("-restart c.h5")
    assert datasets("out.h5") == whole
    assert sorted(os.listdir()) == ["c.h5", "out.h5", "summary.json"]


@pytest.mark.parametrize("rank", [0, 1])
@pytest.mark.parametrize("turn, fault", enumerate(["once", "full", "lost"]))
def test_a_failed_write_gives_one_message_and_loses_nothing(stopped_run, log, rank, turn, fault):
    whole, put_back = stopped_run
    options = "-restart c.h5 -summary summary.json"
    assert attempt(options, 2, wrapper=shim(rank, log=log)).stdout.count("status 0\n") == 2
    calls = calls_in(log)
    places = [place for place in places_to_fail(calls, turn) if fault != "lost" or calls[place][0] == "pwrite"]
    last_writes = {path: place for place, (call, _, path) in enumerate(calls) if call == "pwrite"}
    places += [last_writes[name + ".part"] for name in (["c.h5", "summary.json"] if rank == 0 else ["c.h5"])]
    for place in places:
        put_back()
        result = attempt(options, 2, wrapper=shim(rank, fault=fault, at=place))
        assert result.stdout.count("status 4\n") == 2, (calls[place], result.stdout, result.stderr)
        assert re.fullmatch(r"mdflux: error: cannot write .*(No space left|quota exceeded).*\n", result.stderr)
        assert not list(Path().rglob("*.part"))
        check_that_nothing_is_lost(whole)


def test_a_kill_before_any_rename_loses_nothing(stopped_run, log):
    whole, put_back = stopped_run
    attempt("-restart c.h5", wrapper=shim(log=log))
    places = [place for place, (call, *_) in enumerate(calls_in(log)) if call == "rename"]
    assert len(places) > 5
    for place in places:
        put_back()
        assert attempt("-restart c.h5", wrapper=shim(fault="kill", at=place)).returncode == -9
        check_that_nothing_is_lost(whole)


def test_a_checkpoint_never_names_an_output_that_lacks_its_frames(stopped_run, log):
    options = "-restart c.h5 -output new.h5"
    attempt(options, wrapper=shim(log=log))
    place = next(k for k, (call, _, path) in enumerate(calls_in(log)) if (call, path) == ("rename", "new.h5"))
    os.remove("new.h5")
    whole, put_back = stopped_run
    put_back()
    assert "new.h5" in refusal(options, 4, wrapper=shim(fault="once", at=place))
    check_that_nothing_is_lost(whole)


@pytest.mark.parametrize("fault", ["signals", "plain"])
def test_interrupted_calls_and_a_lack_of_fallocate_do_no_harm(log, fault):
    solve(f"{RUN} {FILES}")
    expected = datasets("out.h5"), datasets("c.h5")["solution"]
    solve(f"{RUN} {FILES}", 2, wrapper=shim(fault=fault, log=log))
    assert (datasets("out.h5"), datasets("c.h5")["solution"]) == expected
    assert "fallocate" in log.read_text()


def test_a_large_checkpoint_takes_few_calls_and_no_other_files(log):
    solve(f"{RUN} -da_grid_x 1e6 -ts_max_steps 0 -checkpoint c.h5", 2, wrapper=shim(fault="plain", log=log))
    calls = calls_in(log)
    assert len(calls) < 50 and sum(size for _, size, _ in calls) == pytest.approx(8e6, rel=0.01)
    assert {path.removesuffix(".part") for *_, path in calls} == {"c.h5", "summary.json"}


def test_the_cost_of_a_frame_does_not_grow_with_the_frames_before_it(log):
    solve(f"{RUN} -output_frames 300 -output out.h5", wrapper=shim(log=log))
    costs = [0]
    for call, size, path in calls_in(log):
        costs[-1] += size
        if (call, path) == ("rename", "out.h5"):
            costs.append(0)
    # Only the 16 bytes of each earlier frame's time and step are written again.
    assert sum(costs[257:289]) / 32 < sum(costs[17:49]) / 32 + 16 * 240 + 200


def test_a_colon_or_a_percent_sign_in_a_path_does_no_harm(monkeypatch):
    monkeypatch.setenv("OMPI_MCA_io", "romio321")
    os.mkdir("a:b")
    solve(f"{RUN} -output a:b/5%b.h5 -checkpoint a:b/c.h5 -ts_max_steps 2", 2)
    assert solve("-restart a:b/c.h5", 2)["status"] == "finished"
    assert sorted(os.listdir("a:b")) == ["5%b.h5", "c.h5"]


@pytest.mark.parametrize(
    "line, limit",
    [("0::/job/step", "job/memory.max"), ("7:cpu,memory:/job/step", "memory/job/memory.limit_in_bytes")],
    ids=["v2", "v1"],
)
def test_the_memory_check_obeys_a_control_group(line, limit):
    files = {"proc/self/cgroup": f"8:pids:/other\n{line}\n", f"sys/fs/cgroup/{limit}": "5000000\n"}
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True)
        Path(name).write_text(text)
    assert "0.005 GB free" in refusal("-problem sod -da_grid_x 1e6 -ts_max_steps 1", wrapper=shim(root=os.getcwd()))
