"""Formulas in place of numbers, erf, and random(k)."""
import math
from pathlib import Path

import numpy as np
import pytest
from conftest import SCHEMES, datasets, refusal, solve
from numpy.testing import assert_allclose

from mdflux import Result

STILL = "-equation advection -ts_max_time 0 -output a.h5"


def initial(options, ranks=1):
    solve(f"{STILL} {options}", ranks)
    return Result("a.h5").field("q", 0).values


def test_a_formula_gives_the_bits_of_its_number():
    numbers = {
        "domain": ("-pi,2*pi", f"{-math.pi},{2 * math.pi}"), "da_grid_x": ("1.1*100", 110), "cfl": ("1/2^2", 0.25),
        "euler_gamma": ("1+2/dof", 1.5), "riemann_left": ("'max(1,2),0,sqrt(4)'", "2,0,2"),
        "riemann_x": ("-c -let_c pi/4", -math.pi / 4), "ts_max_time": ("pi/8", math.pi / 8),
        "output_times": ("1/8,pi/16", f"0.125,{math.pi / 16}"), "probe_a": ("-pi/3", -math.pi / 3),
    }
    runs = [
        solve(f"-problem sod -output {name}.h5 -history {name}.csv {more} "
              + " ".join(f"-{option} {values[k]}" for option, values in numbers.items()))
        for k, (name, more) in enumerate([("formulas", "-let_dof 4"), ("numbers", "")])
    ]
    assert datasets("formulas.h5") == datasets("numbers.h5")
    assert Path("formulas.csv").read_text() == Path("numbers.csv").read_text()
    assert all(runs[0]["options"][name] == runs[1]["options"][name] for name in numbers)


def test_a_tableau_takes_formulas():
    heun = solve("-method_info -ts_mdrk_type custom -ts_mdrk_a1 '0,0,sqrt(1),0' -ts_mdrk_b1 '1-1/2,2^-1'")
    assert heun["order"] == 2


@pytest.mark.parametrize("option, words", [
    ("-cfl x", "constant formula"), ("-cfl 'max(1,2)*foo'", 'uses "foo"'),
    ("-cfl 1/0", "finite"), ("-cfl 'random(1)'", "constant formula"),
    ("-domain 0,2*pie", 'entry 2, "2*pie"'), ("-da_grid_x pi", "whole"), ("-cfl a -let_a a", "-cfl"),
    ("-ts_max_time a -let_a t", "constant formula"),
])
def test_a_formula_that_is_no_such_number_is_refused(option, words):
    assert words in refusal(f"-problem sod {option}")


@pytest.mark.parametrize("method", ["tdrk4", "rk4"])
def test_erf_in_a_source_keeps_the_order(method):
    exact = "t*erf(t) + (exp(-t^2) - 1)/sqrt(pi)"
    errors = [
        solve(f"-equation advection -initial_q 0 -source_q 'erf(t)' -exact_q '{exact}' -ts_max_time 1 -da_grid_x 8"
              f" -ts_mdrk_type {method} -ts_dt {dt}")["errors"]["q"]["linf"]
        for dt in (0.05, 0.025)
    ]
    assert math.log2(errors[0] / errors[1]) == pytest.approx(4, abs=0.2)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_noise_is_uniform_independent_and_the_same_on_any_ranks(scheme):
    box = f"{scheme} -domain -1,2,0,1,5,6 -da_grid_x 24 -da_grid_y 20 -da_grid_z 16 -dg_order 2"
    noise = initial(f"{box} -initial_q 'random(1)'")
    assert np.array_equal(noise, initial(f"{box} -initial_q 'random(1)'", 3))
    assert 0 <= noise.min() and noise.max() < 1 and len(np.unique(noise)) == noise.size
    # Both bounds are over four standard deviations.
    assert_allclose(np.histogram(noise, 8, (0, 1))[0] / noise.size, 1 / 8, atol=0.016)
    others = [np.roll(noise, 1, axis) for axis in range(3)] + [initial(f"{box} -initial_q 'random(2)'")]
    assert all(abs(np.corrcoef(noise.ravel(), other.ravel())[0, 1]) < 0.05 for other in others)


def test_noise_depends_only_on_the_cell_and_the_seed():
    noise = initial("-initial_q 'random(7)'")
    assert np.array_equal(noise, initial("-domain -5,1e3 -let_n 'random(3 + 4)' -initial_q n"))
    assert_allclose(initial("-initial_q 'random(7)' -space dg"), noise, atol=1e-14)


@pytest.mark.parametrize("option, words", [
    ("-source_q 'random(1)'", "only in the initial data"),
    ("-boundary given -boundary_q 'random(1)'", "only in the initial data"),
    ("-initial_q 'random()'", "random"),
    ("-initial_q 'random(1)' -convergence 10,20", "cannot converge"),
])
def test_noise_is_refused_where_it_has_no_meaning(option, words):
    assert words in refusal(f"-problem advection_sine {option}")


@pytest.mark.parametrize("name", ["erf", "random"])
def test_a_users_let_or_table_keeps_its_name(name):
    Path("t.csv").write_text("a,b\n0,5\n2,7\n")
    assert_allclose(initial(f"-let_{name} 3 -initial_q {name}"), 3)
    assert_allclose(initial(f"-table_{name} t.csv -initial_q '{name}(1)'"), 6)
