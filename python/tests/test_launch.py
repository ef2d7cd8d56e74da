"""mdflux.run."""

import gc
import json
from pathlib import Path

import numpy as np
import pytest

import mdflux


@pytest.fixture(autouse=True)
def in_a_scratch_folder(solver, tmp_path, monkeypatch):
    monkeypatch.setenv("MDFLUX", solver)
    monkeypatch.chdir(tmp_path)


def test_options_may_be_text_words_a_dictionary_or_keywords():
    summary, result = mdflux.run(
        "-equation advection -initial_q 'sin( pi*x )'", ["-da_grid_x", np.int64(40)], {"-domain": (-1, 1)},
        ts_max_time=0.5, output_times=np.array([0.1, 0.2]), positivity=False, cfl=None)
    assert (summary["status"], summary["cells"], summary["options"]["positivity"]) == ("finished", 40, "false")
    assert list(result.times) == [0, 0.1, 0.2, 0.5]
    x, q = result.profile("q")
    np.testing.assert_allclose(q, np.sin(np.pi * (x - 0.5)), atol=1e-4)


def test_several_ranks_give_the_same_result_and_leave_no_files_behind():
    runs = [mdflux.run(problem="quadrants", da_grid_x=20, ranks=ranks) for ranks in (1, 2)]
    assert [run.summary["ranks"] for run in runs] == [1, 2]
    assert np.array_equal(*(run.result.field("rho").values for run in runs))
    paths = [run.result.path for run in runs]
    del runs
    gc.collect()
    assert not any(path.exists() for path in paths) and not list(Path().iterdir())


def test_files_that_are_named_are_kept():
    summary = mdflux.run("-problem sod -summary s.json", output=Path("a.h5")).summary
    gc.collect()
    assert json.loads(Path("s.json").read_text()) == summary and mdflux.Result("a.h5").problem == "sod"


def test_a_restart_goes_on_from_a_run_whose_result_is_gone():
    mdflux.run(problem="sod", ts_max_time=0.1, checkpoint="c.h5")
    gc.collect()
    assert list(mdflux.run(restart="c.h5", ts_max_time=0.2).result.times) == [0, 0.1, 0.2]
    assert len(mdflux.run(restart="c.h5", ts_max_time=0.15, da_grid_x=77).result.centres("x")) == 77


@pytest.mark.parametrize("more", [{}, {"da_grid_x": 50}, {"checkpoint": "d.h5"}])
def test_each_branch_of_a_sweep_starts_at_the_checkpoint_and_keeps_its_result(more):
    mdflux.run("-equation advection -initial_q 0 -ts_max_time 1 -checkpoint c.h5 -output a.h5")
    runs = [mdflux.run(restart="c.h5", source_q=rate, ts_max_time=2, **more) for rate in (1, 2, 3)]
    assert [run.result.profile("q").values.mean() for run in runs] == pytest.approx([1, 2, 3])
    assert list(mdflux.Result("a.h5").times) == [0, 1]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("options, kind, words", [
    ("-problem sod -cfl -1", mdflux.BadInput, '^-cfl "-1"'),
    ("-problem sod -ts_dt 0.05 -positivity false", mdflux.RunFailed, "at t = 0.*Give output="),
    ("-restart none.h5", mdflux.FileError, "none.h5"),
])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_failure_raises_the_solvers_message(options, kind, words, ranks):
    with pytest.raises(kind, match=words):
        mdflux.run(options, ranks=ranks)
    assert not list(Path().iterdir())


@pytest.mark.parametrize("choice, words", [
    ({"ranks": 0}, "ranks"), ({"ranks": 1.5}, "ranks"), ({"solver": "no_such"}, "no_such"),
    ({"launcher": "no_such"}, "no_such")])
def test_what_cannot_start_is_refused(choice, words):
    with pytest.raises(mdflux.BadInput, match=words):
        mdflux.run("-problem sod", **choice)


def test_a_warning_of_the_solver_is_one_of_python():
    with pytest.warns(UserWarning, match="no effect without -euler_viscosity"):
        mdflux.run(problem="sod", euler_prandtl=1)
