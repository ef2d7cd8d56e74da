"""The number of ranks, and the way in which they exchange halos, change no bit."""
import os
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import BUILD, SCHEMES, attempt, datasets, solve


def fingerprints(ranks, cuts=""):
    result = attempt(cuts, ranks, program=BUILD / "tests" / "mdflux_fingerprints")
    assert result.returncode == 0, result.stderr
    return dict(line.rsplit(": ", 1) for line in result.stdout.splitlines() if line.startswith("-"))


@pytest.fixture(scope="module")
def on_one_rank():
    return fingerprints(1)


@pytest.mark.parametrize("ranks", [2, 3, 7])
def test_every_configuration_has_the_bits_of_one_rank(on_one_rank, ranks):
    assert len(on_one_rank) > 100
    assert fingerprints(ranks) == on_one_rank


@pytest.fixture(scope="module")
def boxes_on_one_rank():
    return fingerprints(1, "'' ''")


CUTS = [
    (2, "'-da_processors_y 2' '-da_processors_z 2'"),
    (4, "'-da_processors_x 2' '-da_processors_y 2 -da_processors_z 2'"),
    (8, "'-da_processors_x 2' '-da_processors_x 2 -da_processors_y 2'"),
]


@pytest.mark.parametrize("ranks, cuts", CUTS)
def test_every_cut_of_a_box_has_the_bits_of_one_rank(boxes_on_one_rank, ranks, cuts):
    assert len(boxes_on_one_rank) > 50
    assert fingerprints(ranks, cuts) == boxes_on_one_rank


def test_overlap_and_a_deep_halo_change_no_bit(on_one_rank, boxes_on_one_rank):
    on_one_rank = on_one_rank | boxes_on_one_rank
    for options, fingerprint in on_one_rank.items():
        if options.endswith("-halo stage"):
            assert on_one_rank[options + " -halo_overlap false"] == fingerprint
            if "global" not in options and not ("ssprk104" in options and "da_grid_z" in options):
                assert on_one_rank[options.replace("-halo stage", "-halo step")] == fingerprint


@pytest.mark.parametrize("scheme", SCHEMES)
def test_output_files_are_the_same(scheme):
    for ranks in (1, 3):
        solve(f"-problem lax {scheme} -da_grid_x 101 -output {ranks}.h5 -output_frames 3", ranks)
    assert datasets("1.h5") == datasets("3.h5")


def test_ranks_whose_c_libraries_round_unlike_are_named_as_a_cause():
    """glibc is told to do without FMA on one rank, as it would on an older node."""
    older = "glibc.cpu.hwcaps=-FMA,-FMA4,-AVX2"
    sines = [sys.executable, "-c", "import math; print([math.sin(k / 1000) for k in range(10000)])"]
    older_sines = subprocess.check_output(sines, env={**os.environ, "GLIBC_TUNABLES": older})
    if older_sines == subprocess.check_output(sines):
        pytest.skip("the C library has only one sin for this processor")
    on_rank_1 = f'[ "${{OMPI_COMM_WORLD_RANK:-$PMI_RANK}}" = 1 ] && export GLIBC_TUNABLES={older}; exec "$0" "$@"'
    run = "-problem sod -ts_max_steps 1"
    assert "rounds differently" in attempt(run, 2, wrapper=["sh", "-c", on_rank_1]).stderr
    assert attempt(run, 2).stderr == ""


def test_cells_per_rank_grows_the_grid():
    assert solve("-problem sod -cells_per_rank 40", 3)["cells"] == 120
    assert solve("-problem vortex -domain 0,2,0,1 -cells_per_rank 1600 -ts_max_steps 1", 2)["grid"] == [80, 40]


def test_the_default_cut_fits_the_halo_whenever_one_does():
    grid = "-domain 0,1,0,1,0,1 -da_grid_x 10 -da_grid_y 15 -da_grid_z 9"
    printed = attempt(f"-problem sod {grid} -ts_max_steps 1", 6)
    assert "10 x 15 x 9 cells on 2 x 3 x 1 ranks" in printed.stdout


@pytest.mark.parametrize("scheme", ["-da_grid_x 12", "-da_grid_x 6 -space dg -dg_order 3"])
def test_a_restart_on_another_cut_reaches_the_same_bits(scheme):
    problem = f"-problem sedov_3d {scheme} -ts_max_time 0.05 -output_frames 2"
    solve(problem + " -output whole.h5")
    solve(problem + " -output parts.h5 -checkpoint c.h5 -ts_max_steps 25 -da_processors_x 2", 2)
    solve("-restart c.h5 -da_processors_y 2 -da_processors_z 2", 4)
    assert datasets("parts.h5") == datasets("whole.h5")


# Exchanges and reductions for each step, and the halo's width.
TRAFFIC = {
    "": (2, 2, 5),
    "-halo step": (1, 1, 10),
    "-history h.csv -history_steps 2 -probe_a 1/3": (2, 2.5, 5),
    "-weno_splitting local -ts_mdrk_type ssprk104": (10, 1, 3),
    "-ts_mdrk_type ssprk104 -halo step": (1, 1, 30),
    "-ts_mdrk_type taylor4": (1, 1, 9),
    "-space dg -dg_order 1 -dg_limiter moment": (2, 1, 2),
    "-ts_type rk -ts_rk_type 4 -positivity false": (4, 4, 3),
}


def sent_by_rank_1(options, ranks, steps):
    """Its messages, bytes and collectives for each step, as MPI saw them, which must be what the summary says."""
    shim = ["env", f"LD_PRELOAD={BUILD / 'libmdflux_mpi_shim.so'}", "MDFLUX_SHIM_COUNTS=counts"]
    seen = []
    for count in (steps, 3 * steps):
        summary = solve(f"{options} -ts_max_steps {count}", ranks, wrapper=shim)
        seen.append([int(word) for word in Path("counts.1").read_text().split()])
    sent = tuple((long - short) / (2 * steps) for short, long in zip(*seen))
    assert sent == tuple(summary[f"{key}_per_step"] for key in ("halo_messages", "halo_bytes", "reductions"))
    return summary["halo_exchanges_per_step"], *sent


@pytest.mark.parametrize("options", TRAFFIC)
def test_reported_counts_are_what_mpi_really_sends(options):
    exchanges, reductions, width = TRAFFIC[options]
    expected = (exchanges, 2 * exchanges, 2 * exchanges * width * 3 * 8, reductions)
    assert sent_by_rank_1(f"-problem density_wave {options}", 3, 10) == expected


# On 2 x 2 x 2 ranks of 10³ cells: exchanges, ranks reached, and ghosts in faces, edges and corners.
BOX_TRAFFIC = {
    "-ts_mdrk_type ssprk3": (3, 3, 6 * 3 * 100),
    "": (2, 6, 6 * 5 * 100 + 12 * 25 * 10),
    "-halo step": (1, 7, 30**3 - 10**3),
    "-space dg -dg_order 1 -dg_limiter none": (2, 3, 6 * 100),
    "-space dg -dg_order 1": (2, 6, 6 * 2 * 100 + 12 * 4 * 10),
}


@pytest.mark.parametrize("options", BOX_TRAFFIC)
def test_a_box_sends_edges_and_corners_only_where_the_method_reads_them(options):
    exchanges, neighbours, ghosts = BOX_TRAFFIC[options]
    problem = f"-problem taylor_green -da_grid_x 20 -da_processors_x 2 -da_processors_y 2 {options}"
    reductions = 1 if "dg" in options else exchanges
    assert sent_by_rank_1(problem, 8, 2) == (exchanges, exchanges * neighbours, exchanges * ghosts * 40, reductions)


def solution_cut_along_y(options, ranks):
    solve(f"{options} -da_processors_y {ranks} -checkpoint {ranks}.h5", ranks)
    return datasets(f"{ranks}.h5")["solution"]


@pytest.mark.parametrize("options", [
    "-boundary periodic",
    "-boundary wall -ts_mdrk_type taylor3 -weno_splitting local",
    "-boundary outflow -preset shocks -source_rho_v -rho",
    "-boundary wall -boundary_top no_slip -preset turbulence -euler_viscosity 0.01*T",
])
def test_tiles_that_share_their_fluxes_have_the_bits_of_lone_ones(options):
    """One rank has three tiles along y and two along x. Each of three ranks has one along y."""
    flow = ("-equation euler -domain 0,13,0,4.5,0,1 -da_grid_x 130 -initial_rho '1 + (x + y + z < 9)' "
            "-initial_u 'sin(y)' -initial_v 'cos(x + z)' -initial_p '1 + 5*(abs(y - 1.5) < 0.4)' -ts_max_time 1 "
            f"-ts_max_steps 3 {options}")
    assert solution_cut_along_y(flow, 3) == solution_cut_along_y(flow, 1)


@pytest.mark.parametrize("options", ["", "-halo step -weno_splitting local -ts_mdrk_type rk4"])
def test_a_flood_over_dry_land_has_the_same_bits_on_every_cut_and_across_a_restart(options):
    flood = ("-equation shallow_water -domain 0,9,0,7 -da_grid_x 90 -bathymetry '0.1*(x - 4 - sin(y))^2 - 0.2*y' "
             "-initial_h 0 -initial_u 0 -boundary wall -boundary_bottom 'abs(x - 4) < 0.5 ? given : wall' "
             f"-boundary_bottom_hv 0.1*t -ts_max_time 6 {options}")
    whole = solve(flood + " -checkpoint whole.h5")
    solve(flood + f" -checkpoint half.h5 -da_processors_x 2 -ts_max_steps {whole['steps'] // 2}", ranks=4)
    solve("-restart half.h5 -checkpoint cut.h5 -da_processors_y 3 -ts_max_steps 100000", ranks=3)
    assert datasets("cut.h5")["solution"] == datasets("whole.h5")["solution"]


def test_a_tile_that_is_thinner_than_the_reach_still_reads_the_old_input():
    """Two Taylor steps of order four reach 12 cells, and the second overwrites its input. Tiles have 11 lines."""
    halves = " ".join(f"-ts_mdrk_a{m} 0,0,1/{share},0 -ts_mdrk_b{m} 1/{share},1/{share}"
                      for m, share in enumerate((2, 8, 48, 384), 1))
    flow = ("-equation euler -domain 0,1,0,5.5,0,1 -da_grid_x 12 -initial_rho '1 + 0.3*sin(2*pi*(x + 4*y + z))' "
            "-initial_u 0.1 -initial_v 5 -initial_p 1 -ts_dt 0.01 -ts_max_time 0.02 -weno_weights central "
            f"-ts_mdrk_type custom {halves}")
    assert solution_cut_along_y(flow, 2) == solution_cut_along_y(flow, 1)
