"""The time of a step on P ranks, without overlap:

    c U + s S  +  α M + β B + γ L E  +  R ⌈log2 P⌉ (ρ + γ L)

The busiest rank updates U cells and reads S more around its tiles. It makes E exchanges, of M messages and B bytes
in all, and R reductions. `counts` gives these exactly. The costs c and s belong to the dimension, the spatial
scheme and the method, and α, β and ρ to the transport. L is added latency, and γ is the share of it that is paid,
which should be 1.

For example, a rank of tdrk4 with WENO has 20³ cells and neighbours all around. With -halo stage, U is 8000, and a
step sends 36 messages of 1.44 MB in all. With -halo step it sends 26 of 2.24 MB, and U is 17,500.

The costs are fitted to runs of a smooth flow on one rank, and on two over shared memory, over TCP and with 10 µs of
latency. The fit minimizes relative errors, and keeps costs from going negative. A projection to more ranks assumes
the factor ⌈log2 P⌉, and that 26 messages cost 26 times one. It leaves out contention, noise, uneven load and a
node's shared memory bandwidth, which cost time, and overlap and reductions in hardware, which save it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..summary import Stencil
from .counts import Partition, StencilOf, count
from .fit import Estimate, Term, fit_costs
from .machine import Network
from .scheme import Scheme


class Sample(NamedTuple):
    scheme: Scheme
    network: Network
    partition: Partition
    seconds: float


@dataclass(frozen=True)
class Model:
    costs: dict[Term, Estimate]
    schemes: list[Scheme]  # Those whose costs are known. Each stands for both halo modes.
    stencil_of: StencilOf

    @staticmethod
    def fit(samples: Sequence[Sample], stencil_of: StencilOf) -> "Model":
        amounts = [_amounts(sample.scheme, stencil_of(sample.scheme), sample.network, sample.partition)
                   for sample in samples]
        return Model(fit_costs(amounts, [sample.seconds for sample in samples]),
                     list(dict.fromkeys(sample.scheme._replace(halo="stage") for sample in samples)), stencil_of)

    def seconds(self, scheme: Scheme, network: Network, partition: Partition) -> float:
        amounts = _amounts(scheme, self.stencil_of(scheme), network, partition)
        return sum(amount * self.costs[term].value for term, amount in amounts.items() if amount)

    def relative_error(self, sample: Sample) -> float:
        return self.seconds(sample.scheme, sample.network, sample.partition) / sample.seconds - 1


def compute_term(name: str, scheme: Scheme) -> Term:
    """The halo modes share their costs, and differ only in what is counted."""
    return name, f"{scheme.dimensions}D", scheme.space, scheme.method


def _amounts(scheme: Scheme, stencil: Stencil, network: Network, partition: Partition) -> dict[Term, float]:
    counts = count(scheme, stencil, partition)
    compute = {compute_term("cell", scheme): counts.updated_cells,
               compute_term("surface", scheme): counts.surface_cells}
    if partition.ranks == 1:
        return compute
    levels = counts.reductions * (partition.ranks - 1).bit_length()
    return {**compute,
            ("message", network.transport): counts.messages,
            ("byte", network.transport): counts.halo_bytes,
            ("reduction", network.transport): levels,
            ("added",): (counts.exchanges + levels) * 1e-6 * network.added_us}
