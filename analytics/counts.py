"""Poisson and negative binomial counts. Importing scipy.stats for them would take longer than a small fleet's fits."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import betainc, pdtr

Floats = NDArray[np.float64]


def negative_binomial_cdf(count: ArrayLike, size: ArrayLike, chance: ArrayLike) -> Floats:
    """The chance of at most `count`, where the mean is size × (1 − chance) ÷ chance."""
    counts = np.asarray(count, dtype=float)
    return np.where(counts < 0, 0.0, betainc(size, np.maximum(counts, 0) + 1, chance))


def negative_binomial_quantile(level: ArrayLike, size: ArrayLike, chance: ArrayLike) -> Floats:
    return _least_count(lambda count: negative_binomial_cdf(count, size, chance), level)


def poisson_quantile(level: ArrayLike, mean: ArrayLike) -> Floats:
    return _least_count(lambda count: pdtr(count, mean), level)


def _least_count(cdf: Callable[[Floats], Floats], level: ArrayLike) -> Floats:
    """The least whole number whose `cdf` reaches the level, by doubling and then halving. NaN where the cdf is NaN."""
    levels = np.asarray(level, dtype=float)
    unknown = np.isnan(cdf(np.zeros(())) - levels)
    below, enough = np.full(unknown.shape, -1.0), np.zeros(unknown.shape)
    while (short := (cdf(enough) < levels) & (enough < 2**52)).any():
        below, enough = np.where(short, enough, below), np.where(short, 2 * enough + 1, enough)
    while (enough - below > 1).any():
        middle = np.ceil((below + enough) / 2)
        short = (cdf(middle) < levels) & (middle < enough)
        below, enough = np.where(short, middle, below), np.where(short, enough, middle)
    return np.where(unknown, np.nan, enough)
