"""Rolling-origin forecasts by every candidate, and the blend that they earn."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Floats, Integers
from analytics.forecast.accuracy import Accuracy, accuracy, naive_error
from analytics.forecast.candidates import AVERAGE, CANDIDATES, COUNT_MODEL, naive, seasonal_naive
from analytics.forecast.series import Series, without_freaks

_FIRST_ORIGIN = 5
_FEWEST_ORIGINS = 3
_MOST_ORIGINS = 12
BLEND = "blend"
FEWEST_PERIODS = _FIRST_ORIGIN + _FEWEST_ORIGINS


@dataclass(frozen=True, eq=False)
class Backtest:
    """A row for each forecast made: the first period it could not see, the period it was for, and the counts."""

    origins: Integers
    targets: Integers
    actual: Floats
    predicted: dict[str, Floats]
    scores: dict[str, Accuracy]

    def weights(self) -> dict[str, float]:
        """The plain average alone if nothing beat it, not even the blend. Otherwise the blend's weights."""
        to_beat = self.scores[AVERAGE].mae - 1e-9 * self.actual.mean()
        if all(score.mae >= to_beat for score in self.scores.values()):
            return {AVERAGE: 1.0}
        tested = _tested(self.predicted)
        return _earned({name: self.scores[name].mae for name in tested}, len(np.unique(self.targets)))


def backtest(series: Series, horizon: int) -> Backtest | None:
    """Forecasts from up to twelve origins in the later half of the series. None if it is too short.

    Each is made from the counts before its origin and from the exposure that then came, as if that had been planned.
    """
    if len(series) < FEWEST_PERIODS:
        return None
    number = series.periods.number
    first = max(_FIRST_ORIGIN, len(series) // 2, len(series) - 2 * _MOST_ORIGINS)
    origins: list[int] = []
    rows: list[int] = []
    predicted: dict[str, list[Floats]] = {name: [] for name in CANDIDATES}
    for origin in range(first, len(series), 1 if len(series) - first <= _MOST_ORIGINS else 2):
        end = int(np.searchsorted(number, number[origin] + horizon))
        past, future = without_freaks(series.take(slice(origin))), series.periods.take(slice(origin, end))
        for name, method in CANDIDATES.items():
            predicted[name].append(method(past, future) * future.exposure)
        origins += [number[origin]] * len(future)
        rows += range(origin, end)
    actual, scale = series.counts[rows], _scale(series)
    joined = {name: np.concatenate(each) for name, each in predicted.items()}
    joined[BLEND] = _blended(np.array(origins), number[rows], actual, _tested(joined))
    scores = {name: accuracy(actual, each, scale) for name, each in joined.items()}
    return Backtest(np.array(origins), number[rows], actual, joined, scores)


def _tested(predicted: dict[str, Floats]) -> dict[str, Floats]:
    """The candidates that may earn a weight.

    Until a season has come round again, seasonal naive stands in the backtest as plain naive. It would earn that one's
    weight, and then spend it on forecasts of a kind that was never tried.
    """
    untried = np.array_equal(predicted[seasonal_naive.__name__], predicted[naive.__name__])
    return {name: predicted[name] for name, method in CANDIDATES.items() if not (untried and method is seasonal_naive)}


def _earned(errors: dict[str, float], periods: int) -> dict[str, float]:
    """Weights from the mean absolute errors over so many tested periods.

    One winner of a short contest is mostly luck, so all share, as MAE^(-n/2): the likelihood of Laplace errors, halved
    as the forecasts overlap. The count model, which holds the others nearly as special cases, starts with as much
    weight as all of them together. Shares under 1% are dropped.
    """
    least = min(errors.values())
    earned = {name: 1.0 if error == least else (least / error) ** (periods / 2) for name, error in errors.items()}
    earned[COUNT_MODEL] *= len(errors) - 1
    kept = {name: weight for name, weight in earned.items() if weight >= 0.01 * sum(earned.values())}
    return {name: weight / sum(kept.values()) for name, weight in kept.items()}


def _blended(origins: Integers, targets: Integers, actual: Floats, predicted: dict[str, Floats]) -> Floats:
    """The blend's own backtest: at each origin, its weights come from the forecasts whose outcome was known by then."""
    blend = np.zeros(len(actual))
    for origin in np.unique(origins):
        known, made = targets < origin, origins == origin
        errors = {name: float(np.abs(each - actual)[known].sum()) for name, each in predicted.items()}
        for name, weight in _earned(errors, len(np.unique(targets[known]))).items():
            blend[made] += weight * predicted[name][made]
    return blend


def _scale(series: Series) -> float:
    """The mean change from the same season a year before; from the period before, in a series too short for that."""
    counts = np.full(series.periods.number[-1] + 1, np.nan)
    counts[series.periods.number] = series.counts
    changes = np.abs(counts[series.season_length :] - counts[: -series.season_length])
    known = changes[~np.isnan(changes)]
    return float(known.mean()) if len(known) >= _FEWEST_ORIGINS else naive_error(series.counts)
