"""For each subsystem: renew it every so many hours, or run it to failure."""

from typing import Any

import numpy as np

from analytics import lifetimes, policy
from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.log import Kind
from maintenance.refits.context import Context
from maintenance.refits.sections.policy.subsystems import failing_subsystems

# With fewer, the Weibull shape is overestimated often enough to invent wear-out.
LEAST_FAILURES = 10
_LEAST_SAVING = 0.02
_COST_RATIOS = (2, 5, 10)


def service_intervals(context: Context) -> dict[str, Any]:
    scales = _cost_scales(context)
    rows = [{"subsystem": name} | _advice(context, stops, scales) for name, stops in failing_subsystems(context)]
    if any(row["verdict"] in ("service", "needs_service_cost") for row in rows):
        context.assume("service_renews_subsystem")
    return {"failures_needed": LEAST_FAILURES, "rows": rows}


def _advice(context: Context, its_stops: Flags, scales: dict[str, Floats]) -> dict[str, Any]:
    stops = context.exposure.log.stops
    failures, services = its_stops & stops.failed, its_stops & (stops.kind == Kind.SERVICE)
    lives = context.exposure.intervals(failures | services | (stops.kind == Kind.OVERHAUL))
    # How old a part was when observation began is unknown, so its life is used only from its first renewal.
    failed = (lives.failed & failures[lives.stop])[~lives.first]
    row: dict[str, Any] = {"failures": int(failed.sum()), "verdict": "too_few_failures", "interval_hours": None}
    if failed.sum() < LEAST_FAILURES:
        return row
    try:
        fit = lifetimes.fit(lives.hours[~lives.first], failed, family="weibull")
    except NotEnoughData:
        return row
    shape, scale = fit.parameters["shape"], fit.parameters["scale"]
    shape_interval = fit.intervals()["shape"]
    row |= {"shape": shape, "shape_interval": shape_interval, "scale_hours": scale}
    if (shape_interval[0] or 0) <= 1:
        return row | {"verdict": "run_to_failure", "because": "no_wear_out"}

    for basis, costs in scales.items():
        planned, unplanned = _mean(costs[services]), _mean(costs[failures])
        if planned > 0 and unplanned > 0:
            best = policy.service_interval(shape, scale, planned, unplanned)
            row |= {"cost_basis": basis, "planned_cost": planned, "unplanned_cost": unplanned}
            if best.saving < _LEAST_SAVING:
                return row | {"verdict": "run_to_failure", "because": "service_saves_too_little"}
            return row | {"verdict": "service", "interval_hours": best.hours, "saving": best.saving}
    by_ratio = [(ratio, policy.service_interval(shape, scale, 1, ratio)) for ratio in _COST_RATIOS]
    useful = [
        {"ratio": ratio, "interval_hours": best.hours} for ratio, best in by_ratio if best.saving >= _LEAST_SAVING
    ]
    if not useful:
        return row | {"verdict": "run_to_failure", "because": "service_saves_too_little"}
    return row | {"verdict": "needs_service_cost", "by_cost_ratio": useful}


def _cost_scales(context: Context) -> dict[str, Floats]:
    """What each stop cost, in the best measures first. NaN where a measure is not recorded."""
    exposure, price = context.exposure, context.fleet.downtime_cost_per_hour
    outages, paid = exposure.outages, exposure.log.stops.cost
    known = ~np.isnan(outages.downtime_hours)
    lost_hours = np.full(len(known), np.nan)
    lost_hours[known] = exposure.shifts.hours_between(outages.starts[known], outages.ends[known])
    both = {"cost_and_downtime": paid + float(price) * lost_hours} if price else {}
    return both | {"cost": paid, "downtime_hours": lost_hours}


def _mean(values: Floats) -> float:
    recorded = values[~np.isnan(values)]
    return float(recorded.mean()) if len(recorded) else 0.0
