"""Finds the solver and runs it."""

import os
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple, Optional

from ..errors import BadInput, RunFailed


class Job(NamedTuple):
    """A run of the solver, and the name of the result (.h5) or summary (.json) that it writes."""

    file: str
    options: str


def find_solver(given: Optional[str]) -> str:
    name = given or os.environ.get("MDFLUX") or "mdflux"
    found = shutil.which(name)
    if found is None:
        raise BadInput(f"cannot find the solver '{name}'; name it with --solver or MDFLUX, or put it on PATH")
    return os.path.abspath(found)


def run_all(solver: str, jobs: Iterable[Job], folder: Path, workers: int) -> None:
    """Runs the jobs side by side, each on one rank."""
    pool = ThreadPoolExecutor(workers)
    try:
        for future in [pool.submit(_run, solver, job, folder) for job in jobs]:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def _run(solver: str, job: Job, folder: Path) -> None:
    command = [solver, *job.options.split(), "-output" if job.file.endswith(".h5") else "-summary", job.file]
    # Open MPI processes that start together can trip over a shared session directory.
    with tempfile.TemporaryDirectory() as session:
        environment = {**os.environ, "OMPI_MCA_orte_tmpdir_base": session}
        environment.pop("PETSC_OPTIONS", None)  # It would change the experiments.
        try:
            process = subprocess.run(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL,
                                     capture_output=True, text=True, errors="replace")
        except OSError as error:
            raise BadInput(f"cannot start the solver '{solver}': {error.strerror}") from error
    if process.returncode != 0:
        reason = next((line for line in process.stderr.splitlines() if any(map(str.isalpha, line))), "no message")
        raise RunFailed(f"`{shlex.join(command)}` ended with status {process.returncode}: {reason}")
