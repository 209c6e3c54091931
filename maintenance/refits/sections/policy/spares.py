"""For each subsystem: its share of the failures that are forecast, and the stock that covers them."""

import math
from typing import Any

import numpy as np

from analytics import policy
from analytics.errors import NotEnoughData
from maintenance.refits.context import Context
from maintenance.refits.sections.policy.subsystems import failing_subsystems

LEVEL = 0.95
# Shares come from the last two years, or from the last so many failures if those reach further back.
_RECENT_HOURS = 2 * 8766
_RECENT_FAILURES = 200


def spares(context: Context) -> dict[str, Any]:
    forecast = context.results.get("forecast", {})
    working = [month for month in forecast.get("periods", ()) if month["failures"]]
    if not working:
        raise NotEnoughData("spares_need_forecast", "No failures are forecast.")
    total = sum(month["failures"] for month in working)

    exposure, stops = context.exposure, context.exposure.log.stops
    times = np.sort(stops.stopped_at[stops.failed])
    recent = stops.failed & (stops.stopped_at >= min(times[-1] - _RECENT_HOURS, times[-_RECENT_FAILURES:][0]))
    stoppages = len(exposure.stoppages(recent))
    rows = []
    for name, its_stops in failing_subsystems(context):
        if count := len(exposure.stoppages(recent & its_stops)):
            share = min(count / stoppages, 1)
            error = math.sqrt(forecast["rate_cv"] ** 2 + (1 - share) / count)
            # Drawing a share of the failures at random thins their clustering by that share.
            dispersion = 1 + share * (forecast["dispersion"] - 1)
            stock = policy.spares_to_stock(total * share, error, dispersion, LEVEL)
            rows.append({"subsystem": name, "share": share, "expected": total * share, "stock": stock})
    return {
        "level": LEVEL,
        "first_month": working[0]["start"],
        "last_month": working[-1]["start"],
        "expected_failures": total,
        "rows": sorted(rows, key=lambda row: -row["expected"]),
    }
