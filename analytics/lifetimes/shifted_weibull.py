"""The three-parameter Weibull distribution."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.optimize import brentq

from analytics.errors import NotEnoughData
from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.sample import Array, Sample
from analytics.lifetimes.weibull import Weibull

_SEARCH = np.concatenate([np.linspace(0, 0.8, 8, endpoint=False), 1 - np.geomspace(0.2, 1e-8, 24)])
"""Locations to try, as shares of the first failure time. They crowd toward it, where the likelihood turns fastest."""


@dataclass(frozen=True)
class ShiftedWeibull(Distribution):
    """A Weibull that begins after a failure-free period, the location.

    The likelihood grows without bound as the location nears the first failure with a shape below 1. The estimate is
    therefore the best local maximum strictly between zero and that failure; without one there is no fit.
    """

    family = "weibull_3p"
    linear = ("location",)
    shape: float
    scale: float
    location: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        sample.require_positive()
        sample.require_spread()
        first = sample.failures.min()

        @cache
        def slope(share: float) -> float:
            return cls._profile(sample, share * first)[1]

        slopes = zip(_SEARCH, _slopes(sample, first * _SEARCH), strict=True)
        peaks = [
            cls._profile(sample, first * brentq(slope, left, right, xtol=1e-7 * (1 - right)))
            for (left, rising), (right, falling) in pairwise(slopes)
            if rising > 0 >= falling and slope(left) > 0 >= slope(right)
        ]
        if not peaks:
            raise NotEnoughData("no_threshold", "The likelihood has no peak between time zero and the first failure.")
        member, _, information = max(peaks, key=lambda peak: peak[0].log_likelihood(sample))
        return member, information

    @classmethod
    def _profile(cls, sample: Sample, location: float) -> tuple[Self, float, Array]:
        """The best member with this location, the log-likelihood's slope in the location, and the information."""
        shifted = Sample(sample.failures - location, sample.censored[sample.censored > location] - location)
        weibull, corner = Weibull.estimate(shifted)
        shape, times, inverses = weibull.shape, shifted.times, 1 / shifted.failures
        log_hazards = shape * np.log(times / weibull.scale)
        rates = shape * np.exp(log_hazards) / times
        edge = np.array([shape * inverses.sum() - (rates * (1 + log_hazards)).sum(), shape * rates.sum()])
        curvature = (shape - 1) * ((inverses**2).sum() + (rates / times).sum())
        information = np.block([[corner, edge[:, None]], [edge, curvature]])
        return cls(shape, weibull.scale, location), rates.sum() - (shape - 1) * inverses.sum(), information

    @property
    def _unshifted(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    def log_reliability(self, hours: Array) -> Array:
        return self._unshifted.log_reliability(np.maximum(hours - self.location, 0))

    def log_hazard(self, hours: Array) -> Array:
        after = self._unshifted.log_hazard(np.maximum(hours - self.location, 0))
        return np.where(hours < self.location, -np.inf, after)

    def quantile(self, share_failed: Array) -> Array:
        return self.location + self._unshifted.quantile(share_failed)

    def expectation(self) -> float:
        return self.location + self._unshifted.expectation()


def _slopes(sample: Sample, locations: Array) -> Array:
    """The profile's slope at all these locations at once, closely enough to find where its sign changes."""
    # A long log has few different times, so each stands once, with its count.
    (failed, repeats), censored = (np.unique(each, return_counts=True) for each in (sample.failures, sample.censored))
    counts, failures = np.append(repeats, censored[1]).astype(float), len(sample.failures)
    times = np.append(failed, censored[0]) - locations[:, None]
    at_risk = times > 0
    times = np.where(at_risk, times, times.max(axis=1, keepdims=True))
    logs = np.log(times / times.max(axis=1, keepdims=True))
    mean_log = logs[:, : len(failed)] @ repeats / failures
    spread = np.sqrt((logs - (logs @ counts / counts.sum())[:, None]) ** 2 @ counts / counts.sum())
    shapes, weights = np.maximum(-1 / mean_log, 1.28 / spread), at_risk * counts
    for _ in range(50):
        powers = np.exp(shapes[:, None] * logs) * weights
        weighted, total = powers * logs, powers.sum(axis=1)
        mean = weighted.sum(axis=1) / total
        steps = (1 / shapes + mean_log - mean) / (shapes**-2 + (weighted * logs).sum(axis=1) / total - mean**2)
        if (np.abs(steps) < 1e-5 * shapes).all():
            break
        shapes = np.maximum(shapes + steps, shapes / 2)
    rates = shapes * failures * (powers / times).sum(axis=1) / total
    return rates - (shapes - 1) * (1 / times[:, : len(failed)] @ repeats)
