"""Which model fits: a trend leads to the power law, correlation to branching, and neither to renewal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from analytics.errors import NotEnoughData
from analytics.recurrence.branching import Branching
from analytics.recurrence.correlation import Correlation, serial_correlation, variance_inflation
from analytics.recurrence.histories import Histories
from analytics.recurrence.power_law import PowerLaw
from analytics.recurrence.process import ProcessFit
from analytics.recurrence.trend import Trend, laplace, lewis_robinson, mil_hdbk

SIGNIFICANCE = 0.05
Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Route:
    """`why` is a code. A test that the data could not support is given as its refusal."""

    name: str
    why: str
    trend: dict[str, Trend | NotEnoughData]
    correlation: Correlation | NotEnoughData
    fit: ProcessFit[Any] | None = None  # None for renewal, whose distribution `analytics.lifetimes` fits.


def choose_route(histories: Histories) -> Route:
    """Lewis–Robinson decides on trend, because the other two tests take regular or clustered failures for one.

    Bursts of failures widen its spread too. So where gaps are still correlated with the trend taken out, the trend
    must also pass the test with that wider spread.
    """
    histories = histories.without_ties()
    trend = {test.__name__: _attempt(test, histories) for test in (mil_hdbk, laplace, lewis_robinson)}
    correlation = _attempt(serial_correlation, histories)
    deciding = trend["lewis_robinson"]
    why = "no_pattern" if isinstance(deciding, Trend) else "untested"
    if isinstance(deciding, Trend) and deciding.p_value < SIGNIFICANCE:
        power_law = _attempt(PowerLaw.fit, histories)
        why = "trend"
        if _positive(correlation) and _positive(_attempt(serial_correlation, level := _detrended(histories))):
            adjusted = Trend.normal(deciding.statistic / np.sqrt(variance_inflation(level)))
            trend["lewis_robinson_adjusted"] = adjusted
            why = "trend" if adjusted.p_value < SIGNIFICANCE else "bursts_not_trend"
        if why == "trend":
            if isinstance(power_law, ProcessFit):
                return Route(PowerLaw.model, why, trend, correlation, power_law)
            return Route("renewal", "trend_not_fitted", trend, correlation)
    if _positive(correlation):
        if isinstance(branching := _attempt(Branching.fit, histories), ProcessFit):
            why = why if why == "bursts_not_trend" else "correlation"
            return Route(Branching.model, why, trend, correlation, branching)
        why = "correlation_not_fitted"
    elif isinstance(correlation, Correlation) and correlation.p_value < SIGNIFICANCE:
        why = "negative_correlation"
    return Route("renewal", why, trend, correlation)


def _detrended(histories: Histories) -> Histories:
    """On the time scale of a power law fitted to the positions of failures within each machine's record."""
    starts, ends = (ages[histories.place] for ages in histories.windows)
    test = mil_hdbk(histories)
    shape = (test.degrees_of_freedom or 0) / test.statistic

    def rescaled(ages: np.ndarray) -> np.ndarray:
        return ((ages - starts) / (ends - starts)) ** shape + (starts > 0)

    return Histories(histories.machine, rescaled(histories.start_age), rescaled(histories.end_age), histories.failed)


def _positive(correlation: Correlation | NotEnoughData) -> bool:
    return isinstance(correlation, Correlation) and correlation.statistic > 0 and correlation.p_value < SIGNIFICANCE


def _attempt(analysis: Callable[[Histories], Result], histories: Histories) -> Result | NotEnoughData:
    try:
        return analysis(histories)
    except NotEnoughData as refusal:
        return refusal
