"""Runs of whole months in the company's calendar."""

from dataclasses import dataclass
from datetime import date

from analytics.workshop.demand import Span
from maintenance.analyses.capacity.build.workload import Workloads
from maintenance.localization.calendars import month_start, parts
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start


@dataclass(frozen=True)
class MonthSpan(Span):
    starts: tuple[date, ...]


def coming_year(workloads: Workloads) -> MonthSpan:
    """The months of the forecast. Fleets that share a workshop take those of the one with the latest records."""
    context = max((workload.context for workload in workloads.fleets), key=lambda each: each.today)
    return _months(context, context.today, range(1, 14))


def last_years(context: Context, years: int) -> MonthSpan:
    """Up to the month in which observation ends."""
    return _months(context, context.last_observed_day, range(1 - 12 * years, 2))


def _months(context: Context, day: date, later: range) -> MonthSpan:
    company = context.fleet.company
    days = [month_start(day, company.calendar, months) for months in later]
    numbers = tuple(parts(each, company.calendar)[1] for each in days[:-1])
    return MonthSpan(numbers, tuple(day_start(company, each) for each in days), tuple(days[:-1]))
