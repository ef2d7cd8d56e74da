"""Sources and given sides on the command line: tables, restarts and several ranks."""
from pathlib import Path

import pytest
from conftest import SCHEMES, datasets, refusal, solve

INFLOW = "-equation advection -initial_q 0 -boundary outflow -boundary_left given -ts_max_time 1"
FLOOD = (
    "-equation shallow_water -domain 0,1,0,1 -da_grid_x 20 -dg_order 2 -initial_h 0 -initial_u 0 -boundary wall"
    " -boundary_left 'y < 0.4 ? given : wall' -boundary_h '8*max(t - 0.02, 0)' -boundary_u '20*t'"
    " -let_rain 0.5 -source_h 't > 0.1 ? rain*x : 0' -source_hv '-3*h' -ts_max_time 0.15"
)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_driven_run_restarts_on_another_cut_with_the_same_bits(scheme: str) -> None:
    whole = solve(f"{FLOOD} {scheme} -output whole.h5")
    steps = whole["steps"] - 25
    solve(f"{FLOOD} {scheme} -output parts.h5 -checkpoint c.h5 -ts_max_steps {steps} -da_processors_x 2", 2)
    parts = solve("-restart c.h5 -da_processors_y 2", 2)
    assert datasets("parts.h5") == datasets("whole.h5")
    assert parts["rejected_steps"] == whole["rejected_steps"]
    assert max(parts["conservation_drift"].values()) < 1e-13


def test_a_restart_may_not_change_the_sides() -> None:
    solve(f"{FLOOD} -checkpoint c.h5 -ts_max_steps 2")
    for change in ["boundary_left_h 1", "boundary_hu 1", "boundary wall"]:
        assert "a restart cannot change" in refusal(f"-restart c.h5 -{change}"), change


def test_a_table_that_covers_the_domain_keeps_its_edge_values_in_the_ghosts() -> None:
    Path("a.csv").write_text("x,a\n0,2\n1,3\n")
    options = f"{INFLOW} -table_a a.csv -ts_max_time 0.5"
    solve(f"{options} -boundary_q 'a(x)' -source_q 'a(x)' -output table.h5")
    solve(f"{options} -let_e 'a(max(0, min(x, 1)))' -boundary_q e -source_q e -output edges.h5")
    assert datasets("table.h5")["fields/q"] == datasets("edges.h5")["fields/q"]


@pytest.mark.parametrize(
    "options, status, words",
    [
        ("-boundary_q 'a(t)'", 2, "outside the table"),
        ("-boundary_q 'a(t)' -ts_max_steps 1000", 2, "outside the table"),
        ("-boundary_q 0 -source_q 'x > 0.9 ? a(t) : 0'", 2, "outside the table"),
        ("-boundary_q t -source_q 'a(q)'", 2, "outside the table"),
        ("-boundary_q 'sqrt(0.5 - t)'", 2, "(-boundary_q) are not valid at x = -0.0"),
        ("-boundary_q 0 -source_q 'x > 0.9 ? sqrt(0.5 - t) : 0'", 3, "the source of q is not finite at x = 0.905"),
    ],
)
def test_what_one_rank_cannot_evaluate_ends_all_with_one_message(options: str, status: int, words: str) -> None:
    Path("a.csv").write_text("t,a\n-0.1,0\n0.5,1\n")
    assert words in refusal(f"{INFLOW} -table_a a.csv {options}", status, ranks=2)
