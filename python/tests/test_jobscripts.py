"""The job scripts, with the real solver under mpirun, and mocks of sbatch and qsub."""

import json
import os
import shlex
import shutil
import signal
import subprocess
import time
from pathlib import Path
from typing import Any

import pytest

from mdflux.scaling.study import read_study

JOBSCRIPTS = Path(__file__).resolve().parents[2] / "jobscripts"


class Cluster:
    """A folder to work in, and a queue that holds copies of job scripts until a test runs them."""

    def __init__(self, home: Path, solver: str) -> None:
        self.home = home
        self.solver = solver
        self.results = home / "my results"
        self.queue = home / "queue"
        self.queue.mkdir()
        (home / "site").write_text("launcher=(mpirun --oversubscribe)\n")
        self.environment = {**os.environ, "MDFLUX": solver, "MDFLUX_SITE": "site",
                            "PATH": f"{home / 'bin'}:{os.environ['PATH']}"}
        for name in ("sbatch", "qsub"):
            self.mock(name, f'cp "$1" "$(mktemp "{self.queue}/{name}-XXXX")"')

    def mock(self, name: str, body: str) -> None:
        path = self.home / "bin" / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/bash\n{body}\n")
        path.chmod(0o755)

    def configure(self, settings: str) -> None:
        with (self.home / "site").open("a") as site:
            print(settings, file=site)

    def submit(self, arguments: str, jobscripts: Path = JOBSCRIPTS) -> "subprocess.CompletedProcess[str]":
        words = shlex.split(arguments)
        return subprocess.run([jobscripts / "submit", *words[:2], "--folder", self.results.name, *words[2:]],
                              cwd=self.home, env=self.environment, capture_output=True, text=True, timeout=120)

    def queued(self) -> list[Path]:
        return sorted(self.queue.iterdir())

    def start_job(self) -> "subprocess.Popen[str]":
        """As a scheduler does: from a copy, in another folder, and without the submitter's variables."""
        script = self.queued()[0].replace(self.home / "spooled")
        environment = {name: value for name, value in self.environment.items() if not name.startswith("MDFLUX")}
        return subprocess.Popen(["bash", script], cwd="/", env=environment, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, text=True)

    def run_job(self) -> tuple[int, str]:
        job = self.start_job()
        log = job.communicate(timeout=120)[0]
        return job.returncode, log

    def summary(self, name: str) -> dict[str, Any]:
        return dict(json.loads((self.results / f"{name}.json").read_text()))


@pytest.fixture
def cluster(tmp_path: Path, solver: str) -> Cluster:
    return Cluster(tmp_path, solver)


@pytest.mark.parametrize("scheduler, command", [("slurm", "sbatch"), ("pbs", "qsub")])
def test_a_run_gets_its_ranks_options_and_folder(cluster: Cluster, scheduler: str, command: str) -> None:
    cluster.submit(f"{scheduler} run --ranks 2 -- -problem advection_sine -initial_q '2 + sin(pi*x)' -output q.h5")
    assert [script.name.split("-")[0] for script in cluster.queued()] == [command]
    assert cluster.run_job()[0] == 0
    summary = cluster.summary("summary")
    assert (summary["ranks"], summary["options"]["initial_q"]) == (2, "2 + sin(pi*x)")
    assert (cluster.home / "q.h5").exists()


@pytest.mark.parametrize("scheduler, expected", [
    ("slurm", ["--ntasks=100", "--nodes=3", "--ntasks-per-node=34", "--time=2:30:00", "--account=physics",
               "--partition=wide", "--exclusive", "extra words"]),
    ("pbs", ["-l select=3:ncpus=34:mpiprocs=34", "-l walltime=2:30:00", "-A physics", "-q wide",
             "-l place=scatter:excl", "extra words"]),
])
def test_the_site_settings_become_directives(cluster: Cluster, scheduler: str, expected: list[str]) -> None:
    cluster.configure("account=physics queue=wide cores_per_node=48 extra_directives=('extra words')")
    cluster.submit(f"{scheduler} strong --ranks 100 --time 2:30:00 --dry-run -- -problem sod")
    lines = (cluster.results / "job-100.sh").read_text().splitlines()
    assert set(expected) <= {line.split(" ", 1)[1] for line in lines if line.startswith(("#SBATCH", "#PBS"))}
    assert not cluster.queued()


@pytest.mark.parametrize("scheduler, memory, log", [
    ("slurm", ["--mem=64G"], "--output={}/mdflux-run-2-%j.log"),
    ("pbs", ["-l", "select=1:ncpus=2:mpiprocs=2:mem=64gb"], "{}/"),
])
def test_the_directives_hold_the_memory_and_any_folder(cluster: Cluster, scheduler: str, memory: list[str],
                                                       log: str) -> None:
    cluster.results = cluster.home / 'a 5" pipe & it\'s "bend"'
    cluster.configure("memory_per_node=500M")
    cluster.submit(f"{scheduler} run --ranks 2 --memory 64G --dry-run -- -problem sod")
    lines = (cluster.results / "job-2.sh").read_text().splitlines()
    directives = [shlex.split(line)[1:] for line in lines if line.startswith(("#SBATCH", "#PBS"))]
    assert memory in directives and log.format(cluster.results.resolve()) in [words[-1] for words in directives]


def test_a_study_queues_one_job_for_each_rank_count(cluster: Cluster) -> None:
    cluster.submit("slurm weak --ranks 1,8,64 -- -problem sod")
    assert len(cluster.queued()) == 3


@pytest.mark.parametrize("kind, cells_on_two_ranks", [("strong", 100), ("weak", 200)])
def test_a_study_runs_on_a_workstation(cluster: Cluster, kind: str, cells_on_two_ranks: int) -> None:
    cluster.configure("launcher=()")
    process = cluster.submit(f"local {kind} --cells 100 --steps 3 --methods rk4 --repeats 1 -- -problem sod")
    assert process.returncode == 0, process.stderr
    summaries = [cluster.summary(path.stem) for path in cluster.results.glob("*.json")]
    assert sorted((s["method"], s["options"]["halo"], s["ranks"], s["cells"], s["steps"]) for s in summaries) == [
        ("rk4", halo, ranks, cells, 3) for halo in ("stage", "step")
        for ranks, cells in ((1, 100), (2, cells_on_two_ranks))]


@pytest.mark.parametrize("options, cells, grid", [("-problem taylor_green", 8000, [20, 20, 20]),
                                                  ("-problem vortex -domain 0,4,0,1", 1600, [80, 20])])
@pytest.mark.parametrize("kind", ["strong", "weak"])
def test_a_study_sizes_a_box_by_its_total_cells(cluster: Cluster, kind: str, options: str, cells: int,
                                                grid: list[int]) -> None:
    process = cluster.submit(f"local {kind} --cells {cells} --steps 2 --methods tdrk4 --halos stage --repeats 1 "
                             f"-- {options}")
    assert process.returncode == 0, process.stderr
    study = read_study(cluster.results)
    [series] = study.series
    alone, shared = series.runs
    assert study.title.startswith(kind.title()) and list(alone.grid) == grid
    assert shared.cells == (cells if kind == "strong" else pytest.approx(2 * cells, rel=0.1))
    assert shared.messages and "Messages" in study.report()


def test_a_strong_study_may_name_its_cut(cluster: Cluster) -> None:
    process = cluster.submit("local strong --ranks 2 --cells 1600 --steps 1 --methods rk4 --halos stage "
                             "--repeats 1 -- -da_processors_x 2 -problem vortex")
    assert process.returncode == 0, process.stderr
    assert cluster.summary("rk4-stage-2-1")["grid"] == [40, 40]


def test_a_study_goes_on_after_a_failed_run_and_then_says_so(cluster: Cluster) -> None:
    process = cluster.submit("local strong --ranks 1 --cells 100 --methods nonesuch,rk4 --halos step --repeats 1 "
                             "-- -problem sod")
    assert process.returncode == 3 and "1 of the runs" in process.stderr
    assert cluster.summary("rk4-step-1-1")["steps"] > 0


@pytest.mark.parametrize("scheduler", ["slurm", "pbs"])
def test_a_long_run_resubmits_itself_until_it_ends(cluster: Cluster, scheduler: str) -> None:
    # Any leg that does not restart runs out of time at once, however fast the machine.
    cluster.mock("hurried", f'[[ $* == *-restart* ]] || set -- "$@" -wall_time 1e-9\nexec "{cluster.solver}" "$@"')
    cluster.environment["MDFLUX"] = "hurried"
    cluster.submit(f"{scheduler} long -- -problem sod")
    assert cluster.run_job()[0] == 0
    first = cluster.summary("leg-1")
    assert first["status"] == "stopped" and len(cluster.queued()) == 1
    assert cluster.run_job()[0] == 0
    second = cluster.summary("leg-2")
    assert second["status"] == "finished" and not cluster.queued()
    assert 0 < float(second["options"]["wall_time"]) <= 3600 - 120


def test_a_long_run_that_refines_a_checkpoint_does_so_only_in_its_first_leg(cluster: Cluster) -> None:
    subprocess.run([cluster.solver, *"-problem sod -ts_max_time 0.1 -checkpoint c.h5".split()], cwd=cluster.home,
                   check=True)
    cluster.mock("hurried", f'[[ $* == *checkpoint.h5*checkpoint.h5* ]] || set -- "$@" -wall_time 1e-9\n'
                            f'exec "{cluster.solver}" "$@"')
    cluster.environment["MDFLUX"] = "hurried"
    cluster.submit("slurm long -- -restart c.h5 -da_grid_x 300 -ts_max_time 0.2")
    (first, log), (second, next_log) = cluster.run_job(), cluster.run_job()
    assert first == second == 0 and "the grid changes" in log and "the grid changes" not in next_log
    assert (cluster.summary("leg-2")["status"], cluster.summary("leg-2")["cells"]) == ("finished", 300)


@pytest.mark.parametrize("options, status", [("-ts_dt 0.05 -positivity false", 3), ("-ts_max_steps 5", 0)])
def test_a_long_run_ends_at_a_failure_or_its_last_step(cluster: Cluster, options: str, status: int) -> None:
    cluster.submit(f"slurm long -- -problem sod {options}")
    assert cluster.run_job()[0] == status
    assert not cluster.queued()


def test_a_long_run_ends_without_progress(cluster: Cluster) -> None:
    cluster.mock("stuck", f'exec "{cluster.solver}" -problem sod -wall_time 1e-9 -summary "$4"')
    cluster.environment["MDFLUX"] = "stuck"
    cluster.submit("slurm long -- -problem sod")
    cluster.run_job()
    status, log = cluster.run_job()
    assert status == 3 and "no progress" in log and not cluster.queued()


def test_a_cancelled_long_run_checkpoints_and_ends(cluster: Cluster) -> None:
    cluster.submit("slurm long --time 0:03:00 -- -problem advection_sine -ts_max_time 1e6 -checkpoint_steps 1000")
    job = cluster.start_job()
    while job.poll() is None and not (cluster.results / "checkpoint.h5").exists():
        time.sleep(0.05)
    job.send_signal(signal.SIGTERM)
    assert "cancelled" in job.communicate(timeout=120)[0]
    assert "signal" in cluster.summary("leg-1")["reason"] and not cluster.queued()


def test_a_launcher_that_does_not_join_the_ranks_is_noticed(cluster: Cluster) -> None:
    cluster.mock("srun", 'exec "${@:3}"')
    cluster.configure("launcher=()")
    cluster.submit("slurm run --ranks 2 -- -problem sod")
    status, log = cluster.run_job()
    assert status == 2 and "'srun' did not start one run on 2 ranks" in log


@pytest.mark.parametrize("folder, programs", [("share/mdflux/jobscripts", "bin"), ("jobscripts", "build")])
def test_the_solver_is_found_when_installed_or_in_a_checkout(cluster: Cluster, folder: str, programs: str) -> None:
    prefix = cluster.home / "some prefix"
    shutil.copytree(JOBSCRIPTS, prefix / folder)
    (prefix / programs).mkdir()
    (prefix / programs / "mdflux").symlink_to(cluster.solver)
    del cluster.environment["MDFLUX"]
    assert cluster.submit("local run -- -problem sod", prefix / folder).returncode == 0
    assert cluster.summary("summary")["status"] == "finished"


@pytest.mark.parametrize("arguments, complaint", [
    ("lsf run -- -problem sod", "scheduler 'lsf'"),
    ("slurm walk -- -problem sod", "kind 'walk'"),
    ("slurm run", "solver's options"),
    ("slurm run -problem sod", "go after --"),
    ("slurm run --ranks -- -problem sod", "needs a value"),
    ("slurm run --ranks 1,2 -- -problem sod", "--ranks '1,2'"),
    ("slurm run --steps 5 -- -problem sod", "not a setting of 'run'"),
    ("slurm weak --cells 1e6 -- -problem sod", "--cells '1e6'"),
    ("slurm weak --halos deep -- -problem sod", "--halos 'deep'"),
    ("slurm strong -- -problem sod -halo step", "solver's -halo"),
    ("pbs run --memory 64 -- -problem sod", "such as 500M"),
    ("pbs run --folder 'a\nb' -- -problem sod", "line break"),
    ("slurm run --folder 'a\\b' -- -problem sod", "backslash"),
    ("slurm long --time 90 -- -problem sod", "H:MM:SS"),
    ("slurm long --time 0:01:00 -- -problem sod", "margin"),
    ("slurm run --folder . -- -problem sod", "not empty"),
])
def test_bad_input_gets_one_line_and_queues_nothing(cluster: Cluster, arguments: str, complaint: str) -> None:
    process = cluster.submit(arguments)
    assert process.returncode == 2
    assert complaint in process.stderr and process.stderr.count("\n") == 1
    assert not cluster.queued() and not cluster.results.exists()
