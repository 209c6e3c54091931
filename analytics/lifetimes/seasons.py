"""Failures to expect in a season, by Monte Carlo. The spread includes what is not known of the parameters."""

import numpy as np
from scipy.special import gammaln

from analytics.lifetimes.fitted import Fit
from analytics.lifetimes.sample import Array

_MANY = 25
"""With more renewals than this in a season, a machine's count is normal, and needs no simulating one by one."""


def renewal_counts(
    weibull: Fit,
    hours_since_repair: Array,
    season_hours: Array,
    rng: np.random.Generator,
    draws: int,
    paces: Array | float = 1.0,
) -> Array:
    """The fleet's failures in each simulated season. Each machine starts where it is, and a repair renews the part.

    `paces` multiplies the hours of each simulated season.
    """
    steps = np.linalg.cholesky(weibull.covariance) @ rng.standard_normal((2, draws))
    shapes, scales = np.array(list(weibull.parameters.values()))[:, None] * np.exp(steps)
    means = scales * np.exp(gammaln(1 + 1 / shapes))
    if np.median(paces * season_hours.mean() / means) > _MANY:
        cv_squared = np.expm1(gammaln(1 + 2 / shapes) - 2 * gammaln(1 + 1 / shapes))
        expected = paces * season_hours.sum() / means
        return np.maximum(rng.normal(expected, np.sqrt(expected * cv_squared)), 0).round()

    draw = np.repeat(np.arange(draws), len(season_hours))
    ages, shape, scale = np.tile(hours_since_repair, draws), shapes[draw], scales[draw]
    # The first failure is conditional on having lasted so far. In logarithms, no power overflows.
    with np.errstate(divide="ignore"):
        log_hazards = np.logaddexp(shape * np.log(ages / scale), np.log(rng.standard_exponential(len(draw))))
    hours = np.outer(np.broadcast_to(paces, draws), season_hours).ravel()
    left = hours - np.maximum(scale * np.exp(log_hazards / shape) - ages, 0)
    counts = np.zeros(draws)
    while (failing := left > 0).any():
        draw, left = draw[failing], left[failing]
        counts += np.bincount(draw, minlength=draws)
        left -= scales[draw] * rng.standard_exponential(len(draw)) ** (1 / shapes[draw])
    return counts


def poisson_counts(
    failures: int, hours: float, season_hours: Array | float, rng: np.random.Generator, draws: int
) -> Array:
    """The same at a constant rate, which is all that a few failures in so many hours can show."""
    return rng.poisson(rng.gamma(failures, season_hours / hours, draws)).astype(float)
