"""The time of a step on P ranks of n cells each, without overlap:

    c n + f  +  E (α + γ L)  +  R ⌈log2 P⌉ (ρ + γ L)  +  β B

The step makes E exchanges and R reductions, and sends B bytes. The compute terms c and f belong to the scheme, and
α, ρ and β to the transport. L is added latency, and γ, which should be 1, is the share of it that is paid.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .fit import Estimate, Term, fit_costs
from .machine import Network

SPACES = {"WENO global": "-weno_splitting global", "WENO local": "-weno_splitting local",
          "DG": "-space dg -dg_limiter moment"}


class Scheme(NamedTuple):
    space: str
    method: str
    halo: str

    def options(self) -> str:
        return f"{SPACES[self.space]} -ts_mdrk_type {self.method} -halo {self.halo}"


class Traffic(NamedTuple):
    """Of one step, on a rank with two neighbours."""

    exchanges: float
    reductions: float
    halo_bytes: float


class Sample(NamedTuple):
    scheme: Scheme
    network: Network
    ranks: int
    cells_per_rank: float
    traffic: Traffic
    seconds: float


@dataclass(frozen=True)
class Model:
    costs: dict[Term, Estimate]
    traffic: dict[Scheme, Traffic]

    @staticmethod
    def fit(samples: Sequence[Sample]) -> "Model":
        amounts = [_amounts(s.scheme, s.network, s.ranks, s.cells_per_rank, s.traffic) for s in samples]
        return Model(fit_costs(amounts, [sample.seconds for sample in samples]),
                     {sample.scheme: sample.traffic for sample in samples if sample.ranks > 1})

    def seconds(self, scheme: Scheme, network: Network, ranks: int, cells_per_rank: float) -> float:
        amounts = _amounts(scheme, network, ranks, cells_per_rank, self.traffic[scheme])
        return sum(amount * self.costs[term].value for term, amount in amounts.items() if amount)

    def relative_error(self, sample: Sample) -> float:
        return self.seconds(sample.scheme, sample.network, sample.ranks, sample.cells_per_rank) / sample.seconds - 1


def _amounts(scheme: Scheme, network: Network, ranks: int, cells: float, traffic: Traffic) -> dict[Term, float]:
    compute: dict[Term, float] = {("cell", scheme.space, scheme.method): cells, ("fixed", *scheme): 1.0}
    if ranks == 1:
        return compute
    levels = traffic.reductions * (ranks - 1).bit_length()
    return {**compute,
            ("exchange", network.transport): traffic.exchanges,
            ("reduction", network.transport): levels,
            ("byte", network.transport): traffic.halo_bytes,
            ("added",): (traffic.exchanges + levels) * 1e-6 * network.added_us}
