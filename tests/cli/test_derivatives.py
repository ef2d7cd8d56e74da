"""Derivatives, the sensor and the gas's names in formulas, and the extrema of the history."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import SCHEMES, datasets, refusal, solve

# No wall mirrors this flow, and its sides are not where its formulas repeat.
FLOW = (
    "-equation euler -domain 0,2,0,2 -initial_rho 2+sin(x+y) -initial_u sin(2*x+1)*cos(y+1) "
    "-initial_v exp(x/2)*sin(y+2) -initial_p 3 -ts_max_time 0 "
)
PI = "3.141592653589793"


def last_frame(options, ranks=1):
    solve(options + " -output a.h5", ranks)
    with h5py.File("a.h5") as file:
        groups = [file[group] for group in ("fields", "primitive", "derived") if group in file]
        found = {name: values[-1] for group in groups for name, values in group.items()}
        axes = [axis for axis in "zyx" if axis in file]
        return found | dict(zip(axes, np.meshgrid(*(file[axis][:] for axis in axes), indexing="ij")))


def history(path="h.csv"):
    return np.genfromtxt(path, delimiter=",", names=True, ndmin=1)


@pytest.mark.parametrize(
    "sides", ["wall", "outflow", "fixed", "given -boundary_p 3", "wall -boundary_left y<1?wall:outflow"]
)
@pytest.mark.parametrize("scheme", ["-space weno", "-space dg -dg_limiter none -dg_order 6"])
def test_derivatives_are_of_high_order_up_to_the_sides(sides, scheme):
    def errors(cells):
        lets = "-let_a ddy(rho*x^2) -output_variables vorticity,div_u,a"
        f = last_frame(f"{FLOW} {scheme} -boundary {sides} -da_grid_x {cells} {lets}")
        x, y = f["x"], f["y"]
        exact = {
            "vorticity": np.exp(x / 2) / 2 * np.sin(y + 2) + np.sin(2 * x + 1) * np.sin(y + 1),
            "div_u": 2 * np.cos(2 * x + 1) * np.cos(y + 1) + np.exp(x / 2) * np.cos(y + 2),
            "a": np.cos(x + y) * x**2,
        }
        return np.array([abs(f[name] - values).max() for name, values in exact.items()])

    coarse, fine = errors(16), errors(32)
    assert (fine < 2e-5).all() and (np.log2(coarse / fine) > 4).all()


def test_periodic_derivatives_are_of_sixth_order_and_may_be_nested():
    def errors(cells):
        lets = "-let_a ddz(ddy(u)) -let_b ddx(x^2*rho) -output_variables vorticity,a,b"
        f = last_frame(f"-problem taylor_green -ts_max_time 0 -da_grid_x {cells} {lets}")
        x, y, z = f["x"], f["y"], f["z"]
        assert abs(f["b"] - 2 * x).max() < 1e-11  # It does not repeat, though the flow does.
        curl = [np.cos(x) * np.sin(y) * np.sin(z), np.sin(x) * np.cos(y) * np.sin(z)]
        curl.append(2 * np.sin(x) * np.sin(y) * np.cos(z))
        nested = np.sin(x) * np.sin(y) * np.sin(z)
        return np.array([abs(f["vorticity"] - np.linalg.norm(curl, axis=0)).max(), abs(f["a"] - nested).max()])

    assert (np.log2(errors(12) / errors(24)) > 5.7).all()


def test_an_octant_has_the_vorticity_of_the_whole_though_the_grid_does_not_resolve_it():
    flow = "-problem taylor_green -preset turbulence -cfl 2 -ts_max_time 6 -output_variables vorticity"
    whole = last_frame(f"{flow} -da_grid_x 20")["vorticity"]
    octant = last_frame(f"{flow} -da_grid_x 10 -domain 0,{PI},0,{PI},0,{PI} -boundary wall")["vorticity"]
    assert whole.max() > 3 and abs(octant - whole[:10, :10, :10]).max() < 1e-8


@pytest.mark.parametrize("scheme", ["-preset turbulence", "-space dg -dg_order 2"])
def test_the_ranks_change_no_bit(scheme):
    names = "vorticity,a,T" + (",sensor" if "preset" in scheme else "")
    options = (
        f"{FLOW} {scheme} -ts_max_time 0.05 -initial_p 3+(x<y) -da_grid_x 26 -boundary_bottom wall -boundary_top "
        f"outflow -let_a ddx(x*ddy(p)) -output_variables {names} -output_means {names} -history_integrals {names} "
        f"-history_max {names} -history_min {names}"
    )
    solve(f"{options} -output 1.h5 -history 1.csv")
    for ranks, cut in ((3, "-da_processors_x 3"), (4, "-da_processors_x 2")):
        solve(f"{options} -output n.h5 -history n.csv {cut}", ranks)
        assert datasets("n.h5") == datasets("1.h5")
        assert Path("n.csv").read_text() == Path("1.csv").read_text()


@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_history_has_the_extrema_and_integrals_of_the_output(scheme):
    lists = "-history_max vorticity,rho -history_min p -history_integrals vorticity -history_budget"
    f = last_frame(f"{FLOW} {scheme} -ts_max_time 0.1 -boundary wall -da_grid_x 12 -history h.csv {lists} "
                   "-output_variables vorticity,rho,p")
    row = history()[-1]
    assert row.dtype.names[:7] == ("time", "step", "vorticity", "max_vorticity", "max_rho", "min_p", "source_rho")
    assert (row["max_vorticity"], row["max_rho"]) == (f["vorticity"].max(), f["rho"].max())
    assert row["min_p"] == f["p"].min()
    assert row["vorticity"] == pytest.approx(4 * f["vorticity"].mean(), rel=1e-13)


def test_the_sensor_shows_the_shock_and_the_contact_and_changes_nothing():
    tube = "-problem sod -boundary wall -preset turbulence"
    plain = last_frame(tube)
    f = last_frame(f"{tube} -output_variables rho,sensor -history h.csv -history_integrals sensor")
    assert (f["rho"] == plain["rho"]).all()
    nearest = [np.argmin(abs(f["x"] - x)) for x in (0.05, 0.37, 0.85, 0.98)]
    assert list(f["sensor"][nearest]) == [0, 0, 2, 0]
    f = last_frame(f"{tube} -boundary outflow -riemann_left 2,1,1 -riemann_right 1,1,1 -output_variables sensor")
    assert [f["sensor"][np.argmin(abs(f["x"] - x))] for x in (0, 0.3, 0.7)] == [2, 0, 1]


@pytest.mark.parametrize("method", ["-ts_mdrk_type ssprk3", "-ts_type rk -positivity false", "-halo step"])
def test_reading_the_sensor_does_not_disturb_a_driven_run(method):
    flow = f"-problem rayleigh_taylor -da_grid_x 12 -ts_max_steps 20 -weno_weights central {method}"
    plain = last_frame(flow)
    assert (last_frame(f"{flow} -history h.csv -history_max sensor")["rho"] == plain["rho"]).all()


def test_a_gas_knows_gamma_and_its_temperature():
    gas = "-equation euler -euler_gamma 5/3 -euler_gas_constant 287"
    gas += " -initial_rho 2 -initial_u 0 -initial_p 574*gamma"
    assert last_frame(f"{gas} -ts_max_time 0 -output_variables T")["T"] == pytest.approx(5 / 3)
    cooled = last_frame(f"{gas} -source_E -rho*287*T/(gamma-1) -ts_max_time 0.1 -output_variables T")
    assert cooled["T"] == pytest.approx(5 / 3 * np.exp(-0.1))


def test_a_users_names_come_first():
    Path("t.csv").write_text("0,7\n9,7\n")
    lets = "-let_T 1 -let_gamma 2 -let_sensor 3 -let_div_u T+gamma+sensor+ddx(x) -table_ddx t.csv"
    f = last_frame(f"{FLOW} -boundary outflow -initial_v x {lets} -initial_u 0 -output_variables div_u,vorticity")
    assert f["div_u"] == pytest.approx(13) and f["vorticity"] == pytest.approx(1)


@pytest.mark.parametrize(
    "options, words",
    [
        ("-initial_p 2+ddx(x)", '"ddx", but that needs the cells around'),
        ("-let_a 2*div_u -source_E a", '"div_u", and so "ddx" through -let_a'),
        ("-boundary given -boundary_p 1+sensor", "only in the output and the history"),
        ("-initial_u T", '"T", and so "p", but that has no value here'),
        ("-let_a ddy(u) -output_variables a", "the domain has no y axis"),
        ("-history_max vorticity", "the domain has no y axis"),
        ("-let_a ddx(u,p) -output_variables a", "ddx takes 1 argument"),
        ("-output_variables sensor", "lacks the central flux"),
        ("-space dg -da_grid_x 4 -history_min div_u", "needs at least 5 cells"),
        ("-let_a ddx(log(x-0.7)) -history_max a", "a is not finite at x ="),
    ],
)
def test_a_derivative_that_cannot_be_taken_is_refused(options, words):
    assert words in refusal(f"-problem sod -output a.h5 -history h.csv {options}")


def test_a_failure_on_one_rank_ends_all():
    Path("t.csv").write_text("0,1\n0.6,2\n")
    options = "-problem sod -table_f t.csv -let_a ddx(f(x)) -history h.csv -history_max a,div_u"
    assert "-table_f" in refusal(options, ranks=2)
    narrow = "-problem sod -space dg -da_grid_x 9 -output_means div_u -output a.h5"
    assert "use fewer ranks" in refusal(narrow, ranks=2)
