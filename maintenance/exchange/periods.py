"""Days that are given loosely: the bounds of a season, and a month."""

import re
from datetime import date, timedelta

from django.utils.translation import gettext as _

from maintenance.localization.calendars import JALALI, active_calendar, from_parts, month_start
from maintenance.localization.dates import DAY_FIRST
from maintenance.localization.text import ascii_digits

_MONTH_AND_DAY = re.compile(r"-{0,2}([0-9]{1,2})(?:[-/.]([0-9]{1,2}))?")
_YEAR_AND_MONTH = re.compile(r"([0-9]{4})[-/.]([0-9]{1,2})")


def season_day(text: str, *, last: bool, order: str | None) -> date | None:
    """A month and day, or the first or last day of a numbered month, in the company's calendar. Otherwise None."""
    match = _MONTH_AND_DAY.fullmatch(ascii_digits(text))
    if match is None:
        return None
    calendar = active_calendar()
    leap_year = 1403 if calendar == JALALI else 2000
    month, day = match.groups()
    if day and order == DAY_FIRST:
        month, day = day, month
    try:
        found = from_parts(leap_year, int(month), int(day or 1), calendar)
    except ValueError:
        message = _("“%(text)s” is not a date, a month and day such as 11-25, or a month from 1 to 12.")
        raise ValueError(message % {"text": text}) from None
    return month_start(found, calendar, 1) - timedelta(days=1) if last and not day else found


def with_first_day(text: str) -> str | None:
    """2025-03 as 2025-03-01. None for anything but a year and a month."""
    match = _YEAR_AND_MONTH.fullmatch(ascii_digits(text))
    return f"{match[1]}-{match[2]}-01" if match else None
