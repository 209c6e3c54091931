"""The Kolmogorov–Smirnov check of a fit, simulated: its tables do not hold for fitted parameters or censoring."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analytics.errors import NotEnoughData
from analytics.lifetimes.empirical import product_limit
from analytics.lifetimes.fitted import Fit
from analytics.lifetimes.sample import Array, Sample

_SLOW_FAMILIES = ("gamma", "weibull_3p")
_MOST_FAILURES = 200
_FEWEST_DRAWS = 10


@dataclass(frozen=True)
class Goodness:
    """With `at_most`, no draw was as far off as the data, and the p-value is an upper bound."""

    distance: float
    p_value: float | None
    draws: int
    at_most: bool = False


@np.errstate(all="ignore")  # A curve may reach its limit of 0.
def ks_distance(hours: Array, failed: np.ndarray, log_reliability: Callable[[Array], Array]) -> float:
    """The greatest gap between Kaplan–Meier and the fitted curve, on either side of each failure."""
    times, left = product_limit(hours, failed)
    fitted = np.exp(log_reliability(times))
    return float(max((fitted - left).max(), (np.append(1, left[:-1]) - fitted).max()))


def goodness(fit: Fit, hours: ArrayLike, failed: ArrayLike | None, rng: np.random.Generator) -> Goodness:
    """Each draw takes times from the fit, censors them as the data were censored, and fits the family again.

    A large sample is drawn smaller, since √n × D hardly depends on n.
    """
    sample = Sample.of(hours, failed)
    times = sample.times
    ended = np.arange(len(times)) < len(sample.failures)
    size = min(len(times), round(_MOST_FAILURES / ended.mean()))
    limits, uncensored = product_limit(times, ~ended)
    limits = np.append(limits, np.inf)

    @np.errstate(all="ignore")
    def draw() -> float:
        lives = fit.distribution.quantile(rng.random(size))
        ends = limits[np.searchsorted(1 - uncensored, rng.random(size))]
        drawn, seen = np.minimum(lives, ends), lives <= ends
        if not (seen.any() and np.isfinite(drawn).all()):
            raise NotEnoughData("no_failures", "This draw has no failure.")
        refitted, _ = fit.distribution.estimate(Sample(drawn[seen], drawn[~seen]))
        return ks_distance(drawn, seen, refitted.log_reliability) * np.sqrt(size)

    distance = ks_distance(times, ended, fit.distribution.log_reliability)
    return bootstrap(distance, ended, draw, slow=fit.family in _SLOW_FAMILIES)


def bootstrap(distance: float, failed: np.ndarray, draw: Callable[[], float], *, slow: bool) -> Goodness:
    """Besag and Clifford's sequential p-value: drawing stops once enough values of √n × D exceed the observed one.

    With hardly any censoring, 2 exp(−2nD²) bounds the p-value, and a hopeless fit needs no draws.
    """
    observed = distance * np.sqrt(len(failed))
    if failed.mean() >= 0.95 and 2 * np.exp(-2 * observed**2) < 0.001:
        return Goodness(distance, 0.001, 0, at_most=True)
    enough, most = (10, 99) if slow else (20, 199)
    draws = exceeded = 0
    for _ in range(most):
        try:
            exceeded += bool(draw() >= observed)
        except NotEnoughData:
            continue  # The data had a fit, so they are compared with draws that have one.
        draws += 1
        if exceeded == enough:
            return Goodness(distance, exceeded / draws, draws)
    if draws < _FEWEST_DRAWS:
        return Goodness(distance, None, draws)
    return Goodness(distance, (exceeded + 1) / (draws + 1), draws, at_most=not exceeded)
