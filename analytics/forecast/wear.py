"""How much more an hour's work makes the machines fail as they age, or how much less.

Most of the forecast's candidates carry a level forward, and so lag behind a rate that keeps rising. Weighting each hour
by the machines' wear takes the rise out of the series that they see, and puts it into the months to come.

A machine's rate is in proportion to (age + head start)^(shape − 1). The head start allows for hours worked before a
record without meters began, and for a rate that was never near zero. Neither number is chosen: the curves are averaged
by their likelihood. Each machine is compared only with itself, so unlike machines of different ages do not tilt them.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from analytics.exposure import Exposure
from analytics.exposure.arrays import Floats
from analytics.forecast.months import all_metered
from analytics.forecast.seasonal import MOST_PERIODS, gain_from_swings
from analytics.forecast.series import Periods, Series, without_freaks

_LOG_SHAPES = np.linspace(0.06, 1.8, 30)
_LOG_SHAPE_SD = 0.7
_HEAD_STARTS = (0, 0.1, 0.3, 1, 3)  # In lengths of the record.
_STEPS = np.array([1.25, 1.55, 2, 2.5, 3.2, 4])
_STEP_PRIOR = 0.2
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class WornHours:
    past: Floats
    ahead: Floats
    relative_covariance: Floats  # Of `ahead`, from the doubt about the curve.


def worn_hours(
    exposure: Exposure, bounds: Floats, past_hours: Floats, hours_ahead: Floats, *, worsening: bool
) -> WornHours | None:
    """The hours of the past months, which lie between `bounds`, and of those to come, each weighted by wear.

    The past's total stays as it is. The machines in service share the hours ahead evenly, and age no further than the
    record is long, since a steep trend over a short record would run away. None if, with seasons and freak months
    allowed for, a steady rate or a single step is likelier than the curves.
    """
    ages = np.array([clock.age_hours(np.append(bounds, exposure.windows.end)) for clock in exposure.clocks])
    ages, now = ages[:, :-1], ages[exposure.in_service, -1:]
    span, worked = np.ptp(ages, axis=1).max(), past_hours > 0
    coming = np.maximum(now + np.minimum((hours_ahead.cumsum() - hours_ahead / 2) / len(now), span), 1)

    stops, failed = exposure.log.stops, exposure.stoppages()
    failures = np.histogram2d(stops.machine[failed], stops.stopped_at[failed], (np.arange(len(ages) + 1), bounds))[0]
    series = Series(failures.sum(axis=0)[worked], Periods(np.flatnonzero(worked), past_hours[worked]), 12)
    fitted = series.periods.number[without_freaks(series).counts == series.counts][-MOST_PERIODS:]
    failures = (failures * (np.diff(ages) > 0))[:, fitted]
    some = failures > 0

    totals, log_weights = [], []

    def weigh(expected: Floats, prior: float) -> None:
        shares = expected / np.maximum(expected.sum(axis=1, keepdims=True), _TINY)
        totals.append(failures.sum(axis=1) @ shares)
        log_weights.append(np.log(prior) + failures[some] @ np.log(np.maximum(shares[some], _TINY)))

    pasts, rates = [], []
    for shape, head_start, prior in _curves(worsening, all_metered(exposure)):
        expected = np.maximum(np.diff((ages / span + head_start) ** shape), 0) * worked
        scale = past_hours.sum() / expected.sum()
        pasts.append(scale * expected.sum(axis=0))
        rates.append(scale * shape / span * ((coming / span + head_start) ** (shape - 1)).mean(axis=0))
        weigh(expected[:, fitted], prior)
    hours = np.diff(ages)[:, fitted]
    for levels, prior in _rivals(worsening, len(fitted)):
        weigh(hours * levels, prior)
    gains = gain_from_swings(fitted, failures.sum(axis=0), np.array(totals), totals[int(np.argmax(log_weights))])
    weights = softmax(log_weights + gains)[: len(pasts)]
    if weights.sum() < 1 / 2:
        return None
    weights /= weights.sum()
    # The forecast's level follows the last year, so only the change since then is in doubt.
    changes = np.log(np.array(rates) / np.array(pasts)[:, np.flatnonzero(worked)[-12:]].sum(axis=1, keepdims=True))
    apart = changes - weights @ changes
    return WornHours(weights @ np.array(pasts), weights @ np.array(rates) * hours_ahead, (weights * apart.T) @ apart)


def _curves(worsening: bool, metered: bool) -> Iterator[tuple[float, float, float]]:
    """Shapes and head starts with their priors.

    With meters the ages are known, so no head start is as likely as any. Without them, all are alike.
    """
    priors = softmax(-((_LOG_SHAPES / _LOG_SHAPE_SD) ** 2) / 2)
    shares = np.ones(len(_HEAD_STARTS))
    shares[0] = shares[1:].sum() if metered else 1
    for head_start, share in zip(_HEAD_STARTS, shares / shares.sum(), strict=True):
        for log_shape, prior in zip(_LOG_SHAPES if worsening else -_LOG_SHAPES, priors, strict=True):
            yield np.exp(log_shape), head_start, share * prior


def _rivals(worsening: bool, months: int) -> Iterator[tuple[Floats, float]]:
    """Each month's level, and a prior: a steady rate, then one that changed once, as with a new site or a new clerk."""
    yield np.ones(months), 1
    for month in range(1, months):
        for step in _STEPS if worsening else 1 / _STEPS:
            yield np.where(np.arange(months) < month, 1, step), _STEP_PRIOR / len(_STEPS) / (months - 1)
