"""The finite-source queue M/M/c/N/N, in which a machine that is down cannot fail."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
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

    def probability_at_least_up(self, machines: int) -> float:
        return min(1.0, float(self.p_down[::-1][max(machines, 0) :].sum()))


def finite_source(machines: int, bays: int, failure_rate: float, repair_rate: float) -> FiniteQueue:
    """P(n down) ∝ C(N, n) (λ/μ)ⁿ n! ÷ Π min(j, c). Downtime and wait follow by Little's law."""
    return shared_shop([Source(machines, failure_rate, repair_rate)], bays)[0]


def shared_shop(sources: Sequence[Source], bays: int) -> list[FiniteQueue]:
    """The queue of each of several fleets that share the bays.

    P(n₁, n₂, ...) ∝ Π C(Nᵢ, nᵢ) (λᵢ/μᵢ)^nᵢ × n! ÷ Π min(j, c), where n = Σnᵢ. This is exact for first come, first
    served when the repair rates are equal, and otherwise for crews that divide their time among the machines down.
    All sums are of logarithms, so that large fleets do not overflow.
    """
    bays = whole_number("bays", bays)
    weights = [_log_weights(source) for source in sources]
    down = np.arange(1, sum(source.machines for source in sources) + 1)
    crowding = np.concatenate([[0.0], np.cumsum(np.log(np.maximum(down / bays, 1)))])
    waiting_share = np.concatenate([[0.0], np.maximum(1 - bays / down, 0)])

    queues = []
    for index, source in enumerate(sources):
        others = reduce(_log_convolve, weights[:index] + weights[index + 1 :], np.zeros(1))
        own_down = np.arange(len(weights[index]))
        all_down = own_down[:, None] + np.arange(len(others))
        joint = softmax(weights[index][:, None] + others + crowding[all_down])
        p_down = joint.sum(axis=1)
        throughput = source.failure_rate * float(p_down @ own_down[::-1])
        waiting = float(own_down @ (joint * waiting_share[all_down]).sum(axis=1))
        wait = waiting / throughput if throughput else 0.0
        queues.append(FiniteQueue(float(p_down @ own_down), wait + 1 / source.repair_rate, wait, throughput, p_down))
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
