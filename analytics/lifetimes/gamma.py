"""The gamma distribution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import gammainc, gammaincc, gammaincinv, gammaln, xlogy

from analytics.lifetimes.curvature import derivatives, hessian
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
            total = count * density + (cls(shape, scale).log_reliability(censored).sum() if len(censored) else 0)
            return -total if np.isfinite(total) else np.inf

        start = np.array(
            [np.log(max(weibull.shape, weibull.shape**1.8)), np.log(weibull.expectation() / weibull.scale)]
        )
        point = _newton(loss, start, count)
        if point is None:
            point = _simplex(loss, np.array([start[0], 0]), weibull.shape)
        shape, mean = np.exp(point)
        if not shape < _LARGEST_SHAPE:
            raise no_maximum()
        curvature = hessian(loss, point, 2e-3 * np.array([1, 1 / np.sqrt(shape)]))
        jacobian = np.array([[1, 0], [1, 1]])
        return cls(shape, weibull.scale * mean / shape), jacobian.T @ curvature @ jacobian

    def log_reliability(self, hours: Array) -> Array:
        x = hours / self.scale
        upper = gammaincc(self.shape, x)
        near = np.where(upper > 0.5, np.log1p(-gammainc(self.shape, x)), np.log(upper))
        if (upper > 1e-300).all():
            return near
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


def _newton(loss: Callable[[Array], float], point: Array, failures: int) -> Array | None:
    """Ten times as quick as the simplex, but None where the surface is not a plain bowl."""
    for _ in range(12):
        _, gradient, curvature = derivatives(loss, point, 1e-4 * np.array([1, np.exp(-point[0] / 2)]))
        if not (np.isfinite(curvature).all() and curvature[0, 0] > 0 and np.linalg.det(curvature) > 0):
            return None
        step = np.linalg.solve(curvature, gradient)
        point = point - step / max(1, np.abs(step).max())
        if step @ gradient < 1e-9 * failures:
            return point
    return None


def _simplex(loss: Callable[[Array], float], start: Array, weibull_shape: float) -> Array:
    simplex = start + np.array([[0, 0], [0.5, 0], [0, 0.5 / weibull_shape]])
    options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": np.inf, "maxiter": 1000}
    found = minimize(loss, start, method="Nelder-Mead", options=options)
    if not found.success:
        raise no_maximum()
    return found.x
