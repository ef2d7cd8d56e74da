"""Least squares for times that are sums of named costs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

Term = tuple[str, ...]


class Estimate(NamedTuple):
    value: float
    standard_error: float


def fit_costs(amounts: Sequence[Mapping[Term, float]], times: Sequence[float]) -> dict[Term, Estimate]:
    """The cost of each term, where each time is the sum of its amounts times their costs.

    It minimizes relative errors, or the longest runs would decide everything. A cost that comes out negative is
    held at zero and the rest are fitted again; it keeps the standard error that it had.
    """
    terms = list(dict.fromkeys(term for row in amounts for term, amount in row.items() if amount))
    matrix = np.array([[row.get(term, 0.0) / time for term in terms] for row, time in zip(amounts, times)])
    scales = np.linalg.norm(matrix, axis=0)
    matrix /= scales
    values, errors = np.zeros(len(terms)), np.zeros(len(terms))
    free = np.ones(len(terms), dtype=bool)
    while True:
        inverse = np.linalg.pinv(matrix[:, free])
        values[free] = inverse.sum(axis=1)
        variance = np.sum((matrix @ values - 1) ** 2) / max(len(times) - free.sum(), 1)
        errors[free] = np.sqrt(variance) * np.linalg.norm(inverse, axis=1)
        worst = values.argmin()
        if values[worst] >= 0:
            return {term: Estimate(float(value), float(error))
                    for term, value, error in zip(terms, values / scales, errors / scales)}
        values[worst], free[worst] = 0.0, False
