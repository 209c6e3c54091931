"""Failures in the periods to come."""

from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from analytics.arguments import numbers
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats, Integers
from analytics.forecast.backtest import BLEND, Backtest, backtest
from analytics.forecast.candidates import AVERAGE, CANDIDATES, COUNT_MODEL
from analytics.forecast.intervals import bound_after_none, count_interval
from analytics.forecast.seasonal import seasonal_rates
from analytics.forecast.series import Periods, Series, usual_exposure, without_freaks, working_seasons

FEWEST_WORKED = 3


@dataclass(frozen=True, eq=False)
class CountForecast:
    """`model` is the one candidate used, or "blend". With no `backtest`, the series was too short for one."""

    mean: Floats
    level: float
    model: str
    weights: dict[str, float]
    backtest: Backtest | None
    relative_covariance: Floats  # Of the periods' expected counts: all the doubt but Poisson noise.
    noise_variance: float
    freaks: Integers  # Past periods that were set aside.
    exposure_ratio: Floats  # Each period's exposure, over all that of the past.

    @property
    def low(self) -> Floats:
        return self.interval(self.level)[0]

    @property
    def high(self) -> Floats:
        return self.interval(self.level)[1]

    def interval(self, level: float) -> tuple[Floats, Floats]:
        if not self.mean.any():
            return self.mean.copy(), bound_after_none(self.exposure_ratio, level)
        return count_interval(self.mean, self.relative_covariance.diagonal(), level)

    def total(self) -> "CountForecast":
        """All the periods as one. They share their doubt about the rate, so it does not average away."""
        total = self.mean.sum(keepdims=True)
        shares = self.mean / total if total.any() else self.mean
        variance, ratio = shares @ self.relative_covariance @ shares, self.exposure_ratio.sum(keepdims=True)
        return replace(self, mean=total, relative_covariance=np.array([[variance]]), exposure_ratio=ratio)

    def within(self, periods: slice) -> "CountForecast":
        covariance, ratio = self.relative_covariance[periods, periods], self.exposure_ratio[periods]
        return replace(self, mean=self.mean[periods], relative_covariance=covariance, exposure_ratio=ratio)

    def with_doubt(self, exposure_variance: Floats) -> "CountForecast":
        """Allows for exposure that is itself a guess, with this relative variance in each period."""
        added = exposure_variance * (1 + self.relative_covariance.diagonal())
        return replace(self, relative_covariance=self.relative_covariance + np.diag(added))

    def with_shared_doubt(self, relative_covariance: Floats) -> "CountForecast":
        """The same, for an error that the periods have in common. Idle ones have no part in it."""
        worked = self.exposure_ratio > 0
        added = relative_covariance * np.outer(worked, worked)
        return replace(self, relative_covariance=self.relative_covariance + added)


def counts(
    counts: ArrayLike,
    horizon: int = 6,
    season_length: int = 12,
    level: float = 0.8,
    exposure: ArrayLike | None = None,
    future_exposure: ArrayLike | None = None,
    *,
    age_hours: ArrayLike | None = None,
) -> CountForecast:
    """Forecasts the next `horizon` counts as rate x exposure, blending candidates by a rolling-origin backtest.

    A period with no exposure is idle: it says nothing of the rate, and has no failures. Without `future_exposure`, the
    usual seasons are continued at the recent level. `age_hours` is the machines' mean age in the past periods and then
    in the future ones. Intervals are negative binomial, with the count model's doubt about the rate.
    """
    for name, value in (("horizon", horizon), ("season_length", season_length)):
        if not isinstance(value, Integral) or value < 1:
            raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}")
    if not 0 < level < 1:
        raise ValueError(f"level must be between 0 and 1, not {level}")
    observed = _checked("counts", counts)
    known = len(observed)
    exposures = _exposures(observed, horizon, season_length, exposure, future_exposure)
    ages = None if age_hours is None else _checked("age_hours", age_hours, known + horizon)
    periods = Periods(np.arange(known + horizon), exposures, ages)
    worked, is_past = exposures > 0, periods.number < known
    series = Series(observed[worked[:known]], periods.take(worked & is_past), season_length)
    if len(series) < FEWEST_WORKED:
        message = f"A forecast needs {FEWEST_WORKED} periods that were worked, and there are {len(series)}."
        raise NotEnoughData("too_few_months", message, months=len(series), more=FEWEST_WORKED - len(series))

    contest = backtest(series, horizon)
    weights = contest.weights() if contest else {AVERAGE: 1.0}
    past, future, ahead = without_freaks(series), periods.take(worked & ~is_past), worked[known:]
    modelled = seasonal_rates(past, future)
    mean, covariance = np.zeros(horizon), np.zeros((horizon, horizon))
    for name, weight in weights.items():
        rates = modelled.rates if name == COUNT_MODEL else CANDIDATES[name](past, future)
        mean[ahead] += weight * rates * future.exposure
    covariance[np.ix_(ahead, ahead)] = modelled.relative_covariance
    model = BLEND if len(weights) > 1 else next(iter(weights))
    freaks = series.periods.number[past.counts != series.counts]
    ratio = exposures[known:] / exposures[:known].sum()
    return CountForecast(mean, level, model, weights, contest, covariance, modelled.noise_variance, freaks, ratio)


def _exposures(
    observed: Floats, horizon: int, season_length: int, exposure: ArrayLike | None, future: ArrayLike | None
) -> Floats:
    """Of the past periods, and then of the future ones."""
    if exposure is None:
        if future is not None:
            raise ValueError("future_exposure needs the exposure of the past periods too")
        seasons = np.arange(len(observed) + horizon) % season_length
        return working_seasons(observed, season_length)[seasons].astype(float)
    past = _checked("exposure", exposure, len(observed))
    if future is not None:
        return np.append(past, _checked("future_exposure", future, horizon))
    return np.append(past, usual_exposure(past, horizon, season_length) if past.any() else np.zeros(horizon))


def _checked(name: str, values: ArrayLike, length: int | None = None) -> Floats:
    array = numbers(name, values)
    if array.ndim != 1 or not np.isfinite(array).all() or (array < 0).any():
        raise ValueError(f"{name} must be a list of numbers, none of them negative or missing")
    if length is not None and len(array) != length:
        raise ValueError(f"{name} must have {length} values, not {len(array)}")
    return array
