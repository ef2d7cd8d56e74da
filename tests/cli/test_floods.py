"""A flood from a raster to a map. GDAL makes the rasters, and reads the maps."""
import json
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest
from conftest import SCHEMES, attempt, datasets, refusal, solve

import mdflux

WEST, SOUTH, CELL = 556440.0, 5394930.0, 2.0
RAIN = "-source_h 1e-3 -shallow_water_manning 0.03 -boundary_right outflow -ts_max_time 30"
VALLEY = ("-equation shallow_water -shallow_water_gravity 9.81 -domain 0,60,0,20 -da_grid_x 48 -boundary wall "
          "-bathymetry '0.02*(y - 9)^2 - 0.005*x' -initial_h 0 -initial_u 0 -shallow_water_manning 0.03 "
          "-boundary_right outflow -boundary_left given -ts_max_time 20")


def shell(command):
    return subprocess.run(shlex.split(command), check=True, capture_output=True, text=True).stdout


def write_grid(path, values, corner=(WEST, SOUTH), cell=CELL):
    """The values are indexed [y, x], from the bottom up."""
    header = (f"ncols {values.shape[1]}\nnrows {values.shape[0]}\nxllcorner {corner[0]}\nyllcorner {corner[1]}\n"
              f"cellsize {cell}\nNODATA_value -9999")
    np.savetxt(path, np.nan_to_num(values[::-1], nan=-9999), "%.10g", header=header, comments="")


@pytest.fixture
def ground():
    """A valley that falls to the east, with no data in one corner and in a hole."""
    y, x = np.mgrid[:20, :33]
    heights = 500 + 0.25 * np.abs(y - 8) - 0.125 * x
    heights[(x + 2 * y > 50) | (np.hypot(x - 12, y - 7) < 2)] = np.nan
    write_grid("site.asc", heights)
    shell("gdal_translate -a_srs EPSG:32611 -ot Float32 site.asc site.tif")
    return heights


def band(path, number):
    shell(f"gdal_translate -b {number} -of ENVI {path} band.bin")
    columns, rows = json.loads(shell(f"gdalinfo -json {path}"))["size"]
    return np.fromfile("band.bin").reshape(rows, columns)[::-1]


@pytest.mark.parametrize("scheme", ["", "-space dg -dg_order 2"])
def test_rain_on_a_raster_gives_maps_that_lie_on_it_and_a_budget_that_closes(ground, scheme):
    water = solve(f"-terrain site.tif {RAIN} {scheme} -output o.h5 -output_raster maps.tif", 4)["budget"]["h"]
    assert water["source"] == pytest.approx(1e-3 * 30 * CELL**2 * np.isfinite(ground).sum(), rel=1e-12)
    assert water["solid"] == 0 and water["right"] < 0
    assert water["final"] == pytest.approx(water["source"] + water["right"], rel=1e-12)
    maps, site = (json.loads(shell(f"gdalinfo -json {name}")) for name in ("maps.tif", "site.tif"))
    assert all(maps[key] == site[key] for key in ("size", "geoTransform", "coordinateSystem"))
    result = mdflux.Result("o.h5")
    assert (result.solid() == np.isnan(ground)).all()
    assert sorted(one["description"] for one in maps["bands"]) == sorted(result.maps)
    for one in maps["bands"]:
        expected = np.where(np.isnan(ground), one["noDataValue"], result.field(one["description"]).values)
        assert (band("maps.tif", one["band"]) == expected).all()


@pytest.mark.parametrize("conversion", [
    "-of AAIGrid", "-co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16 -co COMPRESS=DEFLATE -co PREDICTOR=3",
    "-co BIGTIFF=YES -co ENDIANNESS=BIG -co COMPRESS=LZW -co BLOCKYSIZE=3", "-mo AREA_OR_POINT=Point", "-of COG",
    "-ot Int16 -scale 500 501 0 8 -a_scale 0.125 -a_offset 500", "-of netCDF", "-b 1 -b 1",
    "-b 1 -b 1 -co INTERLEAVE=BAND",
])
def test_every_way_to_save_a_raster_gives_the_same_bed_and_place(ground, conversion):
    name = {"-of AAIGrid": "other.asc", "-of netCDF": "other.nc"}.get(conversion, "other.tif")
    shell(f"gdal_translate {conversion} site.tif {name}")
    choice = ":2" if "-b" in conversion else ""
    solve(f"-terrain {name}{choice} {RAIN} -ts_max_steps 1 -output o.h5 -output_raster m.tif")
    assert mdflux.Result("o.h5").field("b").values == pytest.approx(np.nan_to_num(ground), abs=1e-9)
    assert json.loads(shell("gdalinfo -json m.tif"))["geoTransform"] == [WEST, CELL, 0, SOUTH + 20 * CELL, 0, -CELL]
    assert "+proj=utm +zone=11 +datum=WGS84" in shell("gdalsrsinfo -o proj4 m.tif")


def test_a_part_of_the_raster_and_another_grid_may_be_chosen(ground):
    solve(f"-terrain site.tif {RAIN} -domain {WEST + 8},{WEST + 48},{SOUTH},{SOUTH + 30} -output o.h5")
    assert mdflux.Result("o.h5").field("b").values == pytest.approx(np.nan_to_num(ground[:15, 4:24]), abs=1e-9)
    solve(f"-terrain site.tif {RAIN} -da_grid_x 66 -solid 'b < 497 ? -1 : 1' -output o.h5")
    solid = mdflux.Result("o.h5").solid()
    assert solid[np.kron(np.isnan(ground) | (ground < 496.8), np.ones((2, 2))) > 0].all()
    assert not solid[np.kron(ground > 497.2, np.ones((2, 2))) > 0].any()


def test_a_restart_goes_on_with_the_flood_but_not_with_another_raster(ground):
    write_grid("n.asc", np.where(np.isnan(ground), np.nan, 0.02 + 0.01 * (ground - 495)))
    shell("gdal_translate n.asc n.tif")
    run = (f"-terrain site.tif {RAIN} -table_n n.tif -shallow_water_manning 'n(x, y)' -boundary_left given "
           "-boundary_left_discharge 't/10' -tracers dye -boundary_left_dye 1")
    whole = solve(f"{run} -output_raster whole.tif -output whole.h5")
    solve(f"{run} -output_raster parts.tif -output parts.h5 -checkpoint c.h5 -ts_max_steps 30", 4)
    parts = solve("-restart c.h5", 2)
    assert datasets("parts.h5") == datasets("whole.h5") and parts["budget"] == whole["budget"]
    assert Path("parts.tif").read_bytes() == Path("whole.tif").read_bytes()
    shell("gdal_translate -a_srs EPSG:32611 -ot Float32 -scale 0 1 1 2 site.asc site.tif")
    assert "have changed since the checkpoint" in refusal("-restart c.h5 -ts_max_time 40")


@pytest.mark.parametrize("saved", ["", "-of AAIGrid", "-of AAIGrid without its system"])
def test_degrees_are_refused_with_a_command_that_mends_them(ground, saved):
    shell("gdalwarp -t_srs EPSG:4326 site.tif warped.tif")
    shell(f"gdal_translate {saved[:11]} -of {'AAIGrid' if saved else 'GTiff'} warped.tif degrees.map")
    if "without" in saved:
        Path("degrees.prj").unlink()
        Path("degrees.map.aux.xml").unlink(missing_ok=True)
    shell(re.search("in degrees.*(gdalwarp .*EPSG:32611 .*)", refusal(f"-terrain degrees.map {RAIN}", ranks=2))[1])
    rain = solve(f"-terrain metres.tif {RAIN}")["budget"]["h"]["source"]
    assert rain == pytest.approx(1e-3 * 30 * CELL**2 * np.isfinite(ground).sum(), rel=0.1)


@pytest.mark.parametrize("making, message", [
    ("gdalwarp -t_srs EPSG:3857", "Web Mercator"),
    ("gdalwarp -t_srs EPSG:2243", "units of 0.3048 m"),
    ("gdal_translate -of netCDF -a_srs EPSG:2227", "units of 0.3048 m"),
    ("gdal_translate -b 1 -b 1 -b 1", "has 3 bands"),
    ("gdal_translate -co PROFILE=BASELINE", "without coordinates"),
    (f"gdal_translate -a_ullr {WEST} 0 {WEST + 66} 40", "does not have north at its top"),
    ("gdal_translate -mask 1 --config GDAL_TIFF_INTERNAL_MASK YES", "with a mask"),
    ("gdal_translate -srcwin 28 0 4 4", "none of its cells has data"),
])
def test_a_raster_that_would_mislead_is_refused(ground, making, message):
    shell(f"{making} site.tif bad.tif")
    assert message in refusal(f"-terrain bad.tif {RAIN}")


def test_heights_in_feet_are_refused_with_a_command_that_mends_them(ground):
    shell("gdal_translate -a_srs EPSG:32611+6360 site.tif feet.tif")
    shell(re.search("in feet.*(gdal_translate .*)", refusal(f"-terrain feet.tif {RAIN}"))[1])
    solve(f"-terrain metres.tif {RAIN} -ts_max_steps 1 -output o.h5")
    assert mdflux.Result("o.h5").field("b").values == pytest.approx(0.3048 * np.nan_to_num(ground))


@pytest.mark.parametrize("more", ["-space dg -dg_order 2", "-da_grid_x 47"])
def test_other_maps_may_have_the_outline_of_the_terrain(ground, more):
    write_grid("one.asc", 0 * ground + 1)
    run = f"-terrain site.tif {RAIN} -ts_max_time 3 {more}"
    mapped = solve(f"{run} -table_f one.asc -source_h '1e-3*f(x, y)' -shallow_water_manning '0.03*f(x, y)'")
    assert mapped["budget"]["h"] == pytest.approx(solve(run)["budget"]["h"], rel=1e-6)


def test_an_outflow_side_without_data_gets_a_warning(ground):
    ground[:, -1] = np.nan
    write_grid("site.asc", ground)
    assert "nothing can leave there" in attempt(f"-terrain site.asc {RAIN} -ts_max_steps 1", 2).stderr


def test_a_raster_that_is_cut_short_is_refused(ground):
    Path("short.tif").write_bytes(Path("site.tif").read_bytes()[:1500])
    assert "cannot read" in refusal(f"-terrain short.tif {RAIN}", 4, 2)


@pytest.mark.parametrize("options, message", [
    ("-terrain site.asc -ts_max_time 1", "Give -initial_h, rain"),
    (f"-terrain site.asc {RAIN} -solid '(x - 20)^2 + (y - 20)^2 - 9'", "the grid misses the solid"),
    (f"-terrain site.asc {RAIN} -equation euler", "it belongs to -equation shallow_water"),
    (f"-terrain site.asc {RAIN} -output_raster site.asc", "would overwrite the file of -terrain"),
    (f"-terrain site.asc {RAIN} -shallow_water_manning 'b - 499'", "-shallow_water_manning is negative at"),
    (f"-terrain site.asc {RAIN} -boundary_left_discharge 1", "it needs -boundary_left given"),
    (f"{VALLEY} -boundary_left_discharge y", "it may depend on t alone"),
    (f"{VALLEY} -boundary_left_discharge 1 -boundary_left_h 1", "it contradicts -boundary_left_h"),
    (f"{VALLEY} -boundary_left_discharge 1 -solid 'x - 5'", "has no way in"),
    ("-problem dam_break -output_raster m.tif", "a raster needs two dimensions"),
    ("-problem quadrants -output_raster m.tif", "it needs -equation shallow_water"),
])
def test_a_flood_that_cannot_work_is_refused(ground, options, message):
    assert message in refusal(options)


@pytest.mark.parametrize("name", ["large.asc", "large.tif"])
def test_no_rank_holds_the_whole_of_a_large_raster(name):
    rows = columns = 4000
    with open("large.asc", "w") as file:
        file.write(f"ncols {columns}\nnrows {rows}\nxllcorner 0\nyllcorner 0\ncellsize 1\n")
        file.writelines(f"{row % 7} " * columns + "\n" for row in reversed(range(rows)))
    shell("gdal_translate -ot Byte -co COMPRESS=LZW large.asc large.tif")
    write_grid("small.asc", np.zeros((40, 40)), (1000, 2000), 1)
    run = f"{RAIN} -domain 1000,1040,2000,2040 -ts_max_steps 1 -output o.h5"
    small, large = (solve(f"-terrain {raster} {run}", 2)["peak_memory_bytes"] for raster in ("small.asc", name))
    assert large - small < 0.1 * 8 * rows * columns
    assert mdflux.Result("o.h5").field("b").values[:, 3] == pytest.approx(np.arange(2000, 2040) % 7, abs=1e-9)


@pytest.mark.parametrize("more", [
    *(f"{scheme} -dg_order 2" for scheme in SCHEMES), "-initial_h 'max(0.5 - b, 0)'", "-ts_mdrk_type ssprk3",
    "-boundary_left 'y > 11.1 ? given : wall'", "-solid '(x - 1)^2 + (y - 9)^2 - 4' -source_h 1e-4",
    "-domain 0,60 -bathymetry -0.005*x",
])
def test_a_hydrograph_is_delivered(more):
    Path("flood.csv").write_text("t,Q\n0,0\n6.3,8\n20,1\n")
    water = solve(f"{VALLEY} -table_Q flood.csv -boundary_left_discharge 'Q(t)' {more}")["budget"]["h"]
    assert water["left"] == pytest.approx(6.3 * 4 + 13.7 * 4.5, rel=1e-4)


def test_a_discharge_enters_where_the_water_is_and_on_any_side():
    run = f"{VALLEY} -initial_h 'max(0.4 - b, 0)' -boundary_left_discharge 0.5 -boundary_right wall"
    assert attempt(f"{run} -ts_max_time 2 -output o.h5").stderr == ""
    depth, flow = (mdflux.Result("o.h5").field(name, x=0).values for name in ("h", "hu"))
    assert flow == pytest.approx(0.5 * depth / (1.25 * depth.sum()), abs=0.1 * flow.max())
    water = solve(f"{run} -boundary_top given -boundary_top_discharge 0.1 -boundary_right given "
                  "-boundary_right_discharge -0.2")["budget"]["h"]
    assert (water["left"], water["top"], water["right"]) == pytest.approx((10, 2, -4), rel=1e-4)


@pytest.mark.parametrize("scheme", ["", "-space dg -dg_order 2"])
def test_each_strip_of_a_river_flows_as_its_own_roughness_allows(scheme):
    solve("-equation shallow_water -shallow_water_gravity 9.81 -domain 0,40,0,18 -da_grid_x 20 -bathymetry -0.01*x "
          "-solid 'abs(y - 9) - 1' -let_n 'y < 9 ? 0.04 : 0.08' -shallow_water_manning n -initial_h 0.2 "
          "-boundary wall -initial_u '0.2^(2/3)*0.1/n' "
          "-boundary_left given -boundary_left_hu '0.2^(5/3)*0.1/n' -ts_max_time 40 "
          f"-boundary_right outflow -output o.h5 {scheme}")
    speed = mdflux.Result("o.h5").field("u").values
    for row, n in ((1, 0.04), (7, 0.08)):
        assert speed[row] == pytest.approx(0.2**(2 / 3) * 0.1 / n, rel=1e-3)
