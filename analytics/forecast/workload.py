"""A forecast of failures as each period's figures, with the repair work that they bring."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.forecast.blend import CountForecast
from analytics.forecast.intervals import workload_interval
from analytics.kpis import Kpis

LEVEL, WIDE_LEVEL = 0.8, 0.95


@dataclass(frozen=True)
class Figures:
    """NaN where a period is idle, or the length of repairs is unknown."""

    failures: float
    operating_hours: float
    low: float
    high: float
    low_95: float
    high_95: float
    rate_per_hour: float
    rate_cv: float
    repair_hours: float
    repair_hours_low: float
    repair_hours_high: float


def stoppage_repair(kpis: Kpis, order_hours: Floats) -> tuple[float, float] | None:
    """The mean repair hours of a stoppage, which may have several orders, and their coefficient of variation."""
    if not kpis.mttr_hours:
        return None
    return kpis.mttr_hours * kpis.failures / kpis.stoppages, float(np.nanstd(order_hours)) / kpis.mttr_hours


def figures(result: CountForecast, hours: Floats, repair: tuple[float, float] | None) -> list[Figures]:
    variance, unknown = result.relative_covariance.diagonal(), np.full(len(hours), np.nan)
    rates = np.divide(result.mean, hours, out=unknown.copy(), where=hours > 0)
    work = (
        (result.mean * repair[0], *workload_interval(result.mean, variance, *repair, LEVEL))
        if repair
        else [unknown] * 3
    )
    ranges = *result.interval(LEVEL), *result.interval(WIDE_LEVEL)
    columns = result.mean, hours, *ranges, rates, np.where(hours > 0, np.sqrt(variance), np.nan), *work
    return [Figures(*row) for row in zip(*columns, strict=True)]


def dispersion(result: CountForecast, hours: Floats) -> float:
    """Variance ÷ mean of a typical working period's failures, given the level of the rate."""
    return 1 + (result.mean[hours > 0].mean() if hours.any() else 0) * result.noise_variance
