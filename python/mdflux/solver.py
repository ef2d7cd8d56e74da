"""Finds the solver and starts it."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Optional

from .errors import BadInput, RunFailed


def find_solver(given: Optional[str] = None) -> Path:
    """The program named, else $MDFLUX, else mdflux on PATH, else the one that this checkout has built."""
    name = given or os.environ.get("MDFLUX") or "mdflux"
    found = shutil.which(name)
    if found is None and name == "mdflux" and not given:
        found = shutil.which(str(Path(__file__).parents[2] / "build/mdflux"))
    if found is None:
        advice = "" if given else "; name it in MDFLUX, or put it on PATH"
        raise BadInput(f"cannot find the solver '{name}'{advice}")
    return Path(os.path.abspath(found))


def run(command: Sequence[str], folder: Optional[Path] = None, variables: Optional[Mapping[str, str]] = None,
        may_fail: bool = False) -> str:
    """Runs the solver or its launcher in `folder`, with more environment `variables`, and returns what it prints.

    With `may_fail`, a solution that blows up is no error.
    """
    # PETSC_OPTIONS would change the experiments.
    process = start(command, folder, {"PETSC_OPTIONS": "", **(variables or {})})
    if process.returncode != 0 and not (may_fail and process.returncode == RunFailed.status):
        reason = reason_in(process.stderr)
        raise RunFailed(f"`{shlex.join(command)}` ended with status {process.returncode}: {reason}")
    return process.stdout


def start(command: Sequence[str], folder: Optional[Path] = None,
          variables: Optional[Mapping[str, str]] = None) -> subprocess.CompletedProcess[str]:
    """Waits for the command to end, whatever its status."""
    with tempfile.TemporaryDirectory() as session:
        try:
            return subprocess.run(command, cwd=folder, env={**_environment(session), **(variables or {})},
                                  stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace")
        except OSError as error:
            raise BadInput(f"cannot start '{command[0]}': {error.strerror}") from error


def _environment(session: str) -> dict[str, str]:
    # Under Open MPI an isolated single rank starts without a daemon. All such ranks take the same name for their
    # session folder, and remove it as they end, so each needs a base of its own.
    environment = {**os.environ, "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_orte_tmpdir_base": session}
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    return environment


def reason_in(messages: str) -> str:
    """The solver's error, or else the start of what the launcher says."""
    if error := re.search("^mdflux: error: .*", messages, re.MULTILINE):
        return error[0]
    others = re.sub(r"^(mdflux: warning:.*|\W*)$", "", messages, flags=re.MULTILINE).strip()
    return textwrap.shorten(others, 600, placeholder=" ...") or "no message"
