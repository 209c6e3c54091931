"""Prediction intervals for counts."""

import numpy as np
from scipy.special import gammaincinv

from analytics.counts import negative_binomial_cdf, negative_binomial_quantile
from analytics.exposure.arrays import Floats


def count_interval(mean: Floats, rate_variance: Floats, level: float) -> tuple[Floats, Floats]:
    """Whole numbers that hold a negative binomial count with at least the chance `level`, and hold its mean.

    The variance is mean + rate_variance x mean^2. Equal tails of a small count hold far more than they promise, so one
    end is drawn in where the chance allows.
    """
    if not 0 < level < 1:
        raise ValueError(f"level must be between 0 and 1, not {level}")
    some = mean > 0
    size = 1 / np.maximum(rate_variance, 1e-8)
    shape = size, size / (size + np.where(some, np.maximum(mean, 1e-6), 1))
    low, high = negative_binomial_quantile([[(1 - level) / 2], [(1 + level) / 2]], *shape)
    below, to_low, under_high, to_high = negative_binomial_cdf([low - 1, low, high - 1, high], *shape)
    without_low, without_high = to_high - to_low, under_high - below
    low += (without_low >= level) & (without_low > without_high)
    high -= (without_high >= level) & (without_high >= without_low)
    return np.minimum(low, np.floor(mean)) * some, np.maximum(high, np.ceil(mean)) * some


def bound_after_none(exposure_ratio: Floats, level: float) -> Floats:
    """The most failures to expect in so many times the exposure that has passed without one, by Jeffreys' prior."""
    return negative_binomial_quantile(level, 0.5, 1 / (1 + exposure_ratio))


def workload_interval(
    failures: Floats, rate_variance: Floats, mean_hours: float, cv: float, level: float
) -> tuple[Floats, Floats]:
    """The total hours of an uncertain number of repairs, as a gamma with the compound sum's mean and variance."""
    some = failures > 0
    relative = (1 + cv**2) / np.where(some, failures, 1) + rate_variance
    mean = failures * mean_hours
    low, high = gammaincinv(1 / relative, [[(1 - level) / 2], [(1 + level) / 2]]) * relative * mean
    return low, np.maximum(high, mean)
