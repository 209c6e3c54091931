"""A fitted distribution, and how sure it is."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from analytics.arguments import numbers
from analytics.lifetimes.distribution import Distribution
from analytics.lifetimes.sample import Array

_STEP = 1e-5
"""The step of a numerical derivative, in standard errors, so that it suits any unit of time."""

# Curves reach 0 and infinity at the ends of their range, and those limits are the right answers.
_limits_allowed = np.errstate(divide="ignore", over="ignore", invalid="ignore")


class Band(NamedTuple):
    low: Array
    high: Array


class Curves(NamedTuple):
    """Reliability and hazard at each of `hours`, with their bands."""

    hours: Array
    reliability: Array
    low: Array
    high: Array
    hazard: Array
    hazard_low: Array
    hazard_high: Array


@dataclass(frozen=True, eq=False)
class Fit:
    """Curves take one time or an array of times, in the unit that was fitted."""

    distribution: Distribution
    log_likelihood: float
    failures: int
    censored: int
    covariance: Array = field(repr=False)
    """Of the distribution's coordinates."""

    @property
    def family(self) -> str:
        return self.distribution.family

    @property
    def parameters(self) -> dict[str, float]:
        return self.distribution.parameters

    @property
    def standard_errors(self) -> dict[str, float]:
        return {
            name: float(error if name in self.distribution.linear else error * value)
            for (name, value), error in zip(self.parameters.items(), self._errors, strict=True)
        }

    @property
    def aicc(self) -> float | None:
        """2k − 2ℓ + 2k(k + 1)/(n − k − 1), where n counts censored times too. None when n is too small for it."""
        count = len(self.parameters)
        spare = self.failures + self.censored - count - 1
        return 2 * count - 2 * self.log_likelihood + 2 * count * (count + 1) / spare if spare > 0 else None

    @property
    @_limits_allowed
    def mean(self) -> float | None:
        return _finite(self.distribution.expectation())

    @_limits_allowed
    def intervals(self, level: float = 0.95) -> dict[str, tuple[float | None, float | None]]:
        """A confidence interval for each parameter. An end too far away to hold in a float is None."""
        _check_level(level)
        ends = self.distribution.intervals(self._errors, level)
        return {name: (_finite(low), _finite(high)) for name, (low, high) in ends.items()}

    @_limits_allowed
    def quantile(self, share_failed: ArrayLike) -> Array:
        shares = np.asarray(share_failed, dtype=float)
        if not ((shares >= 0) & (shares < 1)).all():
            raise ValueError("The share failed must be at least 0 and below 1.")
        return self.distribution.quantile(shares)

    @_limits_allowed
    def reliability(self, t: ArrayLike) -> Array:
        return np.exp(self.distribution.log_reliability(_times(t)))

    @_limits_allowed
    def hazard(self, t: ArrayLike) -> Array:
        """Failures per unit of time. At t = 0 it is infinite for a shape below 1."""
        return np.exp(self.distribution.log_hazard(_times(t)))

    @_limits_allowed
    def reliability_band(self, t: ArrayLike, level: float = 0.95) -> Band:
        """Pointwise limits by the delta method on ln(−ln R), which keeps them between 0 and 1."""
        times = _times(t)
        low, high = self._band(lambda member: np.log(-member.log_reliability(times)), level)
        return Band(np.exp(-np.exp(high)), np.exp(-np.exp(low)))

    @_limits_allowed
    def hazard_band(self, t: ArrayLike, level: float = 0.95) -> Band:
        """Pointwise limits by the delta method on ln h."""
        times = _times(t)
        low, high = self._band(lambda member: member.log_hazard(times), level)
        return Band(np.exp(low), np.exp(high))

    def curves(self, hours: Array, level: float = 0.95) -> Curves:
        band, hazard_band = self.reliability_band(hours, level), self.hazard_band(hours, level)
        return Curves(hours, self.reliability(hours), *band, self.hazard(hours), *hazard_band)

    @property
    def _errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    def _band(self, curve: Callable[[Distribution], Array], level: float) -> Band:
        _check_level(level)
        # Along the columns of the covariance's root, errors are independent and of size 1.
        steps = _STEP * np.linalg.cholesky(self.covariance).T
        rises = np.array([curve(self.distribution.moved(s)) - curve(self.distribution.moved(-s)) for s in steps])
        slopes = np.where(np.isfinite(rises), rises, 0) / (2 * _STEP)
        reach = ndtri((1 + level) / 2) * np.sqrt((slopes**2).sum(axis=0))
        centre = curve(self.distribution)
        return Band(centre - reach, centre + reach)


def _times(t: ArrayLike) -> Array:
    times = numbers("Times", t)
    if not ((times >= 0) & (times < np.inf)).all():
        raise ValueError("Times must be finite and not negative.")
    return times


def _check_level(level: float) -> None:
    if not 0 < level < 1:
        raise ValueError(f"The level must lie between 0 and 1, not {level}.")


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
