"""The number of ranks, and the way in which they exchange halos, change no bit."""
from pathlib import Path

import pytest
from conftest import BUILD, SCHEMES, attempt, datasets, solve


def fingerprints(ranks):
    result = attempt("", ranks, program=BUILD / "tests" / "mdflux_fingerprints")
    assert result.returncode == 0, result.stderr
    return dict(line.rsplit(": ", 1) for line in result.stdout.splitlines())


@pytest.fixture(scope="module")
def on_one_rank():
    return fingerprints(1)


@pytest.mark.parametrize("ranks", [2, 3, 7])
def test_every_configuration_has_the_bits_of_one_rank(on_one_rank, ranks):
    assert len(on_one_rank) > 100
    assert fingerprints(ranks) == on_one_rank


def test_overlap_and_a_deep_halo_change_no_bit(on_one_rank):
    for options, fingerprint in on_one_rank.items():
        if options.endswith("-halo stage"):
            assert on_one_rank[options + " -halo_overlap false"] == fingerprint
            if "global" not in options:
                assert on_one_rank[options.replace("-halo stage", "-halo step")] == fingerprint


@pytest.mark.parametrize("scheme", SCHEMES)
def test_output_files_are_the_same(scheme):
    for ranks in (1, 3):
        solve(f"-problem lax {scheme} -da_grid_x 101 -output {ranks}.h5 -output_frames 3", ranks)
    assert datasets("1.h5") == datasets("3.h5")


def test_cells_per_rank_grows_the_grid():
    assert solve("-problem sod -cells_per_rank 40", 3)["cells"] == 120


# Exchanges and reductions for each step, and the halo's width.
TRAFFIC = {
    "": (2, 2, 5),
    "-halo step": (1, 1, 10),
    "-weno_splitting local -ts_mdrk_type ssprk104": (10, 1, 3),
    "-ts_mdrk_type ssprk104 -halo step": (1, 1, 30),
    "-ts_mdrk_type taylor4": (1, 1, 9),
    "-space dg -dg_order 1 -dg_limiter moment": (2, 1, 2),
    "-ts_type rk -ts_rk_type 4 -positivity false": (4, 4, 3),
}


@pytest.mark.parametrize("options", TRAFFIC)
def test_reported_counts_are_what_mpi_really_sends(options):
    preload = f"LD_PRELOAD={BUILD / 'libmdflux_mpi_shim.so'}"
    seen = {}
    for steps in (10, 30):
        summary = solve(
            f"-problem density_wave -ts_max_steps {steps} {options}",
            3,
            wrapper=["env", preload, "MDFLUX_SHIM_COUNTS=counts"],
        )
        seen[steps] = [int(word) for word in Path("counts.1").read_text().split()]
    messages, size, collectives = ((long - short) / 20 for short, long in zip(seen[10], seen[30]))
    assert messages == 2 * summary["halo_exchanges_per_step"]
    assert size == summary["halo_bytes_per_step"]
    assert collectives == summary["reductions_per_step"]
    exchanges, reductions, width = TRAFFIC[options]
    assert (messages, collectives, size) == (2 * exchanges, reductions, 2 * exchanges * width * 3 * 8)
