"""Days and months in the Gregorian and Jalali calendars. A `date` is always Gregorian; a calendar names it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date

import jdatetime

GREGORIAN = "gregorian"
JALALI = "jalali"

_active: ContextVar[str] = ContextVar("calendar", default=GREGORIAN)


@contextmanager
def use_calendar(calendar: str) -> Iterator[None]:
    """Show dates in this calendar inside the block."""
    token = _active.set(calendar)
    try:
        yield
    finally:
        _active.reset(token)


def active_calendar() -> str:
    return _active.get()


def parts(day: date, calendar: str) -> tuple[int, int, int]:
    """Year, month and day as the calendar counts them."""
    named = jdatetime.date.fromgregorian(date=day) if calendar == JALALI else day
    return named.year, named.month, named.day


def from_parts(year: int, month: int, day: int, calendar: str) -> date:
    """Raises ValueError when the calendar has no such day."""
    return jdatetime.date(year, month, day).togregorian() if calendar == JALALI else date(year, month, day)


def month_start(day: date, calendar: str, months_later: int = 0) -> date:
    """The first day of the month that holds `day`, or of one that many months later."""
    year, month, _ = parts(day, calendar)
    year, index = divmod(year * 12 + month - 1 + months_later, 12)
    return from_parts(year, index + 1, 1, calendar)


def month_starts(first: date, last: date, calendar: str) -> list[date]:
    """The bounds of every month from the one holding `first` to the one holding `last`: one more than the months."""
    bounds = [month_start(first, calendar)]
    while bounds[-1] <= last:
        bounds.append(month_start(bounds[-1], calendar, 1))
    return bounds


def first_weekday(calendar: str) -> int:
    """The day on which the working week starts, with Monday as 0: Saturday in the Jalali calendar."""
    return 5 if calendar == JALALI else 0
