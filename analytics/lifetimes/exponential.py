"""A constant hazard, from time zero or after a failure-free period."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.sample import Array, Sample


@dataclass(frozen=True)
class Exponential(Distribution):
    """R(t) = exp(−t/scale). The scale is estimated by total time ÷ failures."""

    family = "exponential"
    scale: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        failures = len(sample.failures)
        return cls(sample.times.sum() / failures), np.array([[float(failures)]])

    def log_reliability(self, hours: Array) -> Array:
        return -hours / self.scale

    def log_hazard(self, hours: Array) -> Array:
        return np.full_like(hours, -np.log(self.scale))

    def quantile(self, share_failed: Array) -> Array:
        return -self.scale * np.log1p(-share_failed)

    def expectation(self) -> float:
        return self.scale


@dataclass(frozen=True)
class ShiftedExponential(Distribution):
    """R(t) = exp(−(t − location)/scale) after the location, which is estimated by the first failure.

    That estimate is never early, and is late by an exponential time of mean scale ÷ the number then at risk.
    Its standard error and its one-sided interval follow from this, since the likelihood has no curvature there.
    """

    family = "exponential_2p"
    linear = ("location",)
    scale: float
    location: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        sample.require_spread()
        times, location, failures = sample.times, sample.failures.min(), len(sample.failures)
        beyond = times[times >= location] - location
        scale = beyond.sum() / failures
        return cls(scale, location), np.diag([failures, (len(beyond) / scale) ** 2])

    def log_reliability(self, hours: Array) -> Array:
        return -np.maximum(hours - self.location, 0) / self.scale

    def log_hazard(self, hours: Array) -> Array:
        return np.where(hours < self.location, -np.inf, -np.log(self.scale))

    def quantile(self, share_failed: Array) -> Array:
        return self.location + Exponential(self.scale).quantile(share_failed)

    def expectation(self) -> float:
        return self.location + self.scale

    def intervals(self, errors: Array, level: float) -> dict[str, tuple[float, float]]:
        earliest = max(0.0, self.location + errors[1] * np.log1p(-level))
        return super().intervals(errors, level) | {"location": (earliest, self.location)}
