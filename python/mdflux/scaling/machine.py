"""Runs the solver on this machine, under Open MPI, over a chosen transport."""

import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ..errors import BadInput, RunFailed
from .run import Run, fastest, read_runs

SHIM_NAME = "libmdflux_mpi_shim.so"


class Network(NamedTuple):
    """A transport, and the latency that the shim adds to it."""

    transport: str
    added_us: float = 0

    def __str__(self) -> str:
        return f"{self.transport} + {self.added_us:g} µs" if self.added_us else self.transport


ONE_RANK = Network("one rank")
SHARED_MEMORY = Network("shared memory")
TCP = Network("TCP")

_BTL = {ONE_RANK.transport: "self", SHARED_MEMORY.transport: "vader,self", TCP.transport: "tcp,self"}


class Machine:
    def __init__(self, solver: Path, shim: Path) -> None:
        self.solver = solver
        self.shim = shim

    @staticmethod
    def find() -> "Machine":
        """From MDFLUX or PATH, with the shim in MDFLUX_SHIM or beside the solver."""
        name = os.environ.get("MDFLUX") or "mdflux"
        solver = shutil.which(name)
        if solver is None:
            raise BadInput(f"cannot find the solver '{name}'; name it in MDFLUX, or put it on PATH")
        return Machine(Path(solver).resolve(),
                       Path(os.environ.get("MDFLUX_SHIM") or Path(solver).with_name(SHIM_NAME)).resolve())

    def check_two_ranks(self) -> None:
        if not self.shim.is_file():
            raise BadInput(f"cannot find the shim '{self.shim}'; build the target mdflux_mpi_shim, "
                           "or name it in MDFLUX_SHIM")
        version = self._start(["mpirun", "--version"]).stdout
        if "Open MPI" not in version and "OpenRTE" not in version:
            raise BadInput("choosing a transport needs the mpirun of Open MPI")

    def solve(self, options: str, network: Network = ONE_RANK, may_fail: bool = False) -> list[Run]:
        """One run for each mesh. With `may_fail`, a solution that blows up is no error."""
        with self._summary(options, network, may_fail) as summary:
            return read_runs(summary)

    def cfl_limit(self, options: str) -> float:
        with self._summary(f"{options} -method_info", ONE_RANK, may_fail=False) as summary:
            return float(json.loads(summary.read_bytes())["cfl_limit"])

    def time_steps(self, options: str, network: Network, sizes: Sequence[int]) -> list[Run]:
        """Times a smooth Euler flow at each of the increasing numbers of cells for each rank.

        Starting MPI takes longer than the runs, so one `-convergence` makes them all. Its meshes must differ, so
        the three repeats of a size are a cell apart.
        """
        ranks = 1 if network == ONE_RANK else 2
        meshes = ",".join(str(ranks * size - fewer) for size in sizes for fewer in (2, 1, 0))
        runs = self.solve(f"-problem density_wave -ts_dt 1e-6 -ts_max_time 4e-5 -convergence {meshes} {options}",
                          network)
        return [fastest(runs[k:k + 3]) for k in range(0, len(runs), 3)]

    @contextmanager
    def _summary(self, options: str, network: Network, may_fail: bool) -> Iterator[Path]:
        with tempfile.TemporaryDirectory() as folder:
            summary = Path(folder, "summary.json")
            process = self._start([*self._launcher(network), str(self.solver), *options.split(),
                                   "-summary", str(summary)], _BTL[network.transport])
            if process.returncode != 0 and not (may_fail and process.returncode == RunFailed.status):
                reason = next((line for line in process.stderr.splitlines() if any(map(str.isalpha, line))), "")
                raise RunFailed(f"`mdflux {options}` ({network}) ended with status {process.returncode}: {reason}")
            yield summary

    def _launcher(self, network: Network) -> list[str]:
        if network == ONE_RANK:
            return []
        shim = ["-x", f"LD_PRELOAD={self.shim}", "-x", f"MDFLUX_SHIM_LATENCY_US={network.added_us}"]
        return ["mpirun", "-n", "2", "--oversubscribe", *(shim if network.added_us else [])]

    @staticmethod
    def _start(command: list[str], btl: str = "self") -> "subprocess.CompletedProcess[str]":
        # Only the ob1 layer heeds the choice of transport. An isolated single rank starts without a daemon.
        environment = {**os.environ, "OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": btl,
                       "OMPI_MCA_btl_tcp_if_include": "lo", "OMPI_MCA_ess_singleton_isolated": "1",
                       "PETSC_OPTIONS": ""}
        if os.geteuid() == 0:
            environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
        try:
            return subprocess.run(command, env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                                  text=True, errors="replace")
        except OSError as error:
            raise BadInput(f"cannot start '{command[0]}': {error.strerror}") from error
