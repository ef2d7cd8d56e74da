"""Runs the solver on this machine, under Open MPI, over a chosen transport."""

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Optional

import numpy as np
from numpy.typing import NDArray

from ..errors import BadInput
from ..solver import find_solver, run
from ..summary import Run, Stencil, Summary
from .counts import Partition
from .flows import wave
from .scheme import Scheme

SHIM_NAME = "libmdflux_mpi_shim.so"


class Network(NamedTuple):
    """A transport, and the latency that the shim adds to it."""

    transport: str
    added_us: float = 0

    def __str__(self) -> str:
        return f"{self.transport} + {self.added_us:g} µs" if self.added_us else self.transport


class Solution(NamedTuple):
    values: NDArray[np.float64]  # In each cell, at the end.
    attempts: int  # Steps, with those that were rejected.


ONE_RANK = Network("one rank")
SHARED_MEMORY = Network("shared memory")
TCP = Network("TCP")

_BTL = {ONE_RANK.transport: "self", SHARED_MEMORY.transport: "vader,self", TCP.transport: "tcp,self"}
_TIMED_STEPS = {1: 100, 2: 6}
# In 3D the first step sets up much scratch space, so a small box takes more steps: about this many cell updates.
_TIMED_UPDATES = 200_000
_LONGEST_REACH = 16  # Of any stage that the solver allows.


def cut_for(scheme: Scheme, network: Network, cut_axis: int) -> tuple[int, ...]:
    """The ranks along each axis of a timed run."""
    return tuple(2 if network != ONE_RANK and axis == cut_axis else 1 for axis in range(scheme.dimensions))


class Machine:
    def __init__(self, solver: Path, shim: Path) -> None:
        self.solver = solver
        self.shim = shim
        self._stencils: dict[Scheme, Stencil] = {}

    @staticmethod
    def find() -> "Machine":
        """From MDFLUX or PATH, with the shim in MDFLUX_SHIM or beside the solver."""
        solver = find_solver()
        return Machine(solver, Path(os.environ.get("MDFLUX_SHIM") or solver.with_name(SHIM_NAME)).resolve())

    def check_two_ranks(self) -> None:
        if not self.shim.is_file():
            raise BadInput(f"cannot find the shim '{self.shim}'; build the target mdflux_mpi_shim, "
                           "or name it in MDFLUX_SHIM")
        version = run(["mpirun", "--version"])
        if "Open MPI" not in version and "OpenRTE" not in version:
            raise BadInput("choosing a transport needs the mpirun of Open MPI")

    def solve(self, options: str, network: Network = ONE_RANK, may_fail: bool = False, ranks: int = 2) -> list[Run]:
        """One run for each mesh, on `ranks` ranks if there is a network between them.

        With `may_fail`, a solution that blows up is no error.
        """
        return self._summary(options.split(), network, may_fail, ranks).runs()

    def solve_for_field(self, options: str, name: str) -> Optional[Solution]:
        """None if the solution fails."""
        from ..result import Result  # Here, so that `report` runs without h5py.

        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "result.h5")
            [run] = self._summary([*options.split(), "-output_variables", name, "-output", str(path)],
                                  may_fail=True).runs()
            return Solution(Result(path).field(name).values, run.attempts) if run.status == "finished" else None

    def solve_counting_bytes(self, options: str, ranks: int, folder: Path) -> tuple[Run, int, int]:
        """A run in `folder`, with the most bytes that any rank read, and that any wrote, as Linux counts them."""
        with tempfile.TemporaryDirectory() as counts:
            # A shell's counts include those of the programs that it has waited for.
            wrapper = ["sh", "-c", '"$@" && cat /proc/$$/io >"$0/$$"', counts]
            [run] = self._summary(options.split(), SHARED_MEMORY, ranks=ranks, wrapper=wrapper,
                                  folder=folder).runs()
            each = [dict(line.split(": ") for line in path.read_text().splitlines())
                    for path in Path(counts).iterdir()]
        return run, max(int(one["rchar"]) for one in each), max(int(one["wchar"]) for one in each)

    def cfl_limit(self, scheme: Scheme) -> float:
        """The largest -cfl that is linearly stable if waves are equally fast along every axis."""
        options = f"-method_info -domain {','.join(['0,1'] * scheme.dimensions)} {scheme.options()}"
        return self._summary(options.split()).cfl_limit() / scheme.dimensions

    def stencil(self, scheme: Scheme) -> Stencil:
        """From one step on one rank, on a grid that is wide enough for the halo."""
        if scheme not in self._stencils:
            by_stage = scheme._replace(halo="stage")
            side = _LONGEST_REACH if scheme == by_stage else sum(self.stencil(by_stage).reaches)
            options = f"{wave(scheme.dimensions)} {scheme.options()} -da_grid_x {side} -ts_dt 1e-6 -ts_max_steps 1"
            self._stencils[scheme] = self._summary(options.split()).stencil()
        return self._stencils[scheme]

    def time_steps(self, scheme: Scheme, sizes: Sequence[int], network: Network = ONE_RANK, cut_axis: int = 0,
                   overlap: bool = False) -> list[Run]:
        """Times a smooth flow with a cube of cells on each rank, for each of the increasing lengths of its side.

        With a network, two ranks lie side by side along `cut_axis`.
        """
        cut = cut_for(scheme, network, cut_axis)

        def time(sides: Sequence[int], steps: int) -> list[Run]:
            return self.solve(f"{wave(scheme.dimensions)} {scheme.options()} -halo_overlap {str(overlap).lower()} "
                              f"-ts_dt 1e-6 -ts_max_time {steps}e-6 {Partition(cut, cut).options()} "
                              f"-convergence {','.join(str(cut[0] * side) for side in sides)}", network)

        if scheme.dimensions < 3:  # Starting MPI takes longer than these runs, so one start makes them all.
            return time(sizes, _TIMED_STEPS[scheme.dimensions])
        return [run for size in sizes for run in time([size], min(max(_TIMED_UPDATES // size ** 3, 2), 25))]

    def _summary(self, options: Sequence[str], network: Network = ONE_RANK, may_fail: bool = False,
                 ranks: int = 2, wrapper: Sequence[str] = (), folder: Optional[Path] = None) -> Summary:
        # Only the ob1 layer heeds the choice of transport.
        variables = {"OMPI_MCA_pml": "ob1", "OMPI_MCA_btl": _BTL[network.transport],
                     "OMPI_MCA_btl_tcp_if_include": "lo"}
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "summary.json")
            run([*self._launcher(network, ranks), *wrapper, str(self.solver), *options, "-summary", str(path)],
                folder, variables, may_fail)
            return Summary(path)

    def _launcher(self, network: Network, ranks: int) -> list[str]:
        if network == ONE_RANK:
            return []
        shim = ["-x", f"LD_PRELOAD={self.shim}", "-x", f"MDFLUX_SHIM_LATENCY_US={network.added_us}"]
        return ["mpirun", "-n", str(ranks), "--oversubscribe", *(shim if network.added_us else [])]
