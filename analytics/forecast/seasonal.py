"""The count model: Poisson failures on exposure, with a drifting level, shrunk seasons and ageing.

log rate = constant + slope x age + random walk + season + noise + passing spell + trend, each term Gaussian. How large
the last five are is not chosen: the forecast is averaged over many sets of sizes, each weighted by its marginal
likelihood. Seasons are therefore shrunk as far as the records fail to show them. The Poisson likelihood is replaced by
its Gaussian approximation at a pilot fit, as in penalised quasi-likelihood.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import kl_div, logsumexp

from analytics.exposure.arrays import Floats, Integers
from analytics.forecast.series import Periods, Series
from analytics.forecast.sobol import sobol_points

# Standard deviations of the five terms, spread evenly on a log scale from 2%, which no fleet could show, to 80%.
_SIZES = 0.02 * 40 ** (sobol_points() + 1 / 256)
_PILOT_SIZES = np.full((1, 5), 0.2)
_SPELL_YEARS = 0.25
_TREND_YEARS = 4  # A trend's size is what it adds in this time; a walk's is what it adds in one year.
_AGEING_SD_PER_HOUR = 0.5e-4  # The tractor study found 0.34e-4.
_LEVEL_VARIANCE = 25.0  # Wide enough to say nothing.
MOST_PERIODS = 72  # Older ones add cost as the cube, and little else.


@dataclass(frozen=True, eq=False)
class RateForecast:
    """The expected rate of each period, and the covariance of the rates relative to that."""

    rates: Floats
    relative_covariance: Floats
    noise_variance: float  # The part of the relative variance that is each period's own.


def seasonal_rates(past: Series, future: Periods) -> RateForecast:
    past = past.take(slice(-MOST_PERIODS, None))
    known, ahead = len(past), len(future)
    if not past.counts.any():
        return RateForecast(np.zeros(ahead), np.zeros((ahead, ahead)), 0.0)
    fixed, parts = _covariances(past, future)
    expected = past.mean_rate * past.periods.exposure
    pilot = (fixed + np.tensordot(_PILOT_SIZES**2, parts, 1)[0])[:known, :known]
    response, precision = _working_response(past.counts, expected, pilot)

    # One Cholesky factor of [[past, response], [response, large]] for each size also solves for the response.
    joint = np.zeros((len(_SIZES), known + ahead + 1, known + ahead + 1))
    joint[:, :-1, :-1] = fixed + np.tensordot(_SIZES**2, parts, 1)
    diagonal = np.arange(known + ahead)
    joint[:, diagonal, diagonal] += np.append(1 / precision, np.full(ahead, 1e-8))
    joint[:, -1, :known] = joint[:, :known, -1] = response
    joint[:, -1, -1] = 1e30
    factor = np.linalg.cholesky(joint)
    whitened, spread = factor[:, -1, :known], factor[:, known:-1, known:-1]
    log_likelihood = -0.5 * (whitened**2).sum(axis=1) - np.log(factor[:, diagonal, diagonal][:, :known]).sum(axis=1)
    weights = np.exp(log_likelihood - log_likelihood.max())
    weights /= weights.sum()

    logs = np.einsum("gfk,gk->gf", factor[:, known:-1, :known], whitened)
    centre = weights @ logs
    apart = logs - centre
    covariance = np.tensordot(weights, spread @ spread.transpose(0, 2, 1), 1) + (weights * apart.T) @ apart
    return RateForecast(
        past.mean_rate * np.exp(centre), np.expm1(covariance), float(np.expm1(weights @ _SIZES[:, 2] ** 2))
    )


def gain_from_swings(number: Integers, counts: Floats, curves: Floats, pilot: Floats) -> Floats:
    """For each row of expected monthly counts: what its log-likelihood gains over Poisson's from the model's terms.

    A season or a bad spell then no longer passes for the curve's work. The trend is left out, being the curve's own.
    """
    residuals = np.sign(counts - curves) * np.sqrt(2 * np.maximum(kl_div(counts, np.maximum(curves, 1e-300)), 0))
    swings = np.tensordot(_SIZES[:, :-1] ** 2, _terms(number, 12)[:-1], 1) + _LEVEL_VARIANCE
    factor = np.linalg.cholesky(np.eye(len(number)) + swings * np.sqrt(np.outer(pilot, pilot)))
    squares = (np.linalg.solve(factor, residuals.T[None]) ** 2).sum(axis=1)
    sizes = np.log(factor.diagonal(axis1=1, axis2=2)).sum(axis=1, keepdims=True)
    return logsumexp(-squares / 2 - sizes, axis=0) + (residuals**2).sum(axis=1) / 2


def _covariances(past: Series, future: Periods) -> tuple[Floats, Floats]:
    """Over past and future periods: that of the constant and ageing, and those of the five terms at unit size."""
    number = np.append(past.periods.number, future.number)
    fixed = np.full((len(number), len(number)), _LEVEL_VARIANCE)
    if past.periods.age_hours is not None and future.age_hours is not None:
        ageing = np.append(past.periods.age_hours, future.age_hours) - past.periods.age_hours.mean()
        fixed += np.outer(ageing, ageing) * _AGEING_SD_PER_HOUR**2
    return fixed, _terms(number, past.season_length)


def _terms(number: Integers, year: int) -> Floats:
    lag = np.abs(number[:, None] - number)
    elapsed = (number - number[0]) / (year if year > 1 else 12)
    # Half of a season's variance is shared with the seasons near it, and half is its own.
    seasons = (np.cos(2 * np.pi * lag / year) + (lag % year == 0)) / 2
    walk, trend = np.minimum.outer(elapsed, elapsed), np.outer(elapsed, elapsed) / _TREND_YEARS**2
    spell = np.exp(-np.abs(elapsed[:, None] - elapsed) / _SPELL_YEARS)
    return np.array([walk, seasons, np.eye(len(number)), spell, trend])


def _working_response(counts: Floats, expected: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """Newton's method for the mode of the log rates. Gives the Gaussian observations there, and their precisions."""
    logs = np.log((counts + 0.5) / (expected + 0.5))
    for _ in range(30):
        fitted = expected * np.exp(logs)
        response = logs + counts / fitted - 1
        step = covariance @ np.linalg.solve(covariance + np.diag(1 / fitted), response) - logs
        logs += np.clip(step, -1, 1)
        if np.abs(step).max() < 1e-6:
            break
    return response, fitted
