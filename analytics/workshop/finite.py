"""The finite-source queue M/M/c/N/N, in which a machine that is down cannot fail."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.special import gammaln, softmax, xlogy

from analytics.workshop.checks import check_rates, whole_number

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Source:
    """Like machines. The failure rate is that of one running machine, and the repair rate that of one bay."""

    machines: int
    failure_rate: float
    repair_rate: float

    def __post_init__(self) -> None:
        whole_number("machines", self.machines)
        check_rates(self.failure_rate, self.repair_rate)


@dataclass(frozen=True, eq=False)
class FiniteQueue:
    """One fleet's long-run state, in the time unit of the rates. `p_down[n]` is the chance that n are down."""

    machines_down: float
    mean_downtime: float
    mean_wait: float
    throughput: float
    p_down: Array = field(repr=False)

    def probability_at_least_up(self, machines: float) -> float:
        return min(1.0, float(self.p_down[::-1][max(math.ceil(machines), 0) :].sum()))


def finite_source(machines: int, bays: int, failure_rate: float, repair_rate: float) -> FiniteQueue:
    """P(n down) ∝ C(N, n) (λ/μ)ⁿ n! ÷ Π min(j, c). Downtime and wait follow by Little's law."""
    return SharedShop([Source(machines, failure_rate, repair_rate)]).queues(bays)[0]


class SharedShop:
    """Several fleets that queue for the same bays.

    P(n₁, n₂, ...) ∝ Π C(Nᵢ, nᵢ) (λᵢ/μᵢ)^nᵢ × n! ÷ Π min(j, c), where n = Σnᵢ. This is exact for first come, first
    served when the repair rates are equal, and otherwise for crews that divide their time among the machines down.
    Whose machines the n are does not depend on the bays, so it is worked out once. Sums are of logarithms, so that
    large fleets do not overflow.
    """

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        weights = [_log_weights(source) for source in sources]
        self._all = reduce(_log_convolve, weights)
        possible = np.where(np.isfinite(self._all), self._all, 0)
        self._splits = []  # For each fleet, [i, j] is the chance that i are its own, given that i + j are down.
        for index, own in enumerate(weights):
            others = reduce(_log_convolve, weights[:index] + weights[index + 1 :], np.zeros(1))
            self._splits.append(np.exp(own[:, None] + others - sliding_window_view(possible, len(others))))

    def queues(self, bays: int) -> list[FiniteQueue]:
        """Each fleet's queue, in the order of the sources."""
        crowding = np.maximum(np.arange(len(self._all)) / whole_number("bays", bays), 1)
        p_all = softmax(self._all + np.cumsum(np.log(crowding)))
        p_waiting = p_all * (1 - 1 / crowding)
        queues = []
        for source, split in zip(self._sources, self._splits, strict=True):
            p_down, waiting = (
                np.einsum("ij,ij->i", split, sliding_window_view(chances, split.shape[1]))
                for chances in (p_all, p_waiting)
            )
            down = np.arange(len(p_down))
            throughput = source.failure_rate * float(p_down @ down[::-1])
            wait = float(waiting @ down) / throughput if throughput else 0.0
            queues.append(FiniteQueue(float(p_down @ down), wait + 1 / source.repair_rate, wait, throughput, p_down))
        return queues


def _log_weights(source: Source) -> Array:
    down = np.arange(int(source.machines) + 1)
    return xlogy(down, source.failure_rate / source.repair_rate) - gammaln(down + 1) - gammaln(down[::-1] + 1)


def _log_convolve(first: Array, second: Array) -> Array:
    shorter, longer = sorted((first, second), key=len)
    total = np.full(len(first) + len(second) - 1, -np.inf)
    for shift, term in enumerate(shorter):
        part = total[shift : shift + len(longer)]
        np.logaddexp(part, term + longer, out=part)
    return total
