"""Small versions of the measurements, with the real solver. They check counts and errors, never times."""

from pathlib import Path

import pytest

from mdflux.errors import BadInput, RunFailed
from mdflux.scaling import accuracy, calibration, overlap
from mdflux.scaling.machine import TCP, Machine
from mdflux.scaling.model import Model, Scheme, Traffic

SCHEME = Scheme("WENO global", "tdrk4", "step")


@pytest.fixture(scope="module")
def machine() -> Machine:
    return Machine.find()


def test_the_check_uses_only_runs_that_the_fit_has_not_seen(machine: Machine) -> None:
    machine.check_two_ranks()
    fitted, unseen = calibration.measure(machine, 1, [SCHEME])
    model = Model.fit(fitted)
    assert model.traffic == {SCHEME: Traffic(exchanges=1, reductions=1, halo_bytes=2 * 10 * 3 * 8)}
    assert all(one.network != other.network or abs(one.cells_per_rank - other.cells_per_rank) > 10
               for one in fitted for other in unseen)
    assert "| unseen network | TCP + 40 µs" in calibration.report(model, fitted, unseen)


def test_overlap_is_compared_at_every_size(machine: Machine) -> None:
    rows = [line.split("|") for line in overlap.report(machine, 1, [SCHEME], [TCP]).splitlines() if "tdrk4" in line]
    assert [(row[2].strip(), int(row[3])) for row in rows] == [("TCP", size) for size in overlap.SIZES]


def test_the_chosen_mesh_meets_the_goal_and_no_more(machine: Machine) -> None:
    goal = accuracy.Goal(accuracy.GOALS[0].case._replace(meshes="32,64,128"), 1e-6)
    results = accuracy.measure(machine, 0, [goal], ["tdrk4", "ssprk3"])
    for outcome in results[goal]:
        assert outcome.run.errors["rho"]["relative_l2"] == pytest.approx(1e-6, rel=0.1)
    fourth_order, third_order = results[goal]
    assert fourth_order.run.attempts < third_order.run.attempts
    assert f"{third_order.run.attempts / fourth_order.run.attempts:.2f}" in accuracy.report(results)


def test_a_refused_run_is_reported_with_the_solver_s_reason(machine: Machine) -> None:
    with pytest.raises(RunFailed, match="status 2.*nonesuch"):
        machine.solve("-problem nonesuch")


def test_a_missing_shim_is_refused(machine: Machine, tmp_path: Path) -> None:
    with pytest.raises(BadInput, match="mdflux_mpi_shim"):
        Machine(machine.solver, tmp_path / "missing.so").check_two_ranks()
