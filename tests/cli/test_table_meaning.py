"""Tables whose gaps, axes or units could be misread, and records that grow between restarts."""
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import attempt, datasets, refusal, solve
from test_tables import HAS_NETCDF, PLANE, X, Y, Z, check_plane, first_frame

WATER = "-equation shallow_water -initial_u 0 -initial_h 200-b -da_grid_x 12 -ts_max_steps 0 -boundary wall"


def warnings(options, ranks=1):
    result = attempt(options, ranks)
    assert result.returncode == 0, result.stderr
    return result.stderr


def netcdf(**coordinates):
    """Each coordinate is its points and its attributes."""
    if not HAS_NETCDF:
        pytest.skip("built without NetCDF")
    file = pytest.importorskip("netCDF4").Dataset("f.nc", "w")
    for name, (points, attributes) in coordinates.items():
        file.createDimension(name, len(points))
        file.createVariable(name, "f8", name)[:] = points
        file[name].setncatts(attributes)
    return file


@pytest.mark.parametrize("stored, marked", [("f4", "f8"), ("f8", "f4")])
@pytest.mark.parametrize("attribute", ["_FillValue", "missing_value"])
def test_a_mark_matches_in_either_precision(stored, marked, attribute):
    with h5py.File("f.h5", "w") as file:
        file["x"], file["y"], file["bed"] = X, Y, np.where(X == 1.5, -9999.9, Z).astype(stored)
        file["bed"].attrs[attribute] = np.array(-9999.9, marked)
    assert "has a missing value at x = 1.5" in refusal(f"{PLANE} -table_f f.h5 -initial_q f(x,y)")


@pytest.mark.parametrize(
    "east, north",
    [
        ({"units": "degrees_east"}, {"units": "degrees_north"}),
        ({"units": "degreeE"}, {"units": "degree_N"}),
        ({"standard_name": "projection_x_coordinate"}, {"standard_name": "projection_y_coordinate"}),
        ({"cartesian_axis": "X"}, {"cartesian_axis": "Y"}),
        ({"_CoordinateAxisType": "GeoX"}, {"_CoordinateAxisType": "GeoY"}),
        ({"long_name": "x coordinate of projection"}, {"long_name": "y coordinate of projection"}),
    ],
)
def test_axes_go_by_their_attributes(east, north):
    with netcdf(a=(X, east), b=(Y, north)) as file:
        file.createVariable("bed", "f8", ("a", "b"))[:] = Z.T
    check_plane("f.nc")
    with h5py.File("f.h5", "w") as file:
        file["a"], file["b"], file["bed"] = X, Y, Z.T
        file["a"].attrs.update(east)
        file["b"].attrs.update({name: np.bytes_(text) for name, text in north.items()})
        for dimension, name in zip(file["bed"].dims, "ab"):
            file[name].make_scale()
            dimension.attach_scale(file[name])
    check_plane("f.h5")


@pytest.mark.parametrize("names", ["rlon rlat", "east north", "x_m y_m", "x_rho y_rho", "lons lats"])
def test_axes_go_by_a_word_in_their_names(names):
    east, north = names.split()
    with netcdf(**{east: (X, {}), north: (Y, {})}) as file:
        file.createVariable("usual", "f8", (north, east))[:] = Z
        file.createVariable("turned", "f8", (east, north))[:] = Z.T
    check_plane("f.nc:usual")
    check_plane("f.nc:turned")


def test_such_a_word_in_one_name_alone_changes_nothing():
    with netcdf(time=(X, {}), x_m=(Y, {})) as file:
        file.createVariable("bed", "f8", ("x_m", "time"))[:] = Z
    check_plane("f.nc")


@pytest.mark.parametrize("third", [{"units": "hours since 2020-01-01"}, {}])
def test_a_third_axis_follows_longitude_and_latitude(third):
    with netcdf(lon=(X, {}), lat=(Y, {}), valid_time=([5, 7], third)) as file:
        file.createVariable("bed", "f8", ("lon", "lat", "valid_time"))[:] = Z.T[..., None] + [-1, 1]
    check_plane("f.nc", call="f(x,y,6)")


def test_an_order_that_is_only_partly_known_gets_a_warning():
    with netcdf(x=(X, {}), across=(Y, {})) as file:
        file.createVariable("usual", "f8", ("across", "x"))[:] = Z
        file.createVariable("turned", "f8", ("x", "across"))[:] = Z.T
    assert warnings(f"{PLANE} -table_f f.nc:usual -initial_q f(x,y)") == ""
    assert "takes across as its first argument" in warnings(f"{PLANE} -table_f f.nc:turned -initial_q f(y,x)")


@pytest.mark.parametrize("mark", ["GDAL", "GeoTransform"])
def test_gdals_netcdf_reaches_the_edges_of_its_cells(mark):
    with netcdf(x=([0.5, 1.5], {}), y=([0.75, 0.25], {})) as file:
        file.createVariable("Band1", "f4", ("y", "x"))[:] = (1, 2), (1, 2)
        file["Band1"].grid_mapping = "crs"
        crs = file.createVariable("crs", "S1")
        (file if mark == "GDAL" else crs).setncattr(mark, "0 1 0 1 0 -0.5")
    x, _, q = first_frame(f"{PLANE} -table_f f.nc -initial_q f(x,y)")
    np.testing.assert_allclose(q - np.interp(x, (0.5, 1.5), (1, 2)), 0, atol=1e-14)


def save_raster(x, y, size, relief):
    header = f"ncols 20\nnrows 20\nxllcorner {x}\nyllcorner {y}\ncellsize {size}"
    np.savetxt("f.asc", np.tile(np.linspace(0, relief, 20), (20, 1)), header=header, comments="")
    return f"{WATER} -table_B f.asc -domain {x},{x + 20 * size},{y},{y + 20 * size} -bathymetry B(x,y)"


@pytest.mark.parametrize("size, relief, sign", [(0.001, 3, "mean slope"), (3 / 3600, 0, "seconds of arc")])
def test_a_terrain_in_degrees_gets_a_warning_whose_advice_works(size, relief, sign):
    (warning,) = warnings(save_raster(-116.2, 48.7, size, relief), 2).splitlines()
    assert sign in warning
    call = re.search(r"call (.*)", warning)[1]
    assert warnings(f"{WATER} -table_B f.asc -domain 0,1200,0,1800 -bathymetry '{call}'") == ""


@pytest.mark.parametrize("raster", [(10, 60, 1 / 60, 0), (-0.1, -0.1, 1 / 60, 30), (-0.1, -0.1, 0.01, -800)])
def test_so_does_one_in_minutes_of_arc_or_around_the_origin(raster):
    assert "seems to be in degrees" in warnings(save_raster(*raster))


@pytest.mark.parametrize("has_crs", [False, True])
def test_gdals_degrees_count_only_with_a_coordinate_system(has_crs):
    with netcdf(lon=(X, {"units": "degrees_east"}), lat=(Y, {"units": "degrees_north"})) as file:
        file.GDAL = "GDAL 3.6.2"
        file.createVariable("Band1", "f4", ("lat", "lon"))[:] = -10
        if has_crs:
            file["Band1"].grid_mapping = "crs"
    assert ("in degrees" in warnings(f"{WATER} -table_B f.nc -domain 0,2,0,1 -bathymetry B(x,y)")) == has_crs


@pytest.mark.parametrize(
    "raster", [(0, 0, 0.01, 100), (0, 0, 1 / 60, 0.1), (5, 2, 0.014, 0.1), (556440, 5394932, 1, 150)]
)
def test_a_terrain_in_metres_gets_none(raster):
    assert warnings(save_raster(*raster)) == ""


def test_a_flat_terrain_is_in_degrees_if_its_file_says_so():
    with netcdf(a=(X, {"units": "degrees_east"}), b=(Y, {"units": "degrees_north"})) as file:
        file.createVariable("bed", "f8", ("b", "a"))[:] = -10
    assert "has a in degrees" in warnings(f"{WATER} -table_B f.nc -domain 0,2,0,1 -bathymetry B(x,y)")


def without_sizes(checkpoint):
    """As release 2 wrote it."""
    with h5py.File(checkpoint, "r+") as file:
        del file.attrs["size_table_f"]


@pytest.mark.parametrize("is_old", [False, True])
@pytest.mark.parametrize("call", ["f(t)", "f(t,x)"])
def test_a_restart_takes_a_record_that_has_grown_but_not_one_that_has_changed(call, is_old):
    def save(values):
        places = [""] if call == "f(t)" else ["0,", "1,"]
        Path("f.csv").write_text("".join(f"{t},{x}{q}\n" for t, q in enumerate(values) for x in places))

    run = f"-equation advection -da_grid_x 12 -initial_q 0 -table_f f.csv -source_q {call} -ts_dt 0.03125"
    save([1, 3, 2])
    solve(f"{run} -ts_max_time 1.5 -checkpoint c.h5")
    if is_old:
        without_sizes("c.h5")
    restart = "-restart c.h5 -ts_max_time 4 -checkpoint later.h5"
    save([1, 3, 2, 5, 0])
    solve(restart, 2)
    solve(f"{run} -ts_max_time 4 -checkpoint whole.h5")
    assert datasets("later.h5")["solution"] == datasets("whole.h5")["solution"]
    save([1, 3.5, 2, 5, 0])
    assert "have changed" in refusal(restart)


def test_a_restart_refuses_a_table_that_has_grown_in_space():
    Path("f.csv").write_text("0,1\n1,2\n")
    solve("-equation advection -initial_q 1 -table_f f.csv -boundary given -boundary_q f(abs(x))*t -ts_max_time 1 "
          "-ts_max_steps 1 -checkpoint c.h5")
    Path("f.csv").write_text("0,1\n1,2\n2,9\n")
    assert "have changed" in refusal("-restart c.h5")
