"""The methods in the contest. Each gives the rate of future periods from the past alone."""

from collections.abc import Callable

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.forecast.exponential import fit_exponential
from analytics.forecast.seasonal import seasonal_rates
from analytics.forecast.series import Periods, Series

AVERAGE = "average"
COUNT_MODEL = "seasonal_counts"
# The moving-average coefficient is given as the share of each error that is carried forward.
_PERSISTENCE, _GAIN = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, 21), np.linspace(0, 1, 21)))


def average(past: Series, future: Periods) -> Floats:
    return np.full(len(future), past.mean_rate)


def naive(past: Series, future: Periods) -> Floats:
    return np.full(len(future), past.rates[-1])


def seasonal_naive(past: Series, future: Periods) -> Floats:
    """The rate when the same season was last worked; the last rate if it never was."""
    latest = dict(zip((past.periods.number % past.season_length).tolist(), past.rates, strict=True))
    return np.array([latest.get(season, past.rates[-1]) for season in (future.number % past.season_length).tolist()])


def exponential(past: Series, future: Periods) -> Floats:
    """Exponential in the machines' age, or without ages in time. It runs ahead no further than it was observed."""
    known, ahead = past.periods.age_hours, future.age_hours
    if known is None or ahead is None:
        known, ahead = past.periods.number.astype(float), future.number.astype(float)
    curve = fit_exponential(known, past.counts, past.periods.exposure)
    if curve is None:
        return average(past, future)
    return curve.rate(np.clip(ahead, known.min() - np.ptp(known), known.max() + np.ptp(known)))


def arima(past: Series, future: Periods) -> Floats:
    """ARIMA(1,0,1) about the mean, which at a persistence of 1 is ARIMA(0,1,1), by conditional least squares.

    A grid search takes under a millisecond, so that the model can be estimated anew at every origin of a backtest.
    Errors are weighted by exposure, and idle periods are passed over.
    """
    predicted, squares = np.zeros((2, len(_GAIN)))
    for deviation, exposure in zip(past.rates - past.mean_rate, past.periods.exposure, strict=True):
        error = deviation - predicted
        squares += exposure * error**2
        predicted = _PERSISTENCE * (predicted + _GAIN * error)
    best = (squares / max(squares.max(), np.finfo(float).tiny)).round(12).argmin()
    return np.maximum(past.mean_rate + predicted[best] * _PERSISTENCE[best] ** np.arange(len(future)), 0)


def seasonal_counts(past: Series, future: Periods) -> Floats:
    return seasonal_rates(past, future).rates


CANDIDATES: dict[str, Callable[[Series, Periods], Floats]] = {
    method.__name__: method for method in (average, naive, seasonal_naive, exponential, arima, seasonal_counts)
}
