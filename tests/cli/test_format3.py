"""The released files of format 3. Each holds a run that a restart changed, and that then ended early."""
import shutil

import numpy as np
import pytest
from conftest import ROOT, refusal, solve
from numpy.testing import assert_allclose

import mdflux


@pytest.fixture(autouse=True)
def released_files(in_a_scratch_folder):
    shutil.copytree(ROOT / "tests/released/format3", ".", dirs_exist_ok=True)


def checked_shear():
    """The times of a shear wave with a dye. At t = 1 its grid was refined, and its viscosity rose to 0.2."""
    result = mdflux.Result("shear.h5")
    x = result.centres("x")
    for frame, time in enumerate(result.times):
        at_change, decay = 1e-3 * np.exp(-0.1) * np.sin(x), 0.2 * (time - 1)
        mean = -np.expm1(-decay) / decay if decay else 1
        assert_allclose(result.field("v", frame).values - np.exp(-decay) * at_change, 0, atol=1e-7)
        assert_allclose(result.field("means/v", frame).values - mean * at_change, 0, atol=1e-7)
        assert_allclose(result.field("a", frame).values - np.cos(x), 2, atol=1e-2)
    return list(result.times)


def test_a_viscous_run_on_its_second_grid_opens_and_is_continued_with_its_means():
    assert checked_shear()[:2] == [1, 1.5]
    summary = solve("-restart shear_checkpoint.h5", ranks=2)
    assert checked_shear() == [1, 1.5, 3]
    assert [(change["what"], change["to"]) for change in summary["changes"]] == [
        ("grid", "24 x 8"), ("euler_viscosity", "0.2")]
    assert summary["budget"]["rho"]["initial"] == pytest.approx(6 * np.pi) and "budget_start" not in summary


def checked_pier():
    """The times of a lake around a pier. Rain raises it by 0.1 in unit time, and from t = 0.1 on by 0.2."""
    def level(time):
        return 1 + 0.1 * time + 0.1 * np.maximum(time - 0.1, 0)

    result = mdflux.Result("pier.h5")
    assert np.argwhere(result.solid()).tolist() == [[3, 3], [3, 4], [4, 3], [4, 4]]
    for frame, time in enumerate(result.times):
        assert_allclose(result.field("level", frame).values[~result.solid()], level(time))
    rows = np.genfromtxt("pier.csv", delimiter=",", names=True)
    assert_allclose(rows["gauge_level"], level(rows["time"]))
    return list(result.times)


def test_a_dg_run_with_a_solid_and_other_rain_opens_and_is_continued_with_its_budget():
    assert checked_pier()[:3] == pytest.approx([0, 0.1, 0.2])
    assert "cannot change -let_g" in refusal("-restart pier_checkpoint.h5 -let_g 3")
    summary = solve("-restart pier_checkpoint.h5", ranks=2)
    assert checked_pier() == pytest.approx([0, 0.1, 0.2, 0.3])
    assert summary["budget"]["h"]["source"] == pytest.approx(0.05 * 60 / 64)
