"""The two-parameter Weibull distribution."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gamma, xlogy

from analytics.lifetimes.distribution import Distribution, no_maximum
from analytics.lifetimes.sample import Array, Sample


@dataclass(frozen=True)
class Weibull(Distribution):
    """R(t) = exp(−(t/scale)^shape). For a given shape, scale^shape = Σ t^shape ÷ failures."""

    family = "weibull"
    shape: float
    scale: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        sample.require_positive()
        sample.require_spread()
        failures = len(sample.failures)
        logs = np.log(sample.times)
        longest = logs.max()
        logs -= longest  # Now no power can overflow, and the unit of time is gone.
        shape = _solve_shape(logs, logs[:failures].mean())

        powers = np.exp(shape * logs)
        mean_power = powers.sum() / failures
        log_hazards = shape * logs - np.log(mean_power)
        weighted = powers * log_hazards / mean_power
        cross = -shape * weighted.sum()
        information = np.array([[failures + _dot(weighted, log_hazards), cross], [cross, failures * shape**2]])
        return cls(shape, np.exp(longest + np.log(mean_power) / shape)), information

    def log_reliability(self, hours: Array) -> Array:
        return -((hours / self.scale) ** self.shape)

    def log_hazard(self, hours: Array) -> Array:
        return np.log(self.shape / self.scale) + xlogy(self.shape - 1, hours / self.scale)

    def quantile(self, share_failed: Array) -> Array:
        return self.scale * (-np.log1p(-share_failed)) ** (1 / self.shape)

    def expectation(self) -> float:
        return self.scale * gamma(1 + 1 / self.shape)


def _solve_shape(logs: Array, mean_failure_log: float) -> float:
    """The root of the profile score 1/k + mean(ln t of failures) − Σ tᵏ ln t ÷ Σ tᵏ.

    The score falls as k grows, so each Newton step narrows a bracket, and a step that leaves it is replaced.
    """
    squares = logs * logs
    low, high = -1 / mean_failure_log, math.inf
    shape = max(low, math.pi / math.sqrt(6) / logs.std())
    for _ in range(200):
        powers = np.exp(shape * logs)
        total = powers.sum()
        mean = _dot(powers, logs) / total
        score = 1 / shape + mean_failure_log - mean
        step = score / (shape**-2 + _dot(powers, squares) / total - mean**2)
        if abs(step) < 1e-7 * shape:  # Convergence is quadratic: after this step the error is near 1e-14.
            return shape + step
        low, high = (shape, high) if score > 0 else (low, shape)
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    raise no_maximum()


def _dot(first: Array, second: Array) -> float:
    """Without BLAS, whose threads cost more than this sum on a busy machine."""
    return np.einsum("i,i", first, second)
