"""The gamma distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import gammainc, gammaincc, gammaincinv, gammaln, xlogy

from analytics.lifetimes.distribution import Distribution, no_maximum
from analytics.lifetimes.sample import Array, Sample
from analytics.lifetimes.weibull import Weibull

_LARGEST_SHAPE = 1e7
"""Beyond this the times are equal to three digits, and rounding swamps the likelihood's curvature."""


@dataclass(frozen=True)
class Gamma(Distribution):
    """The density is proportional to t^(shape − 1) exp(−t/scale)."""

    family = "gamma"
    shape: float
    scale: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        """Search over ln shape and ln mean, which are nearly independent, from near the Weibull fit."""
        weibull, _ = Weibull.estimate(sample)
        failures, censored = sample.failures / weibull.scale, sample.censored / weibull.scale
        count, mean_time, mean_log = len(failures), failures.mean(), np.log(failures).mean()

        def loss(point: Array) -> float:
            shape, scale = np.exp(point[0]), np.exp(point[1] - point[0])
            density = (shape - 1) * mean_log - mean_time / scale - shape * np.log(scale) - gammaln(shape)
            total = count * density + cls(shape, scale).log_reliability(censored).sum()
            return -total if np.isfinite(total) else np.inf

        start = np.array([np.log(max(weibull.shape, weibull.shape**2)), 0])
        simplex = start + np.array([[0, 0], [0.5, 0], [0, 0.5 / weibull.shape]])
        options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": np.inf, "maxiter": 1000}
        found = minimize(loss, start, method="Nelder-Mead", options=options)
        shape, mean = np.exp(found.x)
        if not (found.success and shape < _LARGEST_SHAPE):
            raise no_maximum()
        curvature = _hessian(loss, found.x, 2e-3 * np.array([1, 1 / np.sqrt(shape)]))
        jacobian = np.array([[1, 0], [1, 1]])
        return cls(shape, weibull.scale * mean / shape), jacobian.T @ curvature @ jacobian

    def log_reliability(self, hours: Array) -> Array:
        x = hours / self.scale
        upper = gammaincc(self.shape, x)
        near = np.where(upper > 0.5, np.log1p(-gammainc(self.shape, x)), np.log(upper))
        # Where the tail underflows, two terms of its continued fraction are enough.
        fraction = x + 1 - self.shape + (self.shape - 1) / (x + 3 - self.shape)
        return np.where(upper > 1e-300, near, xlogy(self.shape, x) - x - gammaln(self.shape) - np.log(fraction))

    def log_hazard(self, hours: Array) -> Array:
        x = hours / self.scale
        return xlogy(self.shape - 1, x) - x - gammaln(self.shape) - np.log(self.scale) - self.log_reliability(hours)

    def quantile(self, share_failed: Array) -> Array:
        return self.scale * gammaincinv(self.shape, share_failed)

    def expectation(self) -> float:
        return self.shape * self.scale


def _hessian(function: Callable[[Array], float], point: Array, steps: Array) -> Array:
    def difference(a: Array, b: Array) -> float:
        return function(point + a + b) - function(point + a - b) - function(point - a + b) + function(point - a - b)

    moves = np.diag(steps)
    return np.array([[difference(a, b) for a in moves] for b in moves]) / (4 * np.outer(steps, steps))
