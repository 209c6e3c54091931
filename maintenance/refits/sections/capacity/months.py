"""Runs of whole months in the company's calendar."""

from dataclasses import dataclass
from datetime import date

from maintenance.localization.calendars import month_start, parts
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.sections.capacity.workload import Workloads


@dataclass(frozen=True)
class Span:
    starts: tuple[date, ...]
    numbers: tuple[int, ...]  # Each month's place in the year, from 1.
    bounds: tuple[float, ...]  # One more than the months.


def coming_year(workloads: Workloads) -> Span:
    """The months of the forecast. Fleets that share a workshop take those of the one with the latest records."""
    context = max((workload.context for workload in workloads.fleets), key=lambda each: each.today)
    return _months(context, context.today, range(1, 14))


def last_year(context: Context, years: int = 1) -> Span:
    """Up to the month in which observation ends."""
    return _months(context, context.last_observed_day, range(1 - 12 * years, 2))


def _months(context: Context, day: date, later: range) -> Span:
    company = context.fleet.company
    days = [month_start(day, company.calendar, months) for months in later]
    numbers = tuple(parts(each, company.calendar)[1] for each in days[:-1])
    return Span(tuple(days[:-1]), numbers, tuple(day_start(company, each) for each in days))
