"""Dates and numbers as text that can be typed back: in the active calendar and time zone, with ASCII digits."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.utils import timezone
from django.utils.translation import get_language, get_language_bidi

from maintenance.localization.calendars import JALALI, active_calendar, parts

_PERSIAN_DIGITS = str.maketrans("0123456789.,", "۰۱۲۳۴۵۶۷۸۹٫٬")
_CLOCKS = [[f"{hour:02}:{minute:02}" for minute in range(60)] for hour in range(24)]


def day_text(day: date) -> str:
    """2025-03-20, or 1403/12/30."""
    if isinstance(day, datetime):
        day = timezone.localtime(day).date()
    calendar = active_calendar()
    year, month, day_of_month = parts(day, calendar)
    return ("/" if calendar == JALALI else "-").join((f"{year:04}", f"{month:02}", f"{day_of_month:02}"))


def moment_text(moment: datetime, date_only: bool = False) -> str:
    local = timezone.localtime(moment)
    return day_text(local.date()) if date_only else f"{day_text(local.date())} {local.hour:02}:{local.minute:02}"


def moment_texts(moments: Iterable[tuple[datetime, bool]]) -> list[str]:
    """`moment_text` of many pairs, several times as fast."""
    zone, day = timezone.get_current_timezone(), cache(day_text)
    pairs = ((moment.astimezone(zone), date_only) for moment, date_only in moments)
    return [
        day(at.date()) if date_only else f"{day(at.date())} {_CLOCKS[at.hour][at.minute]}" for at, date_only in pairs
    ]


def number_text(number: float | Decimal) -> str:
    """Every digit that was entered, and no trailing zeros."""
    return f"{Decimal(str(number)).normalize():f}"


def local_digits(value: object) -> str:
    """A number or a date in the digits of the active language. Never for a code."""
    return str(value).translate(_PERSIAN_DIGITS) if get_language() == "fa" else str(value)


def isolated(text: str) -> str:
    """Keeps a code or a date in its own order inside a right-to-left sentence."""
    return f"\u2066{text}\u2069" if get_language_bidi() else text


def own_direction(text: str) -> str:
    """The same for a name, which may run either way."""
    return f"\u2068{text}\u2069" if text and get_language_bidi() else text
