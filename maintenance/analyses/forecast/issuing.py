"""Keeps each month's forecast as it was issued, for the scorecard."""

from datetime import datetime, time

from django.utils import timezone

from analytics.errors import NotEnoughData
from maintenance.accounts.scoping import scope
from maintenance.analyses.forecast.models import IssuedForecast
from maintenance.analyses.forecast.result import IssuedMonth, Outlook
from maintenance.localization.calendars import month_start
from maintenance.records.models import Fleet
from maintenance.refits.context import Context


def issue(fleet: Fleet, as_of: datetime, forecast: Outlook, *, reconstructed: bool = False) -> None:
    """Keeps the month's first forecast, unless it follows the end of an old log and so is of months gone by."""
    if forecast.from_end_of_log:
        return
    periods = [IssuedMonth.of(period).as_json() for period in forecast.periods]
    with scope(fleet.company):
        IssuedForecast.objects.get_or_create(
            fleet=fleet,
            first_month=forecast.periods[0].start,
            defaults={"as_of": as_of, "model": forecast.model, "periods": periods, "reconstructed": reconstructed},
        )


def issue_past(fleet: Fleet, months: int = 12) -> None:
    """Works out what would have been issued as each of the last `months` months began, and marks it as reconstructed.

    Each uses the records dated before then, and no planned hours, which may have been entered with hindsight.
    """
    from maintenance.analyses.forecast.build.outlook import coming_months  # Loads the statistics.

    company = fleet.company
    today = timezone.localdate(timezone=company.zone)
    with scope(company):
        for back in range(months, 0, -1):
            as_of = datetime.combine(month_start(today, company.calendar, -back), time.min, company.zone)
            try:
                issue(fleet, as_of, coming_months(Context(fleet, as_of), plans={}), reconstructed=True)
            except NotEnoughData:
                continue
