"""The model's counts, its fit on invented times whose terms are known, and the search on invented errors."""

import math
from itertools import product
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from mdflux.errors import FileError, RunFailed
from mdflux.scaling import accuracy, calibration, projection, safe_step, search
from mdflux.scaling.counts import Counts, Partition, count
from mdflux.scaling.fit import fit_costs
from mdflux.scaling.machine import TCP, Network
from mdflux.scaling.model import Model, Sample, compute_term
from mdflux.scaling.plots import plot_projection
from mdflux.scaling.scheme import Scheme
from mdflux.scaling.search import Choice, Goal, crossing
from mdflux.summary import Stencil

# The seconds of a message, a reduction and a byte.
TRANSPORTS = {"shared memory": (1e-6, 0.5e-6, 0.2e-9), "TCP": (9e-6, 7e-6, 1e-9)}


def stencil_of(scheme):
    """An invented solver's, in which every method but two has three stages that reach three cells."""
    reaches = {"tdrk4": (5, 5), "ssprk104": (3,) * 10}.get(scheme.method, (3, 3, 3))
    if scheme.halo == "step":
        return Stencil(reaches, sum(reaches), scheme.dimensions, 1, 1, (128, 32))
    return Stencil(reaches, reaches[0], min(scheme.dimensions, reaches[0] // 2), len(reaches),
                   len(reaches) if scheme.space == "WENO" else 1, (128, 32))


def counted(scheme, partition):
    return count(scheme, stencil_of(scheme), partition)


def invent(scheme, network, partition):
    counts = counted(scheme, partition)
    work = len(stencil_of(scheme).reaches) * scheme.bytes_per_cell
    seconds = work * (5e-10 * counts.updated_cells + 2e-10 * counts.surface_cells)
    if partition.ranks > 1:
        message, reduction, byte = TRANSPORTS[network.transport]
        added = 1e-6 * network.added_us
        seconds += (counts.messages * message + counts.exchanges * added + counts.halo_bytes * byte
                    + counts.reductions * math.ceil(math.log2(partition.ranks)) * (reduction + added))
    return Sample(scheme, network, partition, seconds)


FITTED, UNSEEN = calibration.plan(stencil_of)
SAMPLES = [invent(trial.scheme, trial.network, partition) for trial in FITTED for partition in trial.partitions()]


def test_the_counts_of_a_cube_among_others():
    cubes = Partition((100, 100, 100), (5, 5, 5))
    faces_and_edges = 6 * 20 * 20 * 5 + 12 * 20 * 5 * 5
    assert counted(Scheme(3, "WENO", "tdrk4"), cubes) == Counts(
        20**3, 30**3 - 20**3, 2, 36, 2 * 40 * faces_and_edges, 2)
    assert counted(Scheme(3, "WENO", "tdrk4", "step"), cubes) == Counts(
        (30**3 + 20**3) / 2, (40**3 - 20**3) / 2, 1, 26, 40 * (40**3 - 20**3), 1)


def test_each_tile_has_a_surface():
    scheme, box = Scheme(3, "WENO", "ssprk3"), Partition((130, 64, 200), (1, 1, 1))
    assert counted(scheme, box).surface_cells == 142 * 76 * 206 - 130 * 64 * 200
    narrow = stencil_of(scheme)._replace(largest_tile=(48, 64))
    assert count(scheme, narrow, box).surface_cells == 148 * 70 * 206 - 130 * 64 * 200


def test_only_sides_with_a_neighbour_have_a_rim():
    halves = Partition((20, 40), (1, 2), periodic=False)
    assert counted(Scheme(2, "WENO", "ssprk3", "step"), halves).updated_cells == 20 * (26 + 23 + 20) / 3


def test_the_planned_runs_determine_every_term():
    costs = Model.fit(SAMPLES, stencil_of).costs
    for transport, expected in TRANSPORTS.items():
        fitted = [costs[term, transport].value for term in ("message", "reduction", "byte")]
        assert fitted == pytest.approx(expected, rel=1e-6, abs=0)
    fitted = [costs[compute_term(term, Scheme(3, "WENO", "tdrk4"))].value for term in ("cell", "surface")]
    assert fitted == pytest.approx([40e-9, 16e-9], rel=1e-6, abs=0)
    assert costs[("added",)].value == pytest.approx(1)


def test_the_check_uses_only_boxes_that_the_fit_has_not_seen():
    def boxes(trials):
        return {(trial.scheme.dimensions, trial.scheme.space, side) for trial in trials for side in trial.sides}

    assert not boxes(FITTED) & boxes(UNSEEN)
    assert {(trial.cut_axis, trial.scheme.halo) for trial in UNSEEN if trial.scheme.dimensions == 3} == set(
        product(range(3), ("stage", "step")))


def test_no_trial_is_thinner_than_its_halo():
    [trial] = [trial for trial in UNSEEN if trial.scheme == Scheme(3, "WENO", "ssprk104", "step")]
    assert trial.sides == [48] and calibration.UNSEEN_POINTS[3] == (24, 48)


def test_noisy_times_on_two_ranks_predict_a_hundred_thousand():
    noise = np.random.default_rng(1).normal(1, 0.01, len(SAMPLES))
    noisy = [sample._replace(seconds=sample.seconds * factor) for sample, factor in zip(SAMPLES, noise)]
    model = Model.fit(noisy, stencil_of)
    for scheme in calibration.SCHEMES:
        large = invent(scheme, Network(TCP.transport, 25), projection.strong_partition(scheme, 100_000))
        assert abs(model.relative_error(large)) < 0.05
    message = model.costs["message", "TCP"]
    assert abs(message.value - 9e-6) < 3 * message.standard_error < 1e-6


def test_no_cost_is_negative():
    sizes = (1.0, 2.0, 3.0)
    costs = fit_costs([{("cell",): size, ("fixed",): 1} for size in sizes], [size - 0.1 for size in sizes])
    assert costs[("fixed",)].value == 0
    assert 0.9 < costs[("cell",)].value < 1


def test_every_projection_is_labelled_as_one(tmp_path: Path):
    model = Model.fit(SAMPLES, stencil_of)
    choices = {Goal(3, "WENO"): {"tdrk4": Choice(0.3), "ssprk104": Choice(0.9)}}
    text = projection.report(model) + projection.report_equal_accuracy(model, choices)
    titles = [line for line in text.splitlines() if line.startswith("#")]
    assert len(titles) == 3 and all("Projection, not measurement" in title for title in titles)
    plot_projection(model, tmp_path / "projection.svg")
    assert "Projection, not measurement" in (tmp_path / "projection.svg").read_text()


def test_a_projection_adds_the_bandwidth_and_leaves_out_what_the_solver_would_refuse():
    model, cluster = Model.fit(SAMPLES, stencil_of), projection.Cluster("slow", TCP, 1e6)
    scheme = Scheme(3, "WENO", "ssprk104")
    partition = projection.strong_partition(scheme, 100_000)
    assert partition == Partition((1200, 1200, 1200), (40, 50, 50))
    on_the_wire = 10 * 2 * 3 * (24 * 24 + 2 * 24 * 30) * 40 / 1e6
    assert cluster.seconds(model, scheme, partition) == pytest.approx(
        invent(scheme, TCP, partition).seconds + on_the_wire)
    assert cluster.seconds(model, scheme._replace(halo="step"), partition) is None


def test_the_crossing_follows_a_power_law():
    cells = [10, 20, 40]
    assert crossing([n ** -4.0 for n in cells], 30 ** -4.0, cells) == pytest.approx(30)


@pytest.mark.parametrize("errors", [[], [3, 2], [0.5, 0.1], [2, 0.5, 3]])
def test_nothing_is_extrapolated(errors):
    assert crossing(errors, 1, [10, 20, 40]) is None


class InventedSolver:
    """On n cells its error is (20/n)⁵ + (cfl/n × `in_time`)³."""

    def __init__(self, in_time):
        self.in_time = in_time

    def cfl_limit(self, scheme):
        return 1.0

    def solve(self, options):
        *_, cfl, _, meshes = options.split()
        errors = [(20 / n) ** 5 + (float(cfl) / n * self.in_time) ** 3 for n in map(int, meshes.split(","))]
        return [SimpleNamespace(errors={"rho": {"relative_l2": error}}) for error in errors]


def test_the_search_finds_the_least_work_or_says_that_it_cannot():
    goal = Goal(1, "WENO", 1.0, (18, 21, 24, 28, 33))
    choice = search.search(InventedSolver(200), [goal], ["ssprk3"])[goal]["ssprk3"]
    # Work is least where the grid causes 3/8 of the error.
    assert choice.cell_steps(1) == pytest.approx(20 * (8 / 3) ** (1 / 5) * 200 * (8 / 5) ** (1 / 3), rel=0.03)
    with pytest.raises(RunFailed, match="does not reach"):
        search.search(InventedSolver(1e4), [goal], ["ssprk3"])
    with pytest.raises(RunFailed, match="coarsest mesh"):
        search.search(InventedSolver(1), [goal._replace(meshes=(24, 28))], ["ssprk3"])


def test_a_lucky_step_is_not_called_safe(monkeypatch):
    monkeypatch.setattr(safe_step, "is_safe", lambda machine, scheme, cfl: cfl == 0.88 or cfl < 0.6)
    assert safe_step.longest_safe_cfl(InventedSolver(1), Scheme(1, "WENO", "tdrk4")) == 0.57


def test_the_tables_have_each_method_s_cost_over_the_first_s():
    smooth, shocks = Goal(3, "WENO", 1e-4), Goal(3, "WENO")
    choices = {smooth: {"tdrk4": Choice(0.5, 20), "ssprk3": Choice(0.25, 22)}, shocks: {"tdrk4": Choice(0.3)}}
    text = accuracy.report(choices, {smooth.scheme("tdrk4"): 4e-7, smooth.scheme("ssprk3"): 2e-7}, stencil_of)
    rows = [line.replace(" ", "") for line in text.splitlines() if "ssprk3" in line]
    assert rows == [f"|`ssprk3`|{entry}|–|" for entry in ("1.46", "3.3", "2.2", "200")]


def test_a_saved_search_is_read_back_or_refused(tmp_path: Path):
    choices = {Goal(2, "DG"): {"tdrk4": Choice(0.05), "rk4": Choice(0.07)}}
    search.save(choices, tmp_path / "steps.json")
    assert search.load(tmp_path / "steps.json", list(choices)) == choices
    with pytest.raises(FileError, match="steps.json"):
        search.load(tmp_path / "steps.json")
