"""The fit, on invented times whose terms are known."""

import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from mdflux.scaling import calibration, projection
from mdflux.scaling.accuracy import crossing
from mdflux.scaling.fit import fit_costs
from mdflux.scaling.machine import ONE_RANK, TCP, Network
from mdflux.scaling.model import Model, Sample, Scheme, Traffic
from mdflux.scaling.plots import plot_projection

STAGES = {"tdrk4": 2, "ssprk3": 3, "rk4": 4, "ssprk104": 10}
# The seconds of an exchange, a reduction and a byte.
TRANSPORTS = {"shared memory": (1e-6, 0.5e-6, 0.2e-9), "TCP": (9e-6, 7e-6, 1e-9)}


def invent(scheme: Scheme, network: Network, ranks: int, cells: float) -> Sample:
    stages = STAGES[scheme.method]
    exchanges = stages if scheme.halo == "stage" else 1
    traffic = Traffic(exchanges, exchanges if scheme.space == "WENO global" else 1,
                      stages * (384 if scheme.space == "DG" else 144))
    seconds = stages * (12e-9 * cells + 1e-6)
    if ranks > 1:
        exchange, reduction, byte = TRANSPORTS[network.transport]
        added = 1e-6 * network.added_us
        seconds += (traffic.exchanges * (exchange + added) + traffic.halo_bytes * byte
                    + traffic.reductions * math.ceil(math.log2(ranks)) * (reduction + added))
    return Sample(scheme, network, ranks, cells, traffic, seconds)


SAMPLES = [invent(scheme, network, 1 if network == ONE_RANK else 2, cells) for scheme, network, cells
           in product(calibration.SCHEMES, calibration.FITTED_NETWORKS, calibration.FITTED_SIZES)]


def test_the_planned_runs_determine_every_term() -> None:
    costs = Model.fit(SAMPLES).costs
    for transport, expected in TRANSPORTS.items():
        fitted = [costs[term, transport].value for term in ("exchange", "reduction", "byte")]
        assert fitted == pytest.approx(expected, rel=1e-6, abs=0)
    assert costs["cell", "DG", "rk4"].value == pytest.approx(48e-9, rel=1e-6, abs=0)
    assert costs[("added",)].value == pytest.approx(1)


def test_noisy_times_on_two_ranks_predict_ten_thousand() -> None:
    noise = np.random.default_rng(1).normal(1, 0.02, len(SAMPLES))
    model = Model.fit([sample._replace(seconds=sample.seconds * factor) for sample, factor in zip(SAMPLES, noise)])
    for scheme in calibration.SCHEMES:
        assert abs(model.relative_error(invent(scheme, Network(TCP.transport, 25), 10_000, 100))) < 0.05
    exchange = model.costs["exchange", "TCP"]
    assert abs(exchange.value - 9e-6) < 3 * exchange.standard_error < 1e-6


def test_no_cost_is_negative() -> None:
    sizes = (1.0, 2.0, 3.0)
    costs = fit_costs([{("cell",): size, ("fixed",): 1} for size in sizes], [size - 0.1 for size in sizes])
    assert costs[("fixed",)].value == 0
    assert 0.9 < costs[("cell",)].value < 1


def test_every_projection_is_labelled_as_one(tmp_path: Path) -> None:
    model = Model.fit(SAMPLES)
    titles = [line for line in projection.report(model).splitlines() if line.startswith("#")]
    assert titles and all("Projection, not measurement" in title for title in titles)
    plot_projection(model, tmp_path / "projection.svg")
    assert "Projection, not measurement" in (tmp_path / "projection.svg").read_text()


def test_the_crossing_follows_a_power_law() -> None:
    cells = [10, 20, 40]
    assert crossing([n ** -4.0 for n in cells], 30 ** -4.0, cells) == pytest.approx(30)


@pytest.mark.parametrize("errors", [[], [3, 2], [0.5, 0.1], [2, 0.5, 3]])
def test_nothing_is_extrapolated(errors: list[float]) -> None:
    assert crossing(errors, 1, [10, 20, 40]) is None
