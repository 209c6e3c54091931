"""The normal distribution, of times or of their logarithms."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtri

from analytics.lifetimes.distribution import Distribution, no_maximum
from analytics.lifetimes.sample import Array, Sample


@dataclass(frozen=True)
class Normal(Distribution):
    """R(t) = Φ((mean − t)/sd). It is not truncated, so R(0) is below 1."""

    family = "normal"
    linear = ("mean",)
    mean: float
    sd: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        sample.require_spread()
        mean, sd, information = _solve(sample.times, len(sample.failures))
        return cls(mean, sd), information

    def log_reliability(self, hours: Array) -> Array:
        return log_ndtr((self.mean - hours) / self.sd)

    def log_hazard(self, hours: Array) -> Array:
        return _log_standard_hazard((hours - self.mean) / self.sd) - np.log(self.sd)

    def quantile(self, share_failed: Array) -> Array:
        return self.mean + self.sd * ndtri(share_failed)

    def expectation(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Lognormal(Distribution):
    """ln t is normal with mean mu and standard deviation sigma."""

    family = "lognormal"
    linear = ("mu",)
    mu: float
    sigma: float

    @classmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        sample.require_positive()
        sample.require_spread()
        mu, sigma, information = _solve(np.log(sample.times), len(sample.failures))
        return cls(mu, sigma), information

    def log_reliability(self, hours: Array) -> Array:
        return Normal(self.mu, self.sigma).log_reliability(np.log(hours))

    def log_hazard(self, hours: Array) -> Array:
        logs = np.log(hours)
        return np.where(hours > 0, Normal(self.mu, self.sigma).log_hazard(logs) - logs, -np.inf)

    def quantile(self, share_failed: Array) -> Array:
        return np.exp(Normal(self.mu, self.sigma).quantile(share_failed))

    def expectation(self) -> float:
        return np.exp(self.mu + self.sigma**2 / 2)


def _log_standard_hazard(z: Array) -> Array:
    """ln(φ(z) ÷ Φ(−z)), in the form that keeps its digits in each tail."""
    lower = -(z**2 + math.log(2 * math.pi)) / 2 - log_ndtr(-z)
    return np.where(z < 0, lower, math.log(2 / math.pi) / 2 - np.log(erfcx(z / math.sqrt(2))))


def _solve(values: Array, failures: int) -> tuple[float, float, Array]:
    """The mean, the sd and the information of (mean, ln sd), from values whose first `failures` are exact.

    In z = precision × value − offset the log-likelihood is concave, so Newton's method with step halving finds its
    one maximum.
    """
    centre, unit = values[:failures].mean(), values.max() - values[:failures].min()
    scaled = (values - centre) / unit
    design = np.stack([-np.ones_like(scaled), scaled])

    def log_likelihood(point: Array) -> float:
        z = point @ design
        return failures * np.log(point[1]) - (z[:failures] ** 2).sum() / 2 + log_ndtr(-z[failures:]).sum()

    point = np.array([0.0, 1.0])
    for _ in range(200):
        offset, precision = point
        z = point @ design
        hazards = np.exp(_log_standard_hazard(z[failures:])) if failures < len(z) else np.empty(0)
        score = np.array([0, failures / precision]) - design @ np.concatenate([z[:failures], hazards])
        weights = np.concatenate([np.ones(failures), hazards * (hazards - z[failures:])])
        information = (design * weights) @ design.T + np.diag([0, failures / precision**2])
        step = np.linalg.solve(information, score)
        if (gain := step @ score) < 1e-16 * len(values):
            sd = unit / precision
            jacobian = np.array([[1 / sd, -offset], [0, -precision]])
            return centre + offset * sd, sd, jacobian.T @ information @ jacobian
        if gain > 1e-3:  # Nearer the top a whole step is safe, and rounding would hide its gain.
            height = log_likelihood(point)
            step = next((s for n in range(50) if log_likelihood(point + (s := step / 2**n)) > height), 0 * step)
        point = point + step
    raise no_maximum()
