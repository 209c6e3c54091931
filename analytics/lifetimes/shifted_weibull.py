"""The three-parameter Weibull distribution."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.optimize import brentq

from analytics.errors import NotEnoughData
from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.sample import Array, Sample
from analytics.lifetimes.weibull import Weibull

_SEARCH = np.concatenate([np.linspace(0, 0.8, 16, endpoint=False), 1 - np.geomspace(0.2, 1e-8, 40)])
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
        first = sample.failures.min()

        def slope(share: float) -> float:
            return cls._profile(sample, share * first)[1]

        slopes = [(share, slope(share)) for share in _SEARCH]
        peaks = [
            cls._profile(sample, first * brentq(slope, left, right, xtol=1e-14))
            for (left, rising), (right, falling) in pairwise(slopes)
            if rising > 0 >= falling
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
