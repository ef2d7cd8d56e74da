"""Outputs and checkpoints in two and three dimensions."""
import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest
import xarray
from conftest import attempt, datasets, refusal, solve
from numpy.testing import assert_allclose
from test_file_faults import calls_in, log, shim  # noqa: F401

import mdflux

WAVES = "sin(pi*x)+0.5*cos(2*pi*y)"
COMMON = "-equation advection -ts_max_time 0.3 -output_frames 3 -da_grid_x 17 -da_grid_y 12"
RUNS = {
    2: f"{COMMON} -domain 0,2,0,1 -advection_speed 1,0.5 -initial_q {WAVES}",
    3: f"{COMMON} -da_grid_z 11 -domain 0,2,0,1,-1,0 -advection_speed 1,0.5,0.25"
    f" -initial_q {WAVES}+0.25*sin(2*pi*z)",
}
FACES = {"x": np.linspace(0, 2, 18), "y": np.linspace(0, 1, 13), "z": np.linspace(-1, 0, 12)}
CENTRES = {axis: (faces[1:] + faces[:-1]) / 2 for axis, faces in FACES.items()}
TIMES = [0.3 * k / 3 for k in range(3)] + [0.3]
in_2d_and_3d = pytest.mark.parametrize("dimensions", [2, 3])


def exact(dimensions, time):
    """Indexed [z, y, x]."""
    q = np.sin(np.pi * (CENTRES["x"] - time)) + 0.5 * np.cos(2 * np.pi * (CENTRES["y"][:, None] - time / 2))
    return q if dimensions == 2 else q + 0.25 * np.sin(2 * np.pi * (CENTRES["z"][:, None, None] - time / 4))


def cut(*ranks):
    return " ".join(f"-da_processors_{axis} {count}" for axis, count in zip("xyz", ranks))


def bytes_on_disk():
    return sum(path.stat().st_size for path in Path().rglob("*") if path.is_file())


@in_2d_and_3d
def test_the_output_has_the_solution_on_its_axes_wherever_it_is_moved(dimensions):
    os.mkdir("here")
    solve(f"{RUNS[dimensions]} -output here/a.h5", ranks=2)
    os.rename("here", "there")
    assert sorted(os.listdir("there")) == ["a.frames", "a.h5", "a.xdmf"]
    axes = "xyz"[:dimensions]
    with h5py.File("there/a.h5") as file:
        assert file.attrs["format_version"] == 2 and list(file["time"]) == TIMES
        assert set(file) == {"time", "step", "fields", *axes, *(axis + "_faces" for axis in axes)}
        for axis in axes:
            assert_allclose(file[axis], CENTRES[axis], atol=1e-15)
            assert_allclose(file[axis + "_faces"], FACES[axis], atol=1e-15)
    q = xarray.load_dataset("there/a.h5", engine="h5netcdf", group="fields").q
    assert q.dims == ("time", *axes[::-1])
    assert_allclose(q[0], exact(dimensions, 0), atol=1e-14)
    assert_allclose(q, [exact(dimensions, time) for time in TIMES], atol=0.01)


@pytest.mark.parametrize("cuts", [[(2, 1), (1, 2), (3, 2)], [(3, 1, 1), (1, 1, 2), (2, 2, 2)]], ids=["2d", "3d"])
def test_the_cut_changes_no_bit_of_any_file(cuts):
    run = RUNS[len(cuts[0])] + " -output a.h5 -checkpoint c.h5"
    solve(run)
    expected = datasets("a.h5"), datasets("c.h5")["solution"]
    for ranks in cuts:
        solve(f"{run} {cut(*ranks)}", ranks=np.prod(ranks))
        assert (datasets("a.h5"), datasets("c.h5")["solution"]) == expected


@pytest.mark.parametrize("first, second", [((2, 1), (1, 2)), ((1, 1, 2), (2, 2, 1))], ids=["2d", "3d"])
def test_a_restart_on_another_cut_reaches_the_same_bits(first, second):
    run = RUNS[len(first)]
    solve(f"{run} -output whole.h5")
    stopped = solve(f"{run} {cut(*first)} -output parts.h5 -checkpoint c.h5 -ts_max_steps 5", ranks=2)
    assert stopped["status"] == "stopped"
    before = datasets("parts.h5")
    solve(f"-restart c.h5 {cut(*second)} -checkpoint d.h5 -output copy.h5", ranks=np.prod(second))
    assert datasets("copy.h5") == datasets("whole.h5") and datasets("parts.h5") == before
    first_frame = min(Path("parts.frames").iterdir()).stat()
    for _ in range(2):  # The second time, the output has frames that the checkpoint does not count.
        solve(f"-restart c.h5 {cut(*second)} -checkpoint d.h5", ranks=np.prod(second))
        assert datasets("parts.h5") == datasets("whole.h5")
        assert len(os.listdir("parts.frames")) == len(os.listdir("whole.frames"))
        assert Path("parts.xdmf").read_text().count("<Time ") == len(TIMES)
    assert min(Path("parts.frames").iterdir()).stat().st_mtime_ns == first_frame.st_mtime_ns


def test_a_new_run_removes_the_older_frames_and_nothing_else():
    solve(f"{RUNS[2]} -output a.h5 -output_frames 20")
    Path("a.frames/000001.h5").write_text("mine")
    solve(f"{RUNS[2]} -output a.h5")
    assert list(mdflux.Result("a.h5").times) == TIMES and len(os.listdir("a.frames")) == len(TIMES) + 2
    solve("-equation advection -domain 0,2 -advection_speed 1 -initial_q 'sin(pi*x)' -ts_max_steps 1 -output a.h5")
    assert os.listdir("a.frames") == ["000001.h5"] and not os.path.exists("a.xdmf")


def test_outputs_with_similar_names_share_no_file():
    names = ["a.h5", "a", "a.hdf5", "a.hdf5.h5", "a:.h5", "a%3A.h5"]
    for value, name in enumerate(names):
        solve(f"{RUNS[2]} -initial_q {value} -output {name}")
    assert [mdflux.Result(name).field("q").values.max() for name in names] == list(range(len(names)))
    assert len(os.listdir()) == 3 * len(names) + 1 and {"a_frames", "a.xmf"} < set(os.listdir())


def test_the_xdmf_file_is_well_formed_whatever_the_name():
    names = [os.fsdecode(b"caf\xe9"), "caf%E9", "caf\u00e9", "a\x01b"]
    for value, name in enumerate(names):
        solve(f"{RUNS[2]} -initial_q {value} -ts_max_steps 0 -output {name}.h5")
    for value, name in enumerate(names):
        path, dataset = ElementTree.parse(f"{name}.xdmf").find(".//Attribute/DataItem").text.split(":")
        with h5py.File(path) as file:
            assert file[dataset][0, 0] == mdflux.Result(f"{name}.h5").field("q").values.max() == value


def test_a_renamed_output_keeps_its_frames_until_it_is_deleted():
    solve(f"{RUNS[2]} -output a.h5")
    older = datasets("a.h5")
    os.rename("a.h5", "older")
    for _ in range(2):
        solve(f"{RUNS[2]} -initial_q 1 -output a.h5")
        assert datasets("older") == older and len(os.listdir("a.frames")) == 2 * (len(TIMES) + 1)
    os.remove("older")
    solve(f"{RUNS[2]} -output a.h5")
    assert len(os.listdir("a.frames")) == len(TIMES) + 1


def test_a_large_output_is_written_once_and_in_long_pieces(log):  # noqa: F811
    options = "-da_grid_x 32 -da_grid_y 96 -da_grid_z 100 -ts_max_time 1e-3 -output_frames 2 -output a.h5"
    solve(f"{RUNS[3]} {options} {cut(2, 1, 1)}", ranks=2, wrapper=shim(log=log))
    values = 3 * 32 * 96 * 100 * 8
    assert values < bytes_on_disk() < sum(size for _, size, _ in calls_in(log)) + 1e4 < 1.02 * values
    assert len(calls_in(log)) < 300
    field = mdflux.Result("a.h5").field("q", 0)
    waves = np.sin(np.pi * field.x) + 0.5 * np.cos(2 * np.pi * field.y[:, None])
    assert_allclose(field.values, waves + 0.25 * np.sin(2 * np.pi * field.z[:, None, None]), atol=1e-14)


@pytest.mark.parametrize("rank, name", [(0, "a.xdmf"), (1, "-000002.h5.part")])
def test_a_full_disk_leaves_the_finished_frames(log, rank, name):  # noqa: F811
    options = f"{RUNS[3]} {cut(2, 1, 1)} -output a.h5"
    attempt(options, 2, wrapper=shim(rank, log=log))
    place = next(k for k, (call, _, path) in enumerate(calls_in(log)) if call == "pwrite" and path.endswith(name))
    shutil.rmtree("a.frames")
    attempt(options, 2)
    result = attempt(options, 2, wrapper=shim(rank, fault="full", at=place))
    assert result.stdout.count("status 4\n") == 2 and result.stderr.count("\n") == 1
    assert_allclose(mdflux.Result("a.h5").field("q").values, exact(3, TIMES[1]), atol=0.01)
    assert Path("a.xdmf").read_text().endswith("</Xdmf>\n")


@pytest.mark.parametrize("option", ["-checkpoint a.xdmf", "-summary a.frames"])
def test_the_names_beside_the_output_are_taken(option):
    assert "overwrite" in refusal(f"{RUNS[2]} -output a.h5 {option}")


def test_the_reader_gives_slices_and_reports_a_missing_frame():
    solve(f"{RUNS[3]} -output a.h5")
    result = mdflux.Result("a.h5")
    whole = result.field("q", 1)
    assert result.axes == ("x", "y", "z") and result.exact("q") is None
    assert_allclose(whole.values, exact(3, 0.1), atol=0.01)
    assert_allclose(result.faces("z"), FACES["z"], atol=1e-15)
    part = result.field("q", 1, x=slice(1, None, 4), y=-2)
    assert np.array_equal(part.values, whole.values[:, -2, 1::4])
    assert (list(part.x), part.y, list(part.z)) == (list(whole.x[1::4]), whole.y[-2], list(whole.z))
    with pytest.raises(mdflux.BadInput, match="3 dimensions"):
        result.profile("q")
    os.remove(*Path("a.frames").glob("*-000001.h5"))
    with pytest.raises(mdflux.FileError, match="lacks frame 1"):
        result.field("q", 1)


PARAVIEW = """
import json, sys
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

def frames_of(reader):
    for time in reader.TimestepValues:
        reader.UpdatePipeline(time)
        grid = reader.GetClientSideObject().GetOutputDataObject(0)  # Fetch would lose the coordinates.
        yield time, grid.GetBounds(), vtk_to_numpy(grid.GetCellData().GetArray("q")).tolist()

def readers(path):
    return simple.OpenDataFile(path), simple.Xdmf3ReaderT(FileName=[path]), simple.XDMFReader(FileNames=[path])

with open("paraview.json", "w") as file:
    json.dump([[list(frames_of(reader)) for reader in readers(path)] for path in sys.argv[1:]], file)
"""


def test_paraview_finds_the_bounds_times_and_values():
    os.mkdir("here")
    endings = {2: (".h5", ".xdmf"), 3: ("", ".xmf")}
    for dimensions, run in RUNS.items():
        solve(f"{run} -output 'here/{dimensions} & 12:00{endings[dimensions][0]}'", ranks=2)
    os.rename("here", "the:re")
    Path("read.py").write_text(PARAVIEW)
    paths = [f"the:re/{dimensions} & 12:00{endings[dimensions][1]}" for dimensions in RUNS]
    result = subprocess.run(["pvpython", "read.py", *paths], capture_output=True, text=True, timeout=600)
    assert (result.returncode, result.stderr) == (0, "")
    for dimensions, readers in zip(RUNS, json.loads(Path("paraview.json").read_text())):
        with h5py.File(f"the:re/{dimensions} & 12:00{endings[dimensions][0]}") as file:
            q = file["fields/q"][:].reshape(len(TIMES), -1)
        for frames in readers:
            times, bounds, values = zip(*frames)
            assert_allclose(times, TIMES, rtol=1e-15)
            assert_allclose(bounds, [(0, 2, 0, 1, -1 if dimensions == 3 else 0, 0)] * len(TIMES), atol=1e-15)
            assert np.array_equal(values, q)
