"""Keeps each month's forecast as it was issued, for the scorecard."""

from collections.abc import Mapping
from datetime import date, datetime, time
from typing import Any

from django.utils import timezone

from analytics.errors import NotEnoughData
from maintenance.accounts.scoping import scope
from maintenance.localization.calendars import month_start
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.models import IssuedForecast

_KEPT = ("start", "end", "failures", "low", "high", "low_95", "high_95", "operating_hours", "hours_source")


def issue(fleet: Fleet, as_of: datetime, forecast: Mapping[str, Any] | None, *, reconstructed: bool = False) -> None:
    """Keeps the month's first forecast, unless it follows the end of an old log and so is of months gone by."""
    if not forecast or not forecast.get("periods") or forecast["from_end_of_log"]:
        return
    periods = [{key: period[key] for key in _KEPT} for period in forecast["periods"]]
    with scope(fleet.company):
        IssuedForecast.objects.get_or_create(
            fleet=fleet,
            first_month=date.fromisoformat(periods[0]["start"]),
            defaults={"as_of": as_of, "model": forecast["model"], "periods": periods, "reconstructed": reconstructed},
        )


def issue_past(fleet: Fleet, months: int = 12) -> None:
    """Works out what would have been issued as each of the last `months` months began, and marks it as reconstructed.

    Each uses the records dated before then, and no planned hours, which may have been entered with hindsight.
    """
    from maintenance.refits.sections.forecast.outlook import outlook  # Loads SciPy's statistics.

    company = fleet.company
    today = timezone.localdate(timezone=company.zone)
    with scope(company):
        for back in range(months, 0, -1):
            as_of = datetime.combine(month_start(today, company.calendar, -back), time.min, company.zone)
            try:
                issue(fleet, as_of, outlook(Context(fleet, as_of), plans={}), reconstructed=True)
            except NotEnoughData:
                continue
