"""The forecasts that were issued, against what then happened."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import Any

import numpy as np

from analytics.errors import NotEnoughData
from analytics.forecast.months import failures_before, observed_to
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.models import IssuedForecast

_MONTHS_SHOWN = 36
Row = dict[str, Any]


def scorecard(context: Context) -> dict[str, Any]:
    """A month is scored once the records reach its end. One that was rightly expected to be idle proves nothing."""

    @cache
    def outcome(start: str, end: str) -> int | None:
        bounds = np.array([day_start(context.fleet.company, date.fromisoformat(day)) for day in (start, end)])
        whole = observed_to(context.exposure, bounds)[1]
        return int(np.diff(failures_before(context.exposure, bounds))[0]) if whole else None

    issued = IssuedForecast.objects.filter(fleet=context.fleet, as_of__lte=context.as_of).order_by("as_of")
    scored = [
        period
        | {"actual": actual, "months_ahead": ahead, "issued": each.as_of, "model": each.model}
        | {"held": period["low"] <= actual <= period["high"], "reconstructed": each.reconstructed}
        | {"held_95": period["low_95"] <= actual <= period["high_95"]}
        for each in issued
        for ahead, period in enumerate(each.periods, 1)
        if (actual := outcome(period["start"], period["end"])) is not None and (actual or period["operating_hours"])
    ]
    if not scored:
        raise NotEnoughData("nothing_scored", "No month with an issued forecast has ended yet.")
    latest = sorted({row["start"]: row for row in scored}.values(), key=lambda row: row["start"])
    return {"rows": latest[-_MONTHS_SHOWN:], "latest": _summary(latest), "all": _summary(scored)}


def _summary(rows: Sequence[Row]) -> Row:
    errors = np.array([row["failures"] - row["actual"] for row in rows])
    return {
        "forecasts": len(rows),
        "held": sum(row["held"] for row in rows),
        "held_95": sum(row["held_95"] for row in rows),
        "mean_absolute_error": np.abs(errors).mean(),
        "mean_error": errors.mean(),
    }
