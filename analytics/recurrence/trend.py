"""Do failures come faster or slower as machines age? Every test is two-sided, and summed over machines."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, chdtrc, ndtr

from analytics.errors import NotEnoughData
from analytics.recurrence.histories import Histories

FEWEST_COMPARISONS = 5
"""A machine with n whole gaps gives n − 1. Below this no order of the gaps would be surprising."""

_OWN_SPREAD_FROM = 20


@dataclass(frozen=True)
class Trend:
    statistic: float
    p_value: float
    worsening: bool
    degrees_of_freedom: int | None = None

    @classmethod
    def normal(cls, z: float) -> "Trend":
        return cls(float(z), float(2 * ndtr(-abs(z))), bool(z > 0))

    @classmethod
    def chi_square(cls, statistic: float, degrees_of_freedom: int) -> "Trend":
        lower, upper = chdtr(degrees_of_freedom, statistic), chdtrc(degrees_of_freedom, statistic)
        return cls(float(statistic), float(2 * min(lower, upper)), bool(lower < upper), degrees_of_freedom)


def mil_hdbk(histories: Histories) -> Trend:
    """MIL-HDBK-189: U = 2 Σ ln((T − S) ÷ (t − S)) for a machine seen from age S to T. It assumes Poisson failures."""
    shares = _positions(histories)
    return Trend.chi_square(-2 * np.log(shares).sum(), 2 * len(shares))


def laplace(histories: Histories) -> Trend:
    """Σ (t − (S + T)/2) ÷ √(Σ (T − S)² ÷ 12), over failures. It assumes Poisson failures."""
    shares = _positions(histories)
    starts, ends = histories.windows
    lengths = (ends - starts)[histories.place[_free(histories)]]
    return Trend.normal(((shares - 0.5) * lengths).sum() / np.sqrt((lengths**2).sum() / 12))


def lewis_robinson(histories: Histories) -> Trend:
    """Each machine's Laplace statistic ÷ the CV of its gaps, weighted by √n ÷ CV. It assumes only renewal.

    It takes whole gaps only. The unfinished last one would shift each machine's statistic by about (1 − CV²)/4, which
    in a large fleet adds up to a false trend. Machines with few gaps share one CV.
    """
    gaps = histories.whole_gaps()
    counts, place = gaps.counts, gaps.place
    if (comparisons := len(gaps) - len(counts)) < FEWEST_COMPARISONS:
        raise NotEnoughData("too_few_for_trend", "Too few failures to test.", more=FEWEST_COMPARISONS - comparisons)
    starts, ends = gaps.windows
    lengths, free = ends - starts, counts - 1
    shares = (gaps.end_age - starts[place]) / lengths[place]
    lateness = np.bincount(place, np.where(gaps.last, 0, shares - 0.5))
    squares = np.bincount(place, (gaps.relative_hours - 1) ** 2)
    # (n + 1)/n makes the variance that of all orders of the gaps, which matters when they are few.
    exact = squares * (counts + 1) / counts
    if (pooled := exact.sum() / comparisons) < 1e-12:
        raise NotEnoughData("equal_gaps", "Each machine's times between failures are all equal.")
    own_squared = _inner_cv_squared(gaps)
    # One very regular machine would otherwise outweigh the fleet.
    own = (counts >= _OWN_SPREAD_FROM) & (own_squared > 0.1 * pooled)
    cv_squared = np.where(own, own_squared, pooled)
    variances = np.where(own, own_squared * free, exact) / 12
    return Trend.normal((lateness / cv_squared).sum() / np.sqrt((variances / cv_squared**2).sum()))


def _inner_cv_squared(gaps: Histories) -> np.ndarray:
    """Of each machine's gaps before the one that ends its record."""
    inner, count = np.where(gaps.last, 0, gaps.hours), np.maximum(gaps.counts - 1, 2)
    means = np.maximum(np.bincount(gaps.place, inner) / count, 1e-100)
    return np.bincount(gaps.place, ~gaps.last * (inner / means[gaps.place] - 1) ** 2) / (count - 1)


def _free(histories: Histories) -> np.ndarray:
    """The failure that ends a record fixes its length, and says nothing of where failures fall in it."""
    return histories.failed & ~histories.last


def _positions(histories: Histories) -> np.ndarray:
    """How far through its machine's observation each failure came."""
    free = _free(histories)
    if not free.any():
        raise NotEnoughData("too_few_for_trend", "No failure lies inside a record.", more=FEWEST_COMPARISONS)
    starts, ends = (ages[histories.place[free]] for ages in histories.windows)
    return (histories.end_age[free] - starts) / (ends - starts)
