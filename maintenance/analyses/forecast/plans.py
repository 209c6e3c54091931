"""The operating hours that are planned for a fleet."""

from datetime import date, timedelta

from maintenance.accounts.scoping import scope
from maintenance.localization.calendars import month_start
from maintenance.records.models import Fleet, PlannedHours


def plans_by_month(fleet: Fleet) -> dict[date, PlannedHours]:
    """By the start of the month. A plan entered under the other calendar goes to the month that holds most of it."""
    with scope(fleet.company):
        plans = PlannedHours.objects.filter(fleet=fleet).order_by("updated_at")
        return {month_start(plan.month + timedelta(days=14), fleet.company.calendar): plan for plan in plans}
