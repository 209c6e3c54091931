"""The forecasts that were issued, against what then happened."""

from collections.abc import Sequence
from datetime import date
from functools import cache

import numpy as np

from analytics.errors import NotEnoughData
from analytics.forecast.months import failures_before, observed_to
from maintenance.analyses.forecast.models import IssuedForecast
from maintenance.analyses.forecast.result import IssuedMonth, Score, Scorecard, ScoredMonth
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start

_MONTHS_SHOWN = 36


def score_issued(context: Context) -> Scorecard:
    """A month is scored once the records reach its end. One that was rightly expected to be idle proves nothing."""

    @cache
    def outcome(start: date, end: date) -> int | None:
        bounds = np.array([day_start(context.fleet.company, day) for day in (start, end)])
        whole = observed_to(context.exposure, bounds)[1]
        return int(np.diff(failures_before(context.exposure, bounds))[0]) if whole else None

    issued = IssuedForecast.objects.filter(fleet=context.fleet, as_of__lte=context.as_of).order_by("as_of")
    scored = [
        ScoredMonth(
            **dict(month),
            actual=actual,
            months_ahead=ahead,
            issued=each.as_of.isoformat(),
            model=each.model,
            held=month.low <= actual <= month.high,
            held_95=month.low_95 <= actual <= month.high_95,
            reconstructed=each.reconstructed,
        )
        for each in issued
        for ahead, month in enumerate(map(IssuedMonth.read, each.periods), 1)
        if (actual := outcome(month.start, month.end)) is not None and (actual or month.operating_hours)
    ]
    if not scored:
        raise NotEnoughData("nothing_scored", "No month with an issued forecast has ended yet.")
    latest = sorted({row.start: row for row in scored}.values(), key=lambda row: row.start)
    return Scorecard(rows=latest[-_MONTHS_SHOWN:], latest=_score(latest), all=_score(scored))


def _score(rows: Sequence[ScoredMonth]) -> Score:
    errors = np.array([row.failures - row.actual for row in rows])
    return Score(
        forecasts=len(rows),
        held=sum(row.held for row in rows),
        held_95=sum(row.held_95 for row in rows),
        mean_absolute_error=np.abs(errors).mean(),
        mean_error=errors.mean(),
    )
