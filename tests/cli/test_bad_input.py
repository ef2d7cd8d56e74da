"""Bad input gets one message that names its cause."""
import os
import resource
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import SCHEMES, attempt, refusal, solve

REFUSALS = {
    "-clf 0.1": ["-clf", "-cfl"],
    "-ts_max_tim 1": ["-ts_max_tim", "-ts_max_time"],
    "-ts_frobnicate": ["-ts_frobnicate"],
    "-log_veiw": ["-log_view"],
    "-cfl": ["-cfl needs a value"],
    "-cfl -da_grid_x 50": ["-cfl needs a value"],
    "-cfl=0.4": ["not ="],
    "-cfl 0,4": ["-cfl", "decimal point"],
    "-cfl nan": ["-cfl", "finite"],
    "-cfl -0.4": ["-cfl", "greater than 0"],
    "-cfl 0.4 stray": ["stray"],
    "-method_info stray": ["stray"],
    "-cfl 0.5 -cfl_max 0.4": ["-cfl_max"],
    "-cfl 0.4 -ts_dt 0.001": ["-cfl", "-ts_dt"],
    "-ts_dt 1e-300": ["-ts_dt"],
    "-ts_max_time -1": ["-ts_max_time"],
    "-ts_init_time 1": ["-ts_init_time"],
    "-ts_type rk -ts_rk_type nope": ["nope"],
    "-ts_type beuler": ["beuler", "mdrk"],
    "-da_grid_x 4294967396": ["-da_grid_x", "4294967396"],
    "-da_grid_x 10.5": ["-da_grid_x", "whole"],
    "-da_grid_x 4": ["too few"],
    "-da_grid_x 50 -cells_per_rank 50": ["-da_grid_x", "-cells_per_rank"],
    "-space dg -dg_order 7": ["-dg_order"],
    "-space fem": ["fem", "weno, dg"],
    "-domain 1,0": ["-domain"],
    "-domain 0,1e-320 -riemann_x 5e-321": ["-domain"],
    "-boundary_left periodic": ["periodic"],
    "-equation advection -initial_q x -boundary wall": ["wall"],
    "-euler_gamma 1": ["-euler_gamma"],
    "-riemann_left 1,0": ["-riemann_left", "rho,u,p"],
    "-riemann_left 1,0,-1": ["-riemann_left", "pressure"],
    "-riemann_x 3": ["-riemann_x"],
    "-riemann_left 1,0,1 -initial_rho 1": ["contradict"],
    "-initial_rho x-0.5": ["density", "x = "],
    "-initial_u 0 -initial_E 1": ["mixed"],
    "-initial_rho 'sin(x'": ["-initial_rho", "sin(x"],
    "-initial_rho 1+y": ["-initial_rho", '"y"'],
    "-initial_rho 1+t": ["-initial_rho", '"t"'],
    "-initial_rho 1,5": ["comma"],
    "-initial_rho x**2": ["x^2"],
    "-initial_rho x=1": ["=="],
    "-initial_rho '0.2<x<0.7 ? 2 : 1'": ["&&"],
    "-ts_final_time 0.1": ["-ts_final_time"],
    "-output a.h5 -log_view :a.h5": ["overwrite"],
    "-method_info -ts_frobnicate": ["-ts_frobnicate"],
    "-initial_rho " + "1+" * 3000 + "1": ["limit"],
    "-exact_rho 'sqrt(x-0.5)'": ["-exact_rho", "not finite"],
    "-convergence 50,25": ["increasing"],
    "-problem shu_osher -convergence 25,50": ["exact"],
    "-checkpoint_steps 5": ["-checkpoint"],
    "-output a.h5 -checkpoint ./a.h5": ["overwrite"],
}


@pytest.mark.parametrize("options", REFUSALS, ids=lambda options: options[:40])
def test_is_refused_by_name_before_any_file_is_made(options):
    message = refusal("-problem sod -summary s.json " + options)
    assert all(part in message for part in REFUSALS[options]), message
    assert os.listdir() == []


@pytest.mark.parametrize(
    "options", ["-clf 0.1", "-cfl", "-da_grid_x 14", "-da_grid_x 80 -ts_mdrk_type ssprk104 -halo step"]
)
def test_every_rank_stops_and_one_speaks(options):
    assert refusal("-problem sod " + options, ranks=3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_nan_in_one_cell_of_the_last_rank_is_located(scheme):
    message = refusal(f"-equation burgers -initial_q 'sqrt(0.99-x)' -ts_max_time 1 {scheme}", ranks=3)
    assert "x = 0.99" in message and "-initial_q" in message


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("problem", ["sod", "dam_break", "advection_sine", "burgers_sine -ts_max_time 2"])
def test_a_run_at_cfl_5_stops_and_saves_its_last_good_solution(scheme, problem):
    message = refusal(
        f"-problem {problem} {scheme} -cfl 5 -output out.h5 -checkpoint c.h5 -summary s.json", 3, ranks=2
    )
    assert all(part in message for part in ["t = ", "x = ", "stability limit"])
    assert '"status": "failed"' in Path("s.json").read_text()
    with h5py.File("out.h5") as file:
        assert all(np.isfinite(field).all() for field in file["fields"].values())
    assert solve("-restart c.h5 -ts_max_steps 0")["status"] == "stopped"


def test_a_grid_too_large_for_memory_is_refused():
    def limit_memory():
        resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))

    if "ASAN_OPTIONS" in os.environ:
        pytest.skip("a sanitizer cannot start in a limited address space")
    assert "memory" in refusal("-problem sod -da_grid_x 1e8", preexec_fn=limit_memory)


@pytest.mark.parametrize("option", ["-output", "-checkpoint", "-summary"])
@pytest.mark.parametrize("path", ["missing/file", "."])
def test_an_unwritable_file_is_refused_before_solving(option, path):
    assert path in refusal(f"-problem sod -ts_max_time 1e6 {option} {path}", 4, ranks=2)


@pytest.mark.parametrize(
    "options, named",
    [
        ("-dg_order 3", "-dg_order"),
        ("-advection_speed 2", "-advection_speed"),
        ("-space dg -cfl 0.2 -ts_max_steps 0", "stability limit"),
        ("-space dg -dg_order 5 -ts_max_steps 0", "weakly unstable"),
    ],
)
def test_a_doubtful_option_gets_a_warning(options, named):
    result = attempt("-problem sod " + options)
    assert result.returncode == 0
    assert result.stderr.count("warning") == 1 and named in result.stderr


@pytest.mark.parametrize(
    "options, printed",
    [
        ("-log_view", "MDHaloExchange"),
        ("-ts_view", "tdrk4"),
        ("-ts_monitor", "3 TS dt"),
        ("-ts_monitor_solution", "0.125"),
        ("-options_left", "no unused"),
        ("-malloc_debug -malloc_dump", "stopped"),
        ("-help_petsc", "-ts_monitor"),
    ],
)
def test_petscs_own_options_work(options, printed):
    result = attempt("-problem sod -ts_max_steps 3 " + options)
    assert (result.returncode, result.stderr) == (0, "")
    assert printed in result.stdout


def test_options_in_the_environment_are_read_and_the_command_line_wins():
    summary = solve("-problem sod -cfl 0.3", env={**os.environ, "PETSC_OPTIONS": "-da_grid_x 64 -cfl 0.1"})
    assert (summary["cells"], summary["cfl"]) == (64, 0.3)


@pytest.mark.parametrize("option", ["-log_view :missing/x", "-ts_monitor_solution binary:missing/x"])
def test_an_unwritable_petsc_viewer_is_refused_before_solving(option):
    assert "missing/x" in refusal(f"-problem sod {option}", 4, ranks=2)


def test_petsc_failing_on_one_rank_ends_the_job():
    result = attempt("-problem sod", 2, env={**os.environ, "PETSC_OPTIONS": "-ts_monitor :missing/x"})
    assert result.returncode == 4 and result.stderr.count("mdflux: error") == 1
