"""What the output file and the summary hold."""
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, datasets, solve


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
