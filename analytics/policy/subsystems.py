"""For one subsystem: renew it every so many hours or run it to failure, and its share of the coming failures."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, Kind
from analytics.exposure.arrays import Flags, Floats
from analytics.policy.service import service_interval
from analytics.policy.spares import spares_to_stock

Verdict = Literal["service", "needs_service_cost", "run_to_failure", "too_few_failures"]

# With fewer, the Weibull shape is overestimated often enough to invent wear-out.
LEAST_FAILURES = 10
_LEAST_SAVING = 0.02
_COST_RATIOS = (2, 5, 10)
# Shares come from the last two years, or from the last so many failures if those reach further back.
_RECENT_HOURS = 2 * 8766
_RECENT_FAILURES = 200


@dataclass(frozen=True)
class AtRatio:
    ratio: int
    interval_hours: float | None


@dataclass(frozen=True)
class Servicing:
    failures: int
    verdict: Verdict = "too_few_failures"
    interval_hours: float | None = None
    shape: float | None = None
    shape_interval: tuple[float | None, float | None] | None = None
    scale_hours: float | None = None
    because: Literal["no_wear_out", "service_saves_too_little"] | None = None
    cost_basis: str | None = None
    planned_cost: float | None = None
    unplanned_cost: float | None = None
    saving: float | None = None
    by_cost_ratio: list[AtRatio] | None = None


def servicing(exposure: Exposure, its_stops: Flags, scales: Mapping[str, Floats]) -> Servicing:
    """By the first of the `cost_scales` that its services and its failures both have."""
    stops = exposure.log.stops
    failures, services = its_stops & stops.failed, its_stops & (stops.kind == Kind.SERVICE)
    lives = exposure.intervals(failures | services | (stops.kind == Kind.OVERHAUL))
    # How old a part was when observation began is unknown, so its life is used only from its first renewal.
    failed = (lives.failed & failures[lives.stop])[~lives.first]
    row = Servicing(int(failed.sum()))
    if row.failures < LEAST_FAILURES:
        return row
    try:
        fit = lifetimes.fit(lives.hours[~lives.first], failed, family="weibull")
    except NotEnoughData:
        return row
    shape, scale, interval = fit.parameters["shape"], fit.parameters["scale"], fit.intervals()["shape"]
    row = replace(row, verdict="run_to_failure", shape=shape, shape_interval=interval, scale_hours=scale)
    if (interval[0] or 0) <= 1:
        return replace(row, because="no_wear_out")

    for basis, costs in scales.items():
        planned, unplanned = _mean(costs[services]), _mean(costs[failures])
        if planned > 0 and unplanned > 0:
            best = service_interval(shape, scale, planned, unplanned)
            row = replace(row, cost_basis=basis, planned_cost=planned, unplanned_cost=unplanned)
            if best.saving < _LEAST_SAVING:
                return replace(row, because="service_saves_too_little")
            return replace(row, verdict="service", interval_hours=best.hours, saving=best.saving)
    by_ratio = {ratio: service_interval(shape, scale, 1, ratio) for ratio in _COST_RATIOS}
    if useful := [AtRatio(ratio, best.hours) for ratio, best in by_ratio.items() if best.saving >= _LEAST_SAVING]:
        return replace(row, verdict="needs_service_cost", by_cost_ratio=useful)
    return replace(row, because="service_saves_too_little")


def cost_scales(exposure: Exposure, paid: Floats, price: float) -> dict[str, Floats]:
    """What each stop cost, in the best measures first. NaN where one is not recorded. `price` is of an hour down."""
    outages = exposure.outages
    known = ~np.isnan(outages.downtime_hours)
    lost_hours = np.full(len(known), np.nan)
    lost_hours[known] = exposure.shifts.hours_between(outages.starts[known], outages.ends[known])
    both = {"cost_and_downtime": paid + price * lost_hours} if price else {}
    return both | {"cost": paid, "downtime_hours": lost_hours}


def _mean(values: Floats) -> float:
    recorded = values[~np.isnan(values)]
    return float(recorded.mean()) if len(recorded) else 0.0


def recent_failures(exposure: Exposure) -> Flags:
    stops = exposure.log.stops
    times = np.sort(stops.stopped_at[stops.failed])
    return stops.failed & (stops.stopped_at >= min(times[-1] - _RECENT_HOURS, times[-_RECENT_FAILURES:][0]))


def stock_for_share(expected: float, rate_cv: float, dispersion: float, share: float, seen: int, level: float) -> int:
    """For a share of the `expected` failures, where the share was measured from `seen` of them."""
    # Drawing a share of the failures at random thins their clustering by that share.
    error, thinned = math.sqrt(rate_cv**2 + (1 - share) / seen), 1 + share * (dispersion - 1)
    return spares_to_stock(expected * share, error, thinned, level)
