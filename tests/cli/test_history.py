"""Probes and integrals over time."""
import math
import os
import resource
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, refusal, solve
from numpy.testing import assert_allclose, assert_array_equal
from test_file_faults import calls_in, log, shim  # noqa: F401

RUN = "-problem sod -da_grid_x 40 -probe_a 0.5 -let_k 0.5*rho*u^2 -history_integrals rho,k -history h.csv"


def history(path="h.csv"):
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)


def probes(places):
    return " ".join(f"-probe_p{k} {','.join(map(str, place))}" for k, place in enumerate(places))


@pytest.mark.parametrize("space, error", [("weno -da_grid_x 200", 3e-5), ("dg -da_grid_x 20", 1e-5)])
def test_probes_and_integrals_follow_a_travelling_wave(space, error):
    summary = solve(f"-problem density_wave -space {space} -history h.csv -history_steps 7 -probe_end 1"
                    " -probe_A 0.123 -let_m 'rho*sin(pi*(x - 2*t))' -history_integrals E,p,m -ts_max_time 0.7")
    rows = history()
    assert rows.dtype.names == ("time", "step", "A_rho", "A_u", "A_p", "end_rho", "end_u", "end_p", "E", "p", "m")
    assert_array_equal(rows["step"], [*range(0, summary["steps"], 7), summary["steps"]])
    for name, x in (("A", 0.123), ("end", 1)):
        assert_allclose(rows[f"{name}_rho"], 1 + 0.2 * np.sin(np.pi * (x - rows["time"])), rtol=0, atol=error)
    assert_allclose([rows["A_u"], rows["A_p"], rows["E"] / 6, rows["p"] / 2], 1, rtol=1e-8)
    assert_allclose(rows["m"], 0.2 * np.cos(np.pi * rows["time"]), rtol=0, atol=1e-7)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("space, power", [("weno", 1), ("dg -dg_order 3 -dg_limiter none", 2)])
def test_polynomials_are_probed_and_integrated_exactly(dimensions, space, power):
    places = np.random.default_rng(dimensions).uniform(0.1, 0.9, (5, dimensions))
    formula = "*".join(f"({k + 1} + {axis})^{power}" for k, axis in enumerate("xyz"[:dimensions]))
    solve(f"-equation advection -domain {','.join(['0,1'] * dimensions)} -boundary outflow -da_grid_x 9"
          f" -space {space} -initial_q '{formula}' -ts_max_steps 0 -history h.csv {probes(places)} -let_s q^{power}"
          " -history_integrals q,s")
    row = history()[0]
    start = np.arange(1.0, dimensions + 1)
    assert_allclose([row[f"p{k}_q"] for k in range(5)], np.prod((start + places) ** power, axis=1), rtol=1e-13)
    for name, degree in (("q", power + 1), ("s", power ** 2 + 1)):
        assert row[name] == pytest.approx(np.prod(((start + 1) ** degree - start ** degree) / degree), rel=1e-13)


def test_a_probe_beyond_the_last_centre_sees_what_the_boundary_holds():
    solve("-equation shallow_water -domain 0,1,0,1 -da_grid_x 10 -boundary wall -boundary_top outflow"
          " -initial_h 1+x+y -initial_u 2 -initial_v 3 -ts_max_steps 0 -history h.csv"
          " -history_integrals none -probe_a 0.025,1")
    assert history()[0].tolist() == pytest.approx((0, 0, 2, 1, 3))


def test_an_integral_is_the_exact_sum_of_the_cells():
    solve("-problem sod -da_grid_x 1024 -ts_max_steps 30 -history h.csv -output a.h5")
    with h5py.File("a.h5") as file:
        for name, values in file["fields"].items():
            assert history()[name][-1] == math.fsum(values[-1]) / 1024


@pytest.mark.parametrize("options, dimensions, cut", [
    ("-problem vortex -da_grid_x 22", 2, "-da_processors_x 2"),
    ("-problem vortex -da_grid_x 10 -space dg", 2, "-da_processors_x 2"),
    ("-problem taylor_green -domain -10,10,-10,10,-10,10 -da_grid_x 10", 3,
     "-da_processors_x 2 -da_processors_z 2"),
])
def test_every_cut_gives_the_same_file(options, dimensions, cut):
    places = [[value] * dimensions for value in (0, 0.1, -10, 9.99)] + [[3.3, -0.2, 10][:dimensions]]
    options += f" -ts_max_steps 3 {probes(places)} -let_k 'exp(u)*x*y' -history_integrals rho,rho_u,p,k"
    solve(f"{options} -history one.csv")
    solve(f"{options} -history four.csv {cut}", 4)
    assert Path("one.csv").read_text() == Path("four.csv").read_text()


@pytest.mark.parametrize("options, words", [
    ("-probe_b 1.001", "outside the domain, where x runs from 0 to 1"),
    ("-probe_b 0,5", "is written x,"),
    ("-probe_b,c 0.5", "a probe's name"),
    ("-probe_rho 0.5 -history_integrals rho_u", "two columns named rho_u"),
    ("-history_integrals rho,v", '"v" is neither'),
    ("-history_integrals k,k", "k twice"),
    ("-history_steps 0", "whole number"),
    ("-summary ./h.csv", "would overwrite"),
])
def test_bad_input_leaves_an_older_history_alone(options, words):
    Path("h.csv").write_text("older")
    assert words in refusal(f"{RUN} {options}")
    assert Path("h.csv").read_text() == "older"


def test_a_formula_that_fails_on_one_rank_ends_all_and_is_not_written():
    message = refusal(f"{RUN} -let_k 'sqrt(1 - x - t)'", ranks=2)
    assert "k is not finite at x = 0.9875" in message
    assert len(history()) > 1 and history()["time"][-1] <= 0.0125 and np.isfinite(history()["k"]).all()


def test_a_table_that_ends_on_one_rank_ends_all():
    Path("f.txt").write_text("0 1\n1 1\n")
    assert "f.txt" in refusal(f"{RUN} -table_f f.txt -let_k 'f(x + t)'", ranks=2)
    assert len(history()) > 1 and (history()["k"] == 1).all()


def test_a_restart_loses_and_doubles_no_row():
    solve(f"{RUN} -history whole.csv")
    whole = Path("whole.csv").read_text()
    solve(f"{RUN} -ts_max_steps 3 -checkpoint c.h5")
    shutil.copy("c.h5", "older.h5")
    solve("-restart c.h5", 2)
    assert Path("h.csv").read_text() == whole
    solve("-restart older.h5 -history copy.csv")
    assert Path("copy.csv").read_text() == whole
    warning = attempt("-restart older.h5 -ts_max_steps 5").stderr
    assert f'"h.csv" has {len(whole.splitlines()) - 5} later rows' in warning
    assert Path("h.csv").read_text().splitlines() == whole.splitlines()[:7]


def test_the_end_has_a_row_that_a_restart_drops():
    run = f"{RUN} -history_steps 100"
    steps = solve(f"{run} -history whole.csv")["steps"]
    assert history("whole.csv")[["time", "step"]].tolist() == [(0, 0), (0.2, steps)]
    solve(f"{run} -ts_max_steps 3 -checkpoint c.h5", 2)
    assert_array_equal(history()["step"], [0, 3])
    for _ in range(2):
        assert attempt("-restart c.h5").stderr == ""
        assert Path("h.csv").read_text() == Path("whole.csv").read_text()


def test_every_page_of_the_file_ends_with_a_whole_row():
    """Linux shows a reader each page of a write as soon as it has that one."""
    run = f"{RUN} -cfl 0.05 -probe_b 0.6 -probe_c 0.7"
    solve(f"{run} -history whole.csv")
    whole = Path("whole.csv").read_bytes()
    assert len(whole) > 8 * 4096 and set(whole[4095::4096]) == set(b"\n")
    assert whole.count(b" ") < 0.1 * len(whole) and np.isfinite(history("whole.csv")["k"]).all()
    solve(f"{run} -ts_max_steps 77 -checkpoint c.h5")
    solve("-restart c.h5")
    assert Path("h.csv").read_bytes() == whole


def test_the_history_may_go_to_standard_output():
    solve(RUN)
    rows = [line.rstrip() for line in Path("h.csv").read_text().splitlines()]
    streams = f"{RUN} -history /dev/stdout -summary /dev/stdout"
    assert attempt(streams, 2).stdout.splitlines()[1:len(rows) + 1] == rows
    attempt(f"{streams} -ts_max_steps 3 -checkpoint c.h5", wrapper=["sh", "-c", '"$0" "$@" >log'])
    assert Path("log").read_text().splitlines()[1:6] == rows[:5]
    restart = attempt("-restart c.h5")
    assert restart.stderr == "" and restart.stdout.splitlines()[1:4] == [rows[0], *rows[4:6]]
    assert "not a regular file" in refusal(f"{RUN} -output /dev/stdout", 4)


@pytest.mark.parametrize("legs", [
    ["-history /dev/stdout"],
    ["-history /dev/stdout", "-history other.csv"],
    ["-history other.csv -probe_b 0.6"],
])
def test_a_restart_does_not_replace_the_history_of_an_earlier_leg(legs):
    solve(f"{RUN} -ts_max_steps 3 -checkpoint c.h5")
    before = Path("h.csv").read_text()
    for count, leg in enumerate(legs):
        solve(f"-restart c.h5 {leg} -ts_max_steps {5 + count}")
    assert "has earlier rows" in refusal("-restart c.h5 -history h.csv", 4, ranks=2)
    assert Path("h.csv").read_text() == before


def test_a_file_that_follows_a_stream_starts_with_the_names():
    solve(f"{RUN} -history /dev/stdout -ts_max_steps 3 -checkpoint c.h5")
    for _ in range(2):
        result = attempt("-restart c.h5 -history h.csv -checkpoint d.h5 -ts_max_steps 5")
        assert result.returncode == 0 and "earlier rows are not in" in result.stderr
        assert_array_equal(history()["step"], [3, 4, 5])


def test_a_restart_mixes_no_other_columns_or_rows():
    solve(f"{RUN} -history_steps 2 -ts_max_steps 3 -checkpoint c.h5")
    before = Path("h.csv").read_text()
    for change in ("-probe_a 0.6", "-probe_b 0.6", "-let_k u", "-history_integrals rho"):
        assert f"{change.split()[0]} differs" in refusal(f"-restart c.h5 {change}")
    result = attempt("-restart c.h5 -probe_a 0.6 -history new.csv -checkpoint d.h5 -ts_max_steps 6")
    assert "starts at the checkpoint" in result.stderr
    assert_array_equal(history("new.csv")["step"], [3, 4, 6])
    assert Path("h.csv").read_text() == before

    Path("h.csv").write_text(before.replace("0,0,", "1,0,", 1))
    assert "does not hold this run's rows" in refusal("-restart c.h5", 4)
    os.remove("h.csv")
    assert "earlier rows are not in" in attempt("-restart c.h5").stderr
    assert history()["step"][0] == 3


@pytest.mark.parametrize("fault, row", [("once", 5), ("once", -1), ("lost", 5), ("kill", 6)])
def test_a_failed_write_or_a_kill_loses_no_row(log, fault, row):  # noqa: F811
    options = f"{RUN} -checkpoint c.h5 -checkpoint_steps 4"
    ranks, faulty = (1, None) if fault == "kill" else (2, 0)
    attempt(options, ranks, wrapper=shim(faulty, log=log))
    writes = [k for k, (call, _, path) in enumerate(calls_in(log)) if (call, path) == ("pwrite", "h.csv")]
    whole = Path("h.csv").read_text()
    os.remove("c.h5")
    result = attempt(options, ranks, wrapper=shim(faulty, fault=fault, at=writes[row]))
    if fault == "kill":
        assert result.returncode == -9
    else:
        assert result.stdout.count("status 4") == 2 and result.stderr.count("cannot write the history") == 1
    solve("-restart c.h5")
    assert Path("h.csv").read_text() == whole


def test_a_full_disk_leaves_whole_rows_and_the_checkpoint_keeps_the_others(monkeypatch):
    monkeypatch.setenv("PMIX_MCA_gds", "hash")  # Otherwise MPI starts by making a file above the limit.
    options = f"-problem sod -da_grid_x 10 -cfl 0.01 -ts_max_time 1 {probes([[k / 40] for k in range(40)])}"
    options += " -ts_max_steps 1500 -history h.csv"
    solve(options)
    expected = Path("h.csv").read_text()
    limit = len(expected) * 3 // 4

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    assert "cannot write the history" in refusal(f"{options} -checkpoint c.h5", 4, preexec_fn=limit_files)
    assert Path("h.csv").read_text() == expected[:expected.rindex("\n", 0, limit) + 1]
    solve("-restart c.h5")
    assert Path("h.csv").read_text() == expected


@pytest.mark.parametrize("source", ["PETSC_OPTIONS", ".petscrc", "a.opts"])
def test_petsc_does_not_take_the_history_for_its_own(source, monkeypatch):
    if source == "PETSC_OPTIONS":
        monkeypatch.setenv(source, "-history h.csv")
    else:
        Path(source).write_text("-History h.csv\n")
    options = "-problem sod -ts_max_steps 2" + " -options_file a.opts" * (source == "a.opts")
    assert attempt(options).stderr == ""
    assert_array_equal(history()["step"], [0, 1, 2])
    refusal(f"{options} -cfl -1")
    assert_array_equal(history()["step"], [0, 1, 2])
