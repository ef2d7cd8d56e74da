"""Small versions of the measurements, with the real solver. They check counts and errors, never times."""

import math
from pathlib import Path

import pytest

from mdflux.errors import BadInput, RunFailed
from mdflux.scaling import ORDERS, accuracy, calibration, count_check, growth, overlap, safe_step, search, viscous
from mdflux.scaling.counts import Partition
from mdflux.scaling.flows import wave
from mdflux.scaling.machine import TCP, Machine
from mdflux.scaling.model import Model
from mdflux.scaling.scheme import Scheme
from mdflux.solver import run

SCHEME = Scheme(1, "WENO", "tdrk4")


@pytest.fixture(scope="module")
def machine() -> Machine:
    return Machine.find()


def test_every_built_in_method_is_compared(machine: Machine) -> None:
    [line] = [line for line in run([str(machine.solver), "-help"]).splitlines() if "-ts_mdrk_type " in line]
    assert set(line.split()[1].split("|")) == {*ORDERS, "custom"}


def test_the_model_counts_what_the_solver_does(machine: Machine) -> None:
    cases = [(Scheme(3, "WENO", "tdrk4"), Partition((10, 5, 16), (2, 1, 3))),
             (Scheme(2, "WENO local", "tdrk3", "step"), Partition((17, 16), (2, 2), periodic=False)),
             (Scheme(1, "DG", "ssprk104"), Partition((9,), (2,))),
             (Scheme(2, "WENO viscous", "ssprk3"), Partition((14, 13), (2, 3))),
             (Scheme(3, "central viscous", "tdrk4c"), Partition((8, 17, 16), (1, 2, 2)))]
    rows = count_check.report(machine, cases).replace(" ", "")
    assert "|2×1×3|yes|2|10|" in rows and "|2×2|no|1|3|" in rows


def test_the_stencil_is_the_solver_s(machine: Machine) -> None:
    # WENO5 reads 3 cells beyond a face, and each time derivative 2 more. Global splitting reduces in every stage.
    by_stage, by_step = (machine.stencil(Scheme(3, "WENO", "tdrk3", halo)) for halo in ("stage", "step"))
    assert by_stage[:5] == ((5, 3), 5, 2, 2, 2) and by_step[:5] == ((5, 3), 8, 3, 1, 1)
    assert len(by_stage.largest_tile) == 2 and min(by_stage.largest_tile) > 1
    # A viscous flux reads beside the row across its face, so the halo has edges.
    assert [machine.stencil(Scheme(3, space, "rk4")).axes_at_once for space in ("WENO", "WENO viscous")] == [1, 2]


def test_a_count_that_differs_is_an_error(machine: Machine, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(Scheme, "bytes_per_cell", 16)
    with pytest.raises(RunFailed, match=r"\(2, 2, 320, 2\).*\(2.0, 2.0, 480.0, 2.0\)"):
        count_check.checked_counts(machine, SCHEME, Partition((20,), (2,)))


@pytest.mark.parametrize("box", [(32768,), (128, 256)])
def test_a_rank_reads_and_writes_no_more_on_a_larger_grid(machine: Machine, box: tuple[int, ...]) -> None:
    small, large = (growth.measure(machine, Partition((ranks * box[0], *box[1:]), (ranks, 1)[:len(box)]))
                    for ranks in (2, 4))
    assert small.written > 32768 * 8 * 3 and large.written < 1.1 * small.written
    assert small.read > 32768 * 8 * 3 and large.read < 1.1 * small.read


def test_a_timed_run_has_the_boxes_that_the_model_assumes(machine: Machine) -> None:
    trial = calibration.Trial(Scheme(3, "WENO", "tdrk4"), TCP, 1, (5, 6))
    runs = machine.time_steps(trial.scheme, trial.sides, trial.network, trial.cut_axis)
    assert [one.grid for one in runs] == [one.grid for one in trial.partitions()] == [(5, 10, 5), (6, 12, 6)]


def test_the_model_is_fitted_and_checked(machine: Machine) -> None:
    machine.check_two_ranks()
    fitted, unseen = calibration.measure(machine, 1, [SCHEME])
    assert (len(fitted), len(unseen)) == (12, 4)
    assert "| unseen: 1D, -halo step " in calibration.report(Model.fit(fitted, machine.stencil), fitted, unseen)


def test_overlap_is_compared_at_every_size(machine: Machine) -> None:
    rows = [line.split("|") for line in overlap.report(machine, 1, [SCHEME], [TCP]).splitlines() if "tdrk4" in line]
    assert [(row[2].strip(), int(row[3])) for row in rows] == [("TCP", size) for size in overlap.SIZES]


def test_the_chosen_mesh_meets_the_goal_and_no_more(machine: Machine) -> None:
    goal = search.GOALS[0]
    choices = search.search(machine, [goal], ["tdrk4", "ssprk3"])
    for method, (cfl, cells) in choices[goal].items():
        [coarser, finer] = machine.solve(f"{wave(1)} -ts_mdrk_type {method} -cfl {cfl} "
                                         f"-convergence {math.floor(cells) - 1},{math.ceil(cells) + 1}")
        assert finer.errors["rho"]["relative_l2"] < goal.error < coarser.errors["rho"]["relative_l2"]
    assert list(accuracy.measure(machine, choices, 0)) == [goal.scheme("tdrk4"), goal.scheme("ssprk3")]


def test_a_stable_step_that_spoils_shocks_is_not_safe(machine: Machine) -> None:
    assert machine.cfl_limit(SCHEME) > 1
    assert safe_step.is_safe(machine, SCHEME, 0.4) and not safe_step.is_safe(machine, SCHEME, 1.0)


def test_a_refused_run_is_reported_with_the_solver_s_reason(machine: Machine) -> None:
    with pytest.raises(RunFailed, match="status 2.*nonesuch"):
        machine.solve("-problem nonesuch")


def test_a_missing_shim_is_refused(machine: Machine, tmp_path: Path) -> None:
    with pytest.raises(BadInput, match="mdflux_mpi_shim"):
        Machine(machine.solver, tmp_path / "missing.so").check_two_ranks()


def test_on_viscous_flow_each_method_gets_the_steps_that_the_tolerance_needs(machine: Machine) -> None:
    methods = {name: viscous.METHODS[name] for name in ("rk4", "kgu35")}
    loose, tight, tighter = (viscous.Flow("a test", "-problem vortex -euler_viscosity 0.01 -da_grid_x 64", 1,
                                          tolerance, 400) for tolerance in (1, 16e-7, 1e-7))
    runs = viscous.measure(machine, 1, [loose, tight, tighter], methods)
    steps = {name: [runs[flow][name].attempts for flow in runs] for name in methods}
    assert steps["kgu35"][0] < steps["rk4"][0] < steps["rk4"][1] < steps["rk4"][2]
    [row] = [line for line in viscous.report({tight: runs[tight]}).splitlines() if "`kgu35`" in line]
    exchanges = 5 * steps["kgu35"][1] / (4 * steps["rk4"][1])
    assert float(row.split("|")[5]) == pytest.approx(exchanges, abs=0.05)
    with pytest.raises(RunFailed, match="steps do not reach an error of 1e-16"):
        viscous.measure(machine, 1, [tight._replace(tolerance=1e-16, reference_steps=20)], methods)
