"""Runs of whole months in the company's calendar."""

from dataclasses import dataclass
from datetime import date, timedelta

from analytics.exposure import moment
from maintenance.localization.calendars import month_start, parts
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start


@dataclass(frozen=True)
class Span:
    starts: tuple[date, ...]
    numbers: tuple[int, ...]  # Each month's place in the year, from 1.
    bounds: tuple[float, ...]  # One more than the months.


def coming_year(context: Context) -> Span:
    return _months(context, context.as_of.date(), range(1, 14))


def last_year(context: Context, years: int = 1) -> Span:
    """Up to the month in which observation ends."""
    last = (moment(context.exposure.windows.end) - timedelta(seconds=1)).astimezone(context.fleet.company.zone)
    return _months(context, last.date(), range(1 - 12 * years, 2))


def _months(context: Context, day: date, later: range) -> Span:
    company = context.fleet.company
    days = [month_start(day, company.calendar, months) for months in later]
    numbers = tuple(parts(each, company.calendar)[1] for each in days[:-1])
    return Span(tuple(days[:-1]), numbers, tuple(day_start(company, each) for each in days))
