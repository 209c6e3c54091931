"""A failure rate that grows exponentially with age: a0 exp(a1 H)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import fdtrc, ndtri

from analytics.exposure.arrays import Floats


@dataclass(frozen=True, eq=False)
class Exponential:
    log_a0: float
    a1: float
    covariance: Floats  # Of log a0 and a1, widened by the dispersion.
    dispersion: float

    def rate(self, age: ArrayLike) -> Floats:
        return np.exp(self.log_a0 + self.a1 * np.asarray(age, dtype=float))

    def log_rate_sd(self, age: Floats) -> Floats:
        design = np.column_stack((np.ones(len(age)), age))
        return np.sqrt(np.maximum(((design @ self.covariance) * design).sum(axis=1), 0))

    def band(self, age: Floats, level: float) -> Floats:
        """The low and the high rate at each age."""
        with np.errstate(over="ignore"):  # Far from the ages observed a rate may be beyond any number.
            return self.rate(age) * np.exp(_reach(level)[:, None] * self.log_rate_sd(age))

    def a0(self, level: float) -> Floats:
        """The estimate, then the ends of its interval."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_a0 + np.append(0, _reach(level)) * np.sqrt(self.covariance[0, 0]))

    def a1_interval(self, level: float) -> Floats:
        return self.a1 + _reach(level) * np.sqrt(self.covariance[1, 1])

    def change_over(self, hours: float) -> float:
        """The share by which the rate rises in so many hours."""
        with np.errstate(over="ignore"):
            return float(np.expm1(hours * self.a1))


@dataclass(frozen=True)
class LogLine:
    """`f_statistic` has 1 and `points` - 2 degrees of freedom. A rate of 0 has no logarithm, and is `left_out`."""

    a0: float
    a1: float
    r_squared: float
    f_statistic: float
    p_value: float
    points: int
    left_out: int


def fit_log_line(age: Floats, rates: Floats) -> LogLine | None:
    """The same curve by least squares on ln(rate), as studies report it. None without three points that vary."""
    ages, logs = age[rates > 0], np.log(rates[rates > 0])
    if len(ages) < 3 or not np.ptp(ages) or np.ptp(logs) < 1e-12:
        return None
    across, up, spare = ages - ages.mean(), logs - logs.mean(), len(ages) - 2
    slope = across @ up / (across @ across)
    r_squared = min(slope * (across @ up) / (up @ up), 1.0)
    with np.errstate(divide="ignore", over="ignore"):
        a0, statistic = np.exp(logs.mean() - slope * ages.mean()), np.divide(spare * r_squared, 1 - r_squared)
    return LogLine(a0, slope, r_squared, statistic, fdtrc(1, spare, statistic), len(ages), len(age) - len(ages))


def _reach(level: float) -> Floats:
    return ndtri((1 + level) / 2) * np.array([-1, 1])


def fit_exponential(age: Floats, failures: Floats, exposure: Floats) -> Exponential | None:
    """Quasi-Poisson regression with the log of exposure as offset. None unless there are failures at two ages.

    Least squares on log rates would have to drop the bands with no failure, and is biased low in the others.
    """
    if len(np.unique(age[failures > 0])) < 2:
        return None
    centre, scale = np.average(age, weights=failures), np.ptp(age)
    scaled = (age - centre) / scale
    slope = 0.0
    for _ in range(200):
        # The intercept is profiled out: the fitted failures then add up to the observed, and so must their ages.
        shares = exposure * np.exp(slope * scaled)
        total = shares.sum()
        mean = shares @ scaled / total
        step = -mean / (shares @ (scaled - mean) ** 2 / total)
        if abs(step) < 1e-10:
            break
        slope += float(np.clip(step, -1, 1))
    else:
        return None
    fitted = shares * failures.sum() / total
    dispersion = max(1.0, float(((failures - fitted) ** 2 / fitted).sum()) / max(len(age) - 2, 1))
    variances = dispersion / np.array([failures.sum(), fitted @ (age - centre) ** 2])
    to_origin = np.array([[1, -centre], [0, 1]])
    log_a0 = np.log(failures.sum() / total) - slope / scale * centre
    return Exponential(float(log_a0), float(slope / scale), (to_origin * variances) @ to_origin.T, dispersion)
