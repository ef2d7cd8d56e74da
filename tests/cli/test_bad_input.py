"""Bad input gets one message that names its cause."""
import os
import resource
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve

REFUSALS = {
    "-clf 0.1": ["-clf", "-cfl"],
    "-ts_max_tim 1": ["-ts_max_tim", "-ts_max_time"],
    "-ts_frobnicate": ["-ts_frobnicate"],
    "-log_veiw": ["-log_view"],
    "-dt 0.1": ["nearest is -ts_dt,"],
    "-nx 50": ["nearest is -da_grid_x,"],
    "-tfinal 1": ["nearest is -ts_max_time,"],
    "-gamma 2": ["nearest is -euler_gamma or -mhd_gamma,"],
    "-dm_grid_x 50": ["nearest is -da_grid_x,"],
    "-ts_tpye rk": ["nearest is -ts_type,"],
    "-zq 1": ['"-zq"; -help'],
    "-fp_trap": ["-fp_trap", "cannot honour"],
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
        ("-dm_type da", "-dm_type has no effect"),
        ("-sf_window_sync lock", "-sf_window_sync has no effect"),
        ("-ts_arkimex_type 3", "-ts_arkimex_type has no effect"),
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
        ("-sf_type basic -log_threshold 1 -malloc_view_threshold 1", "stopped"),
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


def test_the_other_spelling_of_the_step_works_in_the_environment():
    assert solve("-problem sod", env={**os.environ, "PETSC_OPTIONS": "-ts_time_step 1e-3"})["steps"] == 200


@pytest.mark.parametrize("option", ["-fp_trap", "-ts_init_time 1", "-ts_time_span 0,0.01", "-ts_adapt_type basic"])
def test_what_cannot_be_honoured_is_ignored_in_the_environment_with_a_warning(option):
    run = "-problem dry_dam_break -ts_max_steps 20"
    result = attempt(run + " -output with.h5", 2, env={**os.environ, "PETSC_OPTIONS": option})
    assert result.returncode == 0 and result.stderr.count("\n") == 1, result.stderr
    assert f"{option.split()[0]} is ignored" in result.stderr
    solve(run + " -output without.h5")
    assert datasets("with.h5") == datasets("without.h5")


@pytest.mark.parametrize("option", ["-log_view :missing/x", "-ts_monitor_solution binary:missing/x"])
def test_an_unwritable_petsc_viewer_is_refused_before_solving(option):
    assert "missing/x" in refusal(f"-problem sod {option}", 4, ranks=2)


def test_petsc_failing_on_one_rank_ends_the_job():
    result = attempt("-problem sod", 2, env={**os.environ, "PETSC_OPTIONS": "-ts_monitor :missing/x"})
    assert result.returncode == 4 and result.stderr.count("mdflux: error") == 1


BOX_REFUSALS = {
    "-problem vortex -da_processors_x 3": ["-da_processors_x 3", "2 ranks"],
    "-problem vortex -da_processors_x 2 -da_processors_y 2": ["-da_processors_y 2", "multiply"],
    "-problem vortex -da_grid_y 9 -da_processors_y 2": ["128 x 9 cells", "halo's width of 5"],
    "-problem vortex -da_grid_y 4": ["128 x 4 cells", "halo's width of 5"],
    "-problem vortex -da_grid_z 8": ["-da_grid_z", "no z axis"],
    "-problem sod -da_processors_y 2": ["-da_processors_y", "no y axis"],
    "-problem vortex -boundary_front wall": ["-boundary_front", "no z axis"],
    "-problem vortex -boundary_top wall": ["-boundary_bottom periodic", "-boundary_top wall"],
    "-problem vortex -initial_rho 1+z": ["-initial_rho", "no z axis"],
    "-problem vortex -domain 0,1,0": ["-domain", "two numbers"],
    "-problem vortex -domain 0,1,1,0": ["-domain", "A < B"],
    "-problem vortex -initial_p y-9": ["pressure", "x = ", "y = "],
    "-problem advection_sine -advection_speed 1,2": ["-advection_speed", "only 1 axis"],
    "-problem dam_break -domain 0,1,0,1,0,1": ["shallow_water has no flux along z"],
    "-problem taylor_green -da_grid_x 300 -space dg -dg_order 6": ["300 x 300 x 300 cells", "GB of memory"],
    "-problem taylor_green -da_grid_x 1e7": ["too large"],
    "-problem taylor_green -da_grid_x 1280": ["1280 x 1280 x 1280 cells", "GB of memory"],
}


@pytest.mark.parametrize("options", BOX_REFUSALS)
def test_a_box_that_cannot_be_solved_is_refused_on_every_rank(options):
    message = refusal(options, ranks=2)
    assert [words for words in BOX_REFUSALS[options] if words not in message] == []


def test_the_warning_of_instability_goes_by_the_sum_over_the_axes():
    wave = "-problem advection_sine -domain -1,1,-1,1 -da_grid_x 20 -cfl 0.9 -ts_max_steps 2"
    assert attempt(wave).stderr == ""
    assert "CFL 1.8, summed over the axes," in attempt(wave + " -advection_speed 1,1").stderr


@pytest.mark.parametrize("ranks", [1, 2])
def test_dg_without_a_limiter_warns_of_a_shock_that_may_be_wrong(ranks):
    fan = "-equation burgers -domain -1,1 -riemann_left -1 -riemann_right 1 -ts_max_time .5"
    fan += " -space dg -dg_riemann hlle"
    assert "use -dg_limiter moment" in attempt(fan + " -dg_limiter none", ranks).stderr


@pytest.mark.parametrize("problem", ["jiang_shu", "burgers_sine", "density_wave", "vortex -da_grid_x 40"])
def test_dg_without_a_limiter_is_silent_where_nothing_can_go_wrong(problem):
    assert attempt(f"-problem {problem} -space dg -dg_limiter none").stderr == ""


@pytest.mark.parametrize(
    "options, words",
    [
        ("-problem sod -initial_v 1", "euler has no v in 1D; give -domain 4 numbers"),
        ("-problem vortex -exact_rho_w 0", "euler has no rho_w in 2D; give -domain 6 numbers"),
    ],
)
def test_a_variable_along_an_axis_that_the_domain_lacks_is_refused(options, words):
    assert words in refusal(options)
