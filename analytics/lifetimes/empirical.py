"""What the times say with no model: Kaplan–Meier, median ranks, and the line through them on Weibull paper."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from analytics.arguments import flags, numbers
from analytics.errors import NotEnoughData
from analytics.lifetimes.fitted import Band
from analytics.lifetimes.sample import Array, Sample


@dataclass(frozen=True)
class RankRegression:
    shape: float
    scale: float
    r_squared: float


def kaplan_meier(hours: ArrayLike, failed: ArrayLike, at: Array, level: float = 0.95) -> tuple[Array, Band]:
    """The share that lasted beyond each time in `at`, with Greenwood's band on the log-minus-log scale."""
    times = numbers("hours", hours)
    steps, failures = np.unique(times[flags("failed", failed)], return_counts=True)
    at_risk = len(times) - np.searchsorted(np.sort(times), steps)
    passed = np.searchsorted(steps, at, "right")
    # There is no band while the share is still 1, or once it is 0.
    with np.errstate(divide="ignore", invalid="ignore"):
        log_share = np.append(0, np.cumsum(np.log(at_risk - failures) - np.log(at_risk)))[passed]
        variance = np.append(0, np.cumsum(failures / at_risk / (at_risk - failures)))[passed]
        reach = np.nan_to_num(ndtri((1 + level) / 2) * np.sqrt(variance) / -log_share)
    return np.exp(log_share), Band(np.exp(log_share * np.exp(reach)), np.exp(log_share * np.exp(-reach)))


def product_limit(hours: Array, ended: np.ndarray) -> tuple[Array, Array]:
    """The sorted times that `ended`, and the share left after each: Kaplan–Meier, quick enough to bootstrap."""
    order = np.lexsort((~ended, hours))
    ended = ended[order]
    return hours[order][ended], np.cumprod(1 - 1 / np.arange(len(hours), 0, -1)[ended])


def median_ranks(hours: ArrayLike, failed: ArrayLike | None = None) -> tuple[Array, Array]:
    """Sorted failure times and the share failed by each: Bernard's (i − 0.3)/(n + 0.4), with Johnson's adjusted i."""
    sample = Sample.of(hours, failed)
    times = sample.times
    order = times.argsort(kind="stable")
    ended, remaining = order < len(sample.failures), np.arange(len(times), 0, -1)
    ranks = (len(times) + 1) * (1 - np.cumprod((remaining / (remaining + 1))[ended]))
    return times[order][ended], (ranks - 0.3) / (len(times) + 0.4)


def rank_regression(hours: ArrayLike, failed: ArrayLike | None = None) -> RankRegression:
    """Least squares of ln(−ln(1 − F)) on ln t, whose slope is the Weibull shape."""
    Sample.of(hours, failed).require_positive()
    times, shares = median_ranks(hours, failed)
    x, y = np.log(times), np.log(-np.log1p(-shares))
    if np.ptp(x) < 1e-9:
        raise NotEnoughData("no_spread", "A line needs failures at two different times.")
    (xx, xy), (_, yy) = np.cov(x, y)
    return RankRegression(float(xy / xx), float(np.exp(x.mean() - y.mean() * xx / xy)), float(xy**2 / (xx * yy)))
