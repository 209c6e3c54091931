"""The age at which a machine has cost least for each hour, with cumulative repair cost a · hours^b."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import stdtrit

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats

LEAST_COSTS = 10
_EXPONENTS = (0.05, 20.0)
# A cost booked in a machine's first moments would otherwise outweigh all the others, through its logarithm.
_YOUNGEST_SHARE = 1e-4


@dataclass(frozen=True, eq=False)
class CostHistory:
    """What one machine cost, and its age at each cost, while it was observed from one age to another."""

    first_age_hours: float
    last_age_hours: float
    age_hours: Floats
    costs: Floats

    @property
    def total(self) -> float:
        return float(self.costs.sum())

    @property
    def usable(self) -> bool:
        return self.total > 0 and self.last_age_hours > self.first_age_hours

    def cumulative_cost(self, exponent: float, age_hours: Floats | float) -> Floats | float:
        """a · hours^b from new, with the a at which the observed ages cost what was recorded."""
        return self.total * (age_hours / self.last_age_hours) ** exponent / self._observed_share(exponent)

    def surprises(self, exponent: float) -> Floats:
        """Each cost times how much later, in log age, it came than this exponent expects."""
        return self.costs * (self._log_ages - self._expected_log_age(exponent))

    def total_surprise(self, exponent: float) -> float:
        total, weighted = self._sums
        return weighted - total * self._expected_log_age(exponent)

    def _expected_log_age(self, exponent: float) -> float:
        start = self.first_age_hours / self.last_age_hours
        edge = -(start**exponent) * math.log(start) / self._observed_share(exponent) if start else 0.0
        return edge - 1 / exponent

    @cached_property
    def _log_ages(self) -> Floats:
        youngest = max(self.first_age_hours / self.last_age_hours, _YOUNGEST_SHARE)
        return np.log(np.clip(self.age_hours / self.last_age_hours, youngest, 1))

    @cached_property
    def _sums(self) -> tuple[float, float]:
        return self.total, float(self.costs @ self._log_ages)

    def _observed_share(self, exponent: float) -> float:
        return 1 - (self.first_age_hours / self.last_age_hours) ** exponent


@dataclass(frozen=True)
class CostGrowth:
    """The exponent b, with its 95% interval. Above 1, an hour costs more as the machine ages."""

    exponent: float
    low: float
    high: float
    costs: int


@dataclass(frozen=True)
class ReplacementAge:
    hours: float
    cost_per_hour: float


def fit_cost_growth(histories: Sequence[CostHistory]) -> CostGrowth:
    """One b for these machines, each with its own a, by quasi-likelihood with a sandwich standard error.

    Regressing cumulative costs on age would treat each running total as fresh evidence, and needs the costs from
    new. This uses each cost once, and only the ages that were observed.
    """
    usable = [history for history in histories if history.usable]
    count = sum(int(np.count_nonzero(history.costs)) for history in usable)
    if count < LEAST_COSTS:
        raise NotEnoughData("too_few_costs", f"{count} costs are too few.", costs=count, needed=LEAST_COSTS)

    def score(exponent: float) -> float:
        return sum(history.total_surprise(exponent) for history in usable)

    if not score(_EXPONENTS[0]) > 0 > score(_EXPONENTS[1]):
        raise NotEnoughData("costs_span_too_little", "The costs do not show how they change with age.")
    exponent = brentq(score, *_EXPONENTS)
    slope = (score(exponent * 0.999) - score(exponent * 1.001)) / (0.002 * exponent)
    squares = np.concatenate([history.surprises(exponent) for history in usable]) ** 2
    # Satterthwaite's degrees of freedom: a few large bills can carry most of the variance.
    freedom = 2 * squares.sum() ** 2 / (squares**2).sum()
    reach = float(stdtrit(freedom, 0.975)) * math.sqrt(squares.sum()) / abs(slope)
    # Each side takes the wider of the plain and the log scale. With few costs, either alone covers too seldom.
    return CostGrowth(exponent, max(exponent - reach, 0.0), exponent * math.exp(min(reach / exponent, 10)), count)


def replacement_age(purchase_price: float, history: CostHistory, exponent: float) -> ReplacementAge | None:
    """(price ÷ (a (b − 1)))^(1/b), where (price + a · hours^b) ÷ hours is lowest. None if that falls for ever."""
    if purchase_price <= 0 or not history.usable:
        raise ValueError("A replacement age needs a purchase price, and costs over some operating hours.")
    if exponent <= 1:
        return None
    cost_so_far = float(history.cumulative_cost(exponent, history.last_age_hours))
    hours = history.last_age_hours * (purchase_price / (cost_so_far * (exponent - 1))) ** (1 / exponent)
    return ReplacementAge(hours, purchase_price * exponent / (exponent - 1) / hours)
