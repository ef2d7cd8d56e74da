"""A restart on a finer or a coarser grid."""
import math
import random
from pathlib import Path

import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve
from numpy.testing import assert_allclose

from mdflux import Result

each_scheme = pytest.mark.parametrize("scheme", [SCHEMES[0], "-space dg -dg_order 3"])
POND = "-equation shallow_water -domain 0,1,0,1 -boundary wall -initial_u 0 -da_grid_x 16 -ts_max_time 0.05"
pytestmark = pytest.mark.usefixtures("without_a_daemon")


def regridded(first, second, ranks=1):
    """The old output, the new one, and the second run's summary."""
    solve(f"{first} -checkpoint c.h5 -output old.h5")
    summary = solve(f"-restart c.h5 {second} -checkpoint d.h5 -output new.h5", ranks)
    assert max(summary["conservation_drift"].values()) < 1e-12
    return Result("old.h5"), Result("new.h5"), summary


def values(result, name, frame=-1):
    return result.field(name, frame).values


@pytest.mark.parametrize("scheme, order", zip(SCHEMES, [4.7, 3.8]))
@pytest.mark.parametrize("factor", [2, 1.5, 0.75])
@pytest.mark.parametrize("sides", ["", "-boundary given -boundary_q wave"])
def test_smooth_data_keep_the_schemes_order(scheme, order, factor, sides):
    wave = f"-equation advection -let_wave 'exp(sin(2*pi*(x - t)))' -initial_q 'exp(sin(2*pi*x))' {scheme} {sides}"
    errors = [
        regridded(f"{wave} -exact_q wave -da_grid_x {cells} -ts_max_time 0.1",
                  f"-da_grid_x {round(factor * cells)} -ts_max_time 0.2")[2]["errors"]["q"]["l2"]
        for cells in (48, 96)
    ]
    assert math.log2(errors[0] / errors[1]) > order


@each_scheme
def test_a_vortex_on_a_finer_grid_is_as_good_as_it_was(scheme):
    before = solve(f"-problem vortex {scheme} -da_grid_x 96 -ts_max_time 0.2 -checkpoint c.h5")
    after = solve("-restart c.h5 -da_grid_x 160 -da_grid_y 192")
    assert after["errors"]["rho"]["l2"] < 1.1 * before["errors"]["rho"]["l2"]
    assert_allclose(list(after["regridded"].values()), 0, atol=1e-12)


def test_turbulence_keeps_its_energy_at_every_scale_that_the_old_grid_resolved():
    old, new, _ = regridded("-problem driven_turbulence -preset turbulence -da_grid_x 20 -ts_max_time 10",
                            "-da_grid_x 32")
    before, after = old.spectrum().energy, new.spectrum().energy
    assert_allclose(after[1:6], before[1:6], rtol=0.05)
    assert after.sum() == pytest.approx(before.sum(), rel=0.01) and after[14:].sum() < 1e-3 * after.sum()


@each_scheme
@pytest.mark.parametrize("problem, cells, time", [
    ("blast_wave", 100, 0.02), ("leblanc", 100, 5e-5), ("double_rarefaction", 100, 0.2), ("sedov_2d", 20, 0.1),
    ("mhd_blast", 16, 0.004)])
@pytest.mark.parametrize("factor", [0.7, 2.1])
def test_a_blast_stays_positive_and_the_budget_has_what_the_grid_adds(scheme, problem, cells, time, factor):
    old, new, summary = regridded(f"-problem {problem} {scheme} -da_grid_x {cells} -ts_max_time {time}",
                                  f"-da_grid_x {round(factor * cells)} -ts_max_time {1.2 * time}")
    assert new.times[0] == time and all(values(new, name, 0).min() > 0 for name in ("rho", "p"))
    volume = math.prod(len(x) * (x[1] - x[0]) for x in map(new.centres, new.axes))
    for name in ("rho", "E"):
        before, after = (volume * values(*which).mean() for which in [(old, name), (new, name, 0)])
        assert summary["regridded"][name] == pytest.approx(after - before, abs=1e-11 * before)
        assert summary["budget"][name]["source"] == pytest.approx(after - before, abs=1e-8 * before)
        assert after == pytest.approx(before, rel=3e-3)


@pytest.mark.parametrize("problem", ["sod", "lax"])
def test_a_shock_gains_no_wiggles(problem):
    old, new, _ = regridded(f"-problem {problem}", "-da_grid_x 700")
    before, after = (np.abs(np.diff(values(result, "rho"))).sum() for result in (old, new))
    assert after == pytest.approx(before, rel=2e-3)


@each_scheme
@pytest.mark.parametrize("seed", range(4))
def test_a_random_lake_with_islands_stays_at_rest(scheme, seed):
    pick = random.Random(seed)
    bed = f"{pick.uniform(0.5, 2)}*sin({pick.uniform(3, 12)}*x)*cos(7*y) + (x > {pick.random()} ? 0.3 : 0)"
    _, new, _ = regridded(f"{POND} {scheme} -bathymetry '{bed}' -initial_h 'max(0, 1 - b)'",
                          f"-da_grid_x {pick.randint(9, 40)} -da_grid_y {pick.randint(9, 40)} -ts_max_time 0.1")
    assert np.abs(values(new, "hu")).max() < 1e-12


@pytest.mark.parametrize("solid", ["", "-solid 'max(abs(x - 0.5), abs(y - 0.5)) - 0.25'"])
def test_a_sheet_on_a_slope_keeps_its_depth_even_beside_a_side_or_a_solid(solid):
    _, new, _ = regridded(f"{POND} -bathymetry x+y/2 -initial_h 1e-3 -ts_max_time 0 {solid}", "-da_grid_x 40")
    assert_allclose(values(new, "h")[~new.solid()], 1e-3)


@each_scheme
def test_a_tracer_whose_source_is_turned_off_keeps_its_accuracy(scheme):
    gas = "-problem density_wave -initial_rho 1 -da_grid_x 64 -tracers a -initial_a 0 -ts_max_time 2"
    _, new, _ = regridded(f"{gas} {scheme} -source_rho_a '1 + sin(pi*(x - t))/2'", "-da_grid_x 128 -source_rho_a 0")
    a = new.field("a")
    assert np.median(np.abs(a.values - 2 - np.sin(np.pi * a.x))) < 1e-4


@each_scheme
def test_a_tracer_keeps_its_bounds_and_a_uniform_one_stays_so(scheme):
    dyes = "-tracers a,b -initial_a 'x < 0.45' -initial_b 0.3"
    _, new, _ = regridded(f"-problem sod {scheme} {dyes} -ts_max_time 0.1", "-da_grid_x 333 -ts_max_time 0.12")
    for frame in (0, -1):
        a = values(new, "a", frame)
        assert -1e-12 < a.min() < 1e-9 and 1 - 1e-9 < a.max() < 1 + 1e-12
        assert_allclose(values(new, "b", frame), 0.3, rtol=1e-12)


@each_scheme
def test_gas_at_rest_around_a_solid_takes_nothing_from_inside_it(scheme):
    gas = "-equation euler -domain 0,1,0,1 -initial_rho 2 -initial_u 0 -initial_p 3 -da_grid_x 20 -ts_max_time 0.02"
    _, new, summary = regridded(f"{gas} {scheme} -solid '(x - 0.5)^2 + (y - 0.4)^2 - 0.04'", "-da_grid_x 33")
    assert_allclose(values(new, "p")[~new.solid()], 3, rtol=1e-13)
    assert summary["budget"]["rho"]["final"] == pytest.approx(2 * (~new.solid()).mean())


@pytest.mark.parametrize("first, second", [
    ("-problem quadrants -da_grid_x 24 -ts_max_time 0.1", "-da_grid_x 41 -da_grid_y 30"),
    ("-problem vortex -space dg -da_grid_x 20 -ts_max_time 0.1", "-da_grid_x 13"),
    ("-problem driven_turbulence -da_grid_x 12 -ts_max_time 1", "-da_grid_x 21"),
    ("-problem thacker -da_grid_x 24 -ts_max_time 0.5", "-da_grid_x 37"),
    ("-problem cavity -da_grid_x 40 -ts_max_time 0.1", "-da_grid_x 24"),
    ("-problem forward_step -da_grid_x 60 -ts_max_time 0.1", "-da_grid_x 90"),
])
def test_neither_the_ranks_nor_a_further_restart_change_a_bit(first, second):
    steps = solve(f"{first} -checkpoint c.h5")["steps"]
    onward = f"-restart c.h5 {second} -ts_max_time 5 -ts_max_steps"
    whole = solve(f"{onward} {steps + 6} -checkpoint whole.h5")
    solve(f"{onward} {steps + 2} -checkpoint parts.h5", 3)
    parts = solve(f"-restart parts.h5 -ts_max_steps {steps + 6}", 2)
    assert datasets("parts.h5")["solution"] == datasets("whole.h5")["solution"]
    assert all(parts[key] == whole[key] for key in ("budget", "regridded", "changes", "time"))


def test_the_old_grids_files_are_left_alone():
    solve("-problem quadrants -da_grid_x 20 -da_grid_y 10 -ts_max_time 0.1"
          " -output a.h5 -checkpoint c.h5 -history h.csv")
    before = {path: path.read_bytes() for path in Path().rglob("*.*") if path.is_file()}
    printed = attempt("-restart c.h5 -da_grid_x 30 -ts_max_time 0.2").stdout
    assert "at t = 0.1 the grid changes from 20 x 10 to 30 x 15 cells" in printed
    assert all(path.read_bytes() == content for path, content in before.items())
    assert list(Result("a_regrid_30x15.h5").times) == [0.1, 0.2]
    assert np.genfromtxt("h_regrid_30x15.csv", delimiter=",", names=True)["time"][0] == 0.1
    changes = solve("-restart c_regrid_30x15.h5 -da_grid_x 12")["changes"]
    assert [(change["time"], change["to"]) for change in changes] == [(0.1, "30 x 15"), (0.2, "12 x 6")]
    assert Path("a_regrid_12x6.h5").exists()
    solve("-restart c_regrid_12x6.h5 -da_grid_x 30 -ts_max_time 0.3")
    assert [list(Result(f"a_regrid_30x15{end}.h5").times) for end in ("", "_2")] == [[0.1, 0.2], [0.2, 0.3]]
    for option, file in [("output", "a.h5"), ("checkpoint", "a.h5"), ("checkpoint", "c.h5"), ("summary", "h.csv")]:
        assert f"give another -{option}" in refusal(f"-restart c.h5 -da_grid_x 31 -{option} {file}", ranks=2)
    assert "give -da_grid_x" in refusal("-restart c.h5 -cells_per_rank 80")
    assert all(path.read_bytes() == content for path, content in before.items() if path.name != "summary.json")


def test_means_start_anew():
    _, new, _ = regridded("-equation advection -initial_q 0 -source_q 1 -ts_max_time 1 -output_means q",
                          "-da_grid_x 50 -ts_max_time 2")
    assert_allclose(values(new, "means/q"), 1.5)


def test_a_large_change_of_mass_gets_a_warning():
    solve(f"{POND} -bathymetry 'x > 0.45 ? 0.9 : 0' -initial_h '1 - b' -checkpoint c.h5")
    assert "the new grid changes the total of h" in attempt("-restart c.h5 -da_grid_x 21").stderr


def test_a_damaged_solution_is_refused_on_any_grid():
    solve("-problem sod -checkpoint c.h5")
    content = Path("c.h5").read_bytes()
    place = content.index(datasets("c.h5")["solution"][1]) + 800
    Path("c.h5").write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1:])
    assert "checksum" in refusal("-restart c.h5 -da_grid_x 77", 4, ranks=3)
