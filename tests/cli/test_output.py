"""What the output file and the summary hold."""
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, datasets, refusal, solve


def test_frames_land_exactly_on_their_times_and_match_the_exact_solution():
    summary = solve("-problem advection_sine -ts_max_time 0.7 -output out.h5 -output_frames 7", ranks=2)
    with h5py.File("out.h5") as file:
        assert file.attrs["format_version"] == 1
        assert list(file["time"]) == [0.7 * k / 7 for k in range(7)] + [0.7]
        assert file["step"][-1] == summary["steps"]
        time = file["time"][:][:, None]
        error = file["fields/q"][:] - np.sin(np.pi * (file["x"][:] - time))
        assert abs(error).max() < 1e-7
        assert summary["errors"]["q"]["l1"] == pytest.approx(0.02 * abs(error[-1]).sum(), rel=1e-6)
        np.testing.assert_allclose(file["exact/q"], np.sin(np.pi * (file["x_exact"][:] - time)), atol=1e-14)


def test_dg_modes_are_coefficients_of_orthonormal_legendre_polynomials():
    solve("-problem density_wave -space dg -da_grid_x 10 -output out.h5", ranks=2)
    with h5py.File("out.h5") as file:
        modes = file["modes/rho"][-1]
        assert np.array_equal(modes[:, 0], file["fields/rho"][-1])
        values = np.polynomial.legendre.legval(
            [-0.75, -0.25, 0.25, 0.75], (modes * np.sqrt([1, 3, 5, 7])).T
        ).ravel()
        np.testing.assert_allclose(values, file["samples/rho"][-1], atol=1e-14)
        np.testing.assert_allclose(values, 1 + 0.2 * np.sin(np.pi * file["x_sample"][:]), atol=1e-4)
        np.testing.assert_allclose(file["samples/p"][-1], 1, atol=1e-12)


def test_the_stored_options_repeat_the_run():
    solve("-problem shu_osher -space dg -da_grid_x 40 -euler_gamma 5/3 -output first.h5")
    with h5py.File("first.h5") as file:
        Path("again.opts").write_bytes(file.attrs["options"])
    solve("-options_file again.opts -output second.h5")
    assert datasets("first.h5") == datasets("second.h5")


def test_a_convergence_study_prints_and_stores_its_orders():
    options = "-problem advection_sine -cfl 0.9 -convergence 25,50,100"
    assert "8.77e-06   4.11" in attempt(options).stdout
    study = solve(options)["convergence"]
    assert [run["cells"] for run in study] == [25, 50, 100]
    assert study[2]["orders"]["q"]["relative_l2"] == pytest.approx(4.02, abs=0.01)


def test_method_info_solves_nothing_and_describes_the_method():
    summary = solve("-method_info -ts_mdrk_type thdrk5")
    assert (summary["order"], summary["stages"], summary["derivatives"], summary["halo_width"]) == (5, 2, 3, 7)
    assert "steps" not in summary


def test_method_info_says_that_the_limit_is_for_all_axes_together():
    printed = attempt("-method_info -problem taylor_green -ts_mdrk_type thdrk5").stdout
    assert "0.956 for the sum over the axes" in printed and "0.28 on the fastest axis" in printed


@pytest.mark.parametrize("option, name", [("output", "a.csv"), ("checkpoint", "c.JSON"), ("summary", "s.h5")])
def test_an_ending_that_promises_another_format_gets_a_warning(option, name):
    result = attempt(f"-problem sod -ts_max_steps 1 -{option} {name}", ranks=2)
    assert result.returncode == 0 and h5py.is_hdf5(name) == (option != "summary")
    assert result.stderr.startswith(f'mdflux: warning: -{option} "{name}"') and result.stderr.count("\n") == 1


@pytest.mark.parametrize("options, cause", [
    ("-problem sod -cfl -1 -summary summary.json", "-cfl"),
    ("-problem sod -clf 1 -summary summary.json", "-clf"),
    ("-problem sod stray -summary summary.json", "stray"),
    ("-options_file a.opts", "needs a value"),
    ("-restart c.h5 -euler_gamma 2", "cannot change"),
])
def test_a_refused_run_does_not_leave_the_last_summary(options, cause):
    Path("a.opts").write_text("-cfl\n-summary summary.json\n")
    assert solve("-problem sod -da_grid_x 20 -checkpoint c.h5")["status"] == "finished"
    assert cause in refusal(options) and not os.path.exists("summary.json")


def test_a_refused_run_deletes_no_other_file_than_a_summary():
    Path("a.opts").write_text("-problem sod\n")
    assert "would overwrite" in refusal("-options_file a.opts -summary a.opts")
    assert Path("a.opts").read_text() == "-problem sod\n"


def test_an_ending_that_promises_nothing_gets_no_warning():
    assert attempt("-problem sod -ts_max_steps 1 -output run.1 -checkpoint c -summary s.txt").stderr == ""
    assert sorted(os.listdir()) == ["c", "run.1", "s.txt"]


def test_the_users_files_beside_an_output_are_left_alone():
    names = ["a.frames/000000.h5", "a.frames/notes.txt", "a.xdmf"]
    os.mkdir("a.frames")
    for name in names:
        Path(name).write_text("mine")
    solve("-problem sod -ts_max_steps 1 -output a.h5")
    assert [Path(name).read_text() for name in names] == ["mine"] * 3 and len(os.listdir("a.frames")) == 2


def test_the_folder_of_frames_may_be_no_other_file():
    assert "overwrite" in refusal("-problem sod -output a.h5 -checkpoint a.frames")
    Path("a.frames").write_text("mine")
    assert "a.frames" in refusal("-problem sod -output a.h5", 4, ranks=2)
    assert os.listdir() == ["a.frames"]


def test_a_first_frame_that_cannot_be_written_leaves_the_older_output():
    solve("-problem sod -ts_max_steps 1 -output a.h5")
    older = datasets("a.h5")
    options = "-problem advection_sine -exact_q 'sqrt(abs(x-0.0005)-1e-4)' -output a.h5"
    assert "not finite" in refusal(options, ranks=2)
    assert datasets("a.h5") == older and sorted(os.listdir()) == ["a.h5", "summary.json"]
