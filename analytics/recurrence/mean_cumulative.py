"""The mean cumulative function: failures per machine up to each age, with no model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from analytics.lifetimes.fitted import Band
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories

_ROBUST_FROM_MACHINES = 5


@dataclass(frozen=True, eq=False)
class MeanCumulative:
    ages: Array
    failures: Array
    standard_errors: Array
    robust: bool

    def band(self, level: float = 0.95) -> Band:
        """On the log scale, so that it stays positive."""
        relative = self.standard_errors / np.where(self.failures > 0, self.failures, 1)
        factor = np.exp(ndtri((1 + level) / 2) * relative)
        return Band(self.failures / factor, self.failures * factor)


def mean_cumulative(histories: Histories, ages: ArrayLike) -> MeanCumulative:
    """Nelson's estimate: Σ 1 ÷ machines observed at each failure's age. It is flat over ages at which none was.

    The variance is Lawless and Nadeau's, from how machines differ. Too few machines cannot show that, and get the
    Poisson variance instead.
    """
    at = np.asarray(ages, dtype=float)
    starts, ends = histories.windows
    order = histories.end_age[histories.failed].argsort()
    times, place = histories.end_age[histories.failed][order], histories.place[histories.failed][order]
    rises = 1 / (np.searchsorted(np.sort(starts), times, "right") - np.searchsorted(np.sort(ends), times, "left"))
    totals, squares = (np.append(0, np.cumsum(steps)) for steps in (rises, rises**2))
    reached = np.searchsorted(times, at, "right")
    if len(starts) < _ROBUST_FROM_MACHINES:
        return MeanCumulative(at, totals[reached], np.sqrt(squares[reached]), robust=False)
    entered, left = np.searchsorted(times, starts, "left"), np.searchsorted(times, ends, "right")

    def error(count: int) -> float:
        own = np.bincount(place[:count], rises[:count], len(starts))
        return np.sqrt(((own - squares[np.minimum(left, count)] + squares[np.minimum(entered, count)]) ** 2).sum())

    return MeanCumulative(at, totals[reached], np.array([error(count) for count in reached]), robust=True)


def observed_ages(histories: Histories) -> tuple[Array, Array]:
    """The starts and ends of stretches that cover, once, every age at which any machine was observed."""
    starts, ends = histories.windows
    order = starts.argsort()
    reached = np.maximum.accumulate(ends[order])
    return np.maximum(starts[order], np.append(0, reached[:-1])), reached
