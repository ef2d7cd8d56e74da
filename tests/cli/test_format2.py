"""The released files of format 2. Each holds a run that ended early; the 1D wave was killed."""
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import ROOT, solve
from numpy.testing import assert_allclose

import mdflux

samples = pytest.mark.parametrize("name, variable", [("1d", "q"), ("2d", "rho"), ("3d", "q")])


@pytest.fixture(autouse=True)
def released_files(in_a_scratch_folder):
    shutil.copytree(ROOT / "tests/released/format2", ".", dirs_exist_ok=True)


def checked_frames(name, variable):
    """The times and values of an output, which must be those of the wave that these three samples hold."""
    result = mdflux.Result(f"{name}.h5")
    with h5py.File(f"{name}.h5") as file:
        values = file["fields"][variable][:]
        phase = file["x"][:]
        for axis in result.axes[1:]:
            phase = np.add.outer(2 * file[axis][:], phase)
    for frame, time in enumerate(result.times):
        assert_allclose(values[frame], 1 + 0.2 * np.sin(np.pi * (phase - 2 * time)), atol=2e-3)
        assert np.array_equal(result.field(variable, frame).values, values[frame])
    return list(result.times), values


@samples
def test_an_output_opens_whole(name, variable):
    assert checked_frames(name, variable)[0][:2] == [0, 0.1]


@pytest.mark.parametrize("name", ["2d", "3d"])
def test_the_xdmf_file_leads_to_its_arrays(name):
    items = re.findall(r'<DataItem Dimensions="([\d ]+)".*>(.+):(.+)<', Path(f"{name}.xdmf").read_text())
    assert len({path for _, path, _ in items}) == 4  # The grid and three frames.
    for shape, path, dataset in items:
        with h5py.File(path) as file:
            assert file[dataset].shape == tuple(map(int, shape.split()))


@samples
def test_a_run_is_continued(name, variable):
    earlier = checked_frames(name, variable)[1]
    summary = solve(f"-restart {name}_checkpoint.h5", ranks=2)
    assert max(summary["conservation_drift"].values()) < 1e-13
    times, values = checked_frames(name, variable)
    assert times == [0, 0.1, 0.2] and np.array_equal(values[:2], earlier[:2])
    if name == "1d":
        assert not Path("1d.frames").exists()
    else:
        assert Path(f"{name}.xdmf").read_text().count("<Time ") == 3


def checked_rain(name):
    """The times of a lake over the bed x²/4. Rain and a given side raise its level as 1 + t/10."""
    result = mdflux.Result(f"{name}.h5")
    bed = result.field("b")
    assert_allclose(bed.values - bed.x**2 / 4, 0, atol=4e-4)
    for frame, time in enumerate(result.times):
        for variable, offset in (("level", 0), ("max_level", 0), ("h", bed.values), ("max_depth", bed.values)):
            assert_allclose(result.field(variable, frame).values + offset, 1 + time / 10, atol=1e-9)
    rows = np.genfromtxt(f"{name}.csv", delimiter=",", names=True)
    assert_allclose(rows["gauge_level"], 1 + rows["time"] / 10, atol=1e-9)
    assert list(rows["step"]) == list(range(len(rows))) and rows["time"][-1] == result.times[-1]
    assert_allclose(result.field("arrival_time").values, rows["time"][rows["time"] > 0.05][0])
    return list(result.times)


@pytest.mark.parametrize("name", ["rain1d", "rain2d"])
def test_a_driven_run_over_a_bed_opens_and_is_continued_with_its_maps(name):
    assert checked_rain(name)[:2] == [0, 0.1]
    solve(f"-restart {name}_checkpoint.h5", ranks=2)
    assert checked_rain(name) == [0, 0.1, 0.2]


def test_a_dg_run_is_continued_with_the_limiter_that_it_had():
    solve("-restart rain1d_checkpoint.h5")
    assert mdflux.Result("rain1d.h5").options["dg_limiter"] == "moment"
