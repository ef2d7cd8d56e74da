"""The public reader, and xarray, against solutions known in closed form."""

import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose

import mdflux


def test_a_result_describes_its_run(sod):
    result = mdflux.Result(str(sod))
    assert (result.problem, result.method, result.space) == ("sod", "tdrk4", "WENO5")
    assert (result.conserved, result.primitive) == (("rho", "rho_u", "E"), ("rho", "u", "p"))
    assert result.options["da_grid_x"] == "50"
    assert_allclose(result.times, [0, 0.05, 0.1, 0.15, 0.2])


def test_primitive_and_conserved_variables_obey_the_gas_law(sod):
    rho, u, p, energy = (mdflux.Result(sod).profile(name).values for name in ("rho", "u", "p", "E"))
    assert_allclose(energy, p / 0.4 + rho * u**2 / 2)


def test_the_exact_pressure_between_sods_waves_is_the_textbook_value(sod):
    assert np.interp(0.6, *mdflux.Result(sod).exact("p")) == pytest.approx(0.30313, abs=1e-5)


def test_a_problem_without_an_exact_solution_has_none(shu_osher):
    assert mdflux.Result(shu_osher).exact("rho") is None


def test_a_dg_profile_has_four_evenly_spaced_points_in_each_cell(sine_dg):
    x, q = mdflux.Result(sine_dg).profile("q", frame=1)
    assert_allclose(x, -1 + (np.arange(80) + 0.5) / 40)
    assert_allclose(q, np.sin(np.pi * (x - 0.25)), atol=2e-5)


def test_dg_cells_hold_means(sine_dg):
    x, q = mdflux.Result(sine_dg).cells("q")
    assert_allclose(q, np.sinc(0.05) * np.sin(np.pi * (x - 0.5)), atol=1e-6)


def test_a_time_finds_the_nearest_frame(sod):
    assert [mdflux.Result(sod).frame_near(time) for time in (0, 0.07, 0.08, 0.2)] == [0, 1, 2, 4]


def test_errors_share_one_base(sod, tmp_path):
    with pytest.raises(mdflux.Error) as missing:
        mdflux.Result(tmp_path / "missing.h5")
    with pytest.raises(mdflux.Error) as unknown:
        mdflux.Result(sod).profile("T")
    assert (missing.type, unknown.type) == (mdflux.FileError, mdflux.BadInput)


@pytest.mark.parametrize("group, dimensions", [("fields", ("time", "x")), ("modes", ("time", "x", "mode")),
                                               ("samples", ("time", "x_sample")), ("exact", ("time", "x_exact"))])
def test_xarray_names_the_dimensions(sine_dg, group, dimensions):
    with xarray.open_dataset(sine_dg, engine="h5netcdf", group=group) as data:
        assert data.q.dims == dimensions


def test_xarray_selects_by_time_and_place(sod):
    root = xarray.load_dataset(sod, engine="h5netcdf")
    fields = xarray.load_dataset(sod, engine="h5netcdf", group="fields").assign_coords(time=root.time, x=root.x)
    assert float(fields.rho.sel(time=0.2, x=0.77, method="nearest")) == pytest.approx(0.26557, abs=5e-3)
