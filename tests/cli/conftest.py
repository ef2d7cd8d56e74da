"""Runs the program as a user does. CTest supplies the environment."""
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import h5py
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MDFLUX_BUILD", ROOT / "build"))
SOLVER = os.environ.get("MDFLUX", str(BUILD / "mdflux"))
SCHEMES = ["-space weno", "-space dg"]


def command(options, ranks=1, program=SOLVER, wrapper=()):
    launcher = [os.environ.get("MPIEXEC", "mpirun"), "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, *wrapper, str(program), *shlex.split(options)]


def attempt(options, ranks=1, program=SOLVER, wrapper=(), **more):
    return subprocess.run(
        command(options, ranks, program, wrapper),
        capture_output=True,
        text=True,
        errors="replace",
        stdin=subprocess.DEVNULL,
        timeout=600,
        **more,
    )


def solve(options, ranks=1, **more):
    """The summary of a run that must succeed."""
    result = attempt(options + " -summary summary.json", ranks, **more)
    assert result.returncode == 0, result.stderr
    return json.loads(Path("summary.json").read_text())


def refusal(options, status=2, ranks=1, **more):
    """The one message of a run that must end with this status on every rank."""
    if ranks > 1:
        result = attempt(options, ranks, wrapper=["sh", "-c", '"$0" "$@"; echo "status $?"'], **more)
        assert result.stdout.count(f"status {status}\n") == ranks, result.stdout + result.stderr
    else:
        result = attempt(options, **more)
        assert result.returncode == status, result.stderr
    lines = [line for line in result.stderr.splitlines() if not line.startswith("mdflux: warning: ")]
    assert len(lines) == 1 and lines[0].startswith("mdflux: error: "), result.stderr
    return lines[0]


def blocks(page, language):
    """The code blocks of one language on a page of the manual."""
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def datasets(path):
    """Every dataset of an HDF5 file, as its shape and bytes."""
    found = {}

    def keep(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = (item.shape, item[...].tobytes())

    with h5py.File(path) as file:
        file.visititems(keep)
    return found


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def without_a_daemon(monkeypatch):
    """Open MPI then starts a single rank sooner, which matters if most runs are too short to do much else."""
    monkeypatch.setenv("OMPI_MCA_ess_singleton_isolated", "1")
