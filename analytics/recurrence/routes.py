"""Which model fits: a trend leads to the power law, correlation to branching, and neither to renewal."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeVar

import numpy as np

from analytics.errors import NotEnoughData
from analytics.recurrence.branching import Branching
from analytics.recurrence.correlation import Correlation, serial_correlation
from analytics.recurrence.histories import Flags, Histories
from analytics.recurrence.power_law import PowerLaw
from analytics.recurrence.process import ProcessFit
from analytics.recurrence.trend import Trend, laplace, lewis_robinson, mil_hdbk

SIGNIFICANCE = 0.05
_MOST_INFLATION = 5
"""A trend of another form than the power law leaves correlation behind too, which must not explain it away."""
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Route:
    """`why` is a code. A test that the data could not support is given as its refusal."""

    name: Literal["renewal", "power_law", "branching_poisson"]
    why: str
    trend: dict[str, Trend | NotEnoughData]
    correlation: Correlation | NotEnoughData
    fit: ProcessFit[Any] | None = None  # None for renewal, whose distribution `analytics.lifetimes` fits.


def choose_route(histories: Histories, used_before: Flags | None = None) -> Route:
    """Lewis–Robinson decides on trend, because the other two tests take regular or clustered failures for one.

    Bursts of failures can pass for a trend there too, so where they are found it must pass a second, adjusted test.
    So it must where machines, marked by number in `used_before`, are counted from age 0 but may not have been new.
    """
    histories = histories.without_ties()
    trend = {test.__name__: _attempt(test, histories) for test in (mil_hdbk, laplace, lewis_robinson)}
    correlation = _attempt(serial_correlation, histories)
    branching = _attempt(Branching.fit, histories) if _positive(correlation) else None
    if _clear(trend["lewis_robinson"]) and used_before is not None:
        # Their first gaps are only the ends of gaps, and among regular ones would pass for an improvement.
        older = used_before[histories.machine]
        seen_midway = replace(histories, start_age=histories.start_age + older, end_age=histories.end_age + older)
        if not _clear(again := _attempt(lewis_robinson, seen_midway)):
            trend["lewis_robinson"] = again
    deciding = trend["lewis_robinson"]
    if _clear(deciding):
        if isinstance(branching, ProcessFit) and isinstance(adjusted := _attempt(_despite_bursts, histories), Trend):
            trend["lewis_robinson_adjusted"] = adjusted
            if adjusted.p_value >= SIGNIFICANCE:
                return Route("branching_poisson", "bursts_not_trend", trend, correlation, branching)
        if isinstance(power_law := _attempt(PowerLaw.fit, histories), ProcessFit):
            return Route("power_law", "trend", trend, correlation, power_law)
        why = "trend_not_fitted"
    elif isinstance(branching, ProcessFit):
        return Route("branching_poisson", "correlation", trend, correlation, branching)
    elif isinstance(correlation, Correlation) and correlation.p_value < SIGNIFICANCE:
        why = "correlation_not_fitted" if branching else "negative_correlation"
    else:
        why = "no_pattern" if isinstance(deciding, Trend) else "untested"
    return Route("renewal", why, trend, correlation)


def order_unknown() -> NotEnoughData:
    return NotEnoughData("order_unknown", "The times are not in the order in which they happened.")


def unordered_route() -> Route:
    """Sorted or grouped times can only be taken as renewals."""
    tests = [test.__name__ for test in (mil_hdbk, laplace, lewis_robinson)]
    return Route("renewal", "untested", dict.fromkeys(tests, order_unknown()), order_unknown())


def _despite_bursts(histories: Histories) -> Trend:
    """Lewis–Robinson for a branching process, or NotEnoughData if no bursts remain once the trend is taken out.

    With branching ratio α, counts have 1/(1 − α)² times Poisson's variance, where the test supposes CV² times. And a
    record usually opens between bursts, so its first gap is long and is left out.
    """
    level = _detrended(histories)
    if serial_correlation(level).statistic < 1:
        raise NotEnoughData("no_branching", "The trend explains the correlation.")
    ratio = Branching.fit(level).process.branching_ratio
    cv_squared = ((level.whole_gaps().relative_hours - 1) ** 2).mean()
    inflation = np.clip(1 / (1 - ratio) ** 2 / cv_squared, 1, _MOST_INFLATION)
    return Trend.normal(lewis_robinson(histories.take(~histories.first)).statistic / np.sqrt(inflation))


def _detrended(histories: Histories) -> Histories:
    """On a time scale in which each machine fails once an hour, by a power law of how far its record has run."""
    starts, ends = (ages[histories.place] for ages in histories.windows)
    test, counts = mil_hdbk(histories), np.maximum(histories.counts, 1)[histories.place]
    shape = (test.degrees_of_freedom or 0) / test.statistic

    def rescaled(ages: np.ndarray) -> np.ndarray:
        return counts * ((ages - starts) / (ends - starts)) ** shape + (starts > 0)

    level = Histories(histories.machine, rescaled(histories.start_age), rescaled(histories.end_age), histories.failed)
    return level.without_ties()


def _clear(test: Trend | NotEnoughData) -> bool:
    return isinstance(test, Trend) and test.p_value < SIGNIFICANCE


def _positive(correlation: Correlation | NotEnoughData) -> bool:
    return isinstance(correlation, Correlation) and correlation.statistic > 0 and correlation.p_value < SIGNIFICANCE


def _attempt(analysis: Callable[[Histories], Result], histories: Histories) -> Result | NotEnoughData:
    try:
        return analysis(histories)
    except NotEnoughData as refusal:
        return refusal
