"""Dates and numbers as text that can be typed back: in the active calendar, time zone and digits."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache

from django.utils import timezone
from django.utils.translation import get_language, get_language_bidi

from maintenance.localization.calendars import JALALI, active_calendar, parts

_PERSIAN_DIGITS = str.maketrans("0123456789.,%", "۰۱۲۳۴۵۶۷۸۹٫٬٪")
_DATE = re.compile(r"(?<= )[0-9]{4}[-/][0-9]{2}(?:[-/][0-9]{2})?(?: [0-9]{2}:[0-9]{2})?(?=:|$)|^[0-9]{4}/[0-9/]{5}$")
_CLOCKS = [[f"{hour:02}:{minute:02}" for minute in range(60)] for hour in range(24)]
_for_programs: ContextVar[bool] = ContextVar("for_programs", default=False)


@contextmanager
def latin_digits(wanted: bool = True) -> Iterator[None]:
    """What is written inside the block is stored, or read by another program, so it has Latin digits."""
    token = _for_programs.set(wanted)
    try:
        yield
    finally:
        _for_programs.reset(token)


def day_text(day: date) -> str:
    """2025-03-20, or 1403/12/30."""
    if isinstance(day, datetime):
        day = timezone.localtime(day).date()
    calendar = active_calendar()
    year, month, day_of_month = parts(day, calendar)
    mark = "/" if calendar == JALALI else "-"
    return local_digits(f"{year:04}{mark}{month:02}{mark}{day_of_month:02}")


def clock_text(clock: time | datetime) -> str:
    return local_digits(_CLOCKS[clock.hour][clock.minute])


def moment_text(moment: datetime, date_only: bool = False) -> str:
    local = timezone.localtime(moment)
    return day_text(local.date()) if date_only else f"{day_text(local.date())} {clock_text(local)}"


def moment_texts(moments: Iterable[tuple[datetime, bool]]) -> list[str]:
    """`moment_text` of many pairs, in Latin digits and several times as fast."""
    zone, day = timezone.get_current_timezone(), cache(day_text)
    pairs = ((moment.astimezone(zone), date_only) for moment, date_only in moments)
    with latin_digits():
        return [day(at.date()) if whole else f"{day(at.date())} {_CLOCKS[at.hour][at.minute]}" for at, whole in pairs]


def number_text(number: float | Decimal) -> str:
    """Every digit that was entered, and no trailing zeros."""
    return local_digits(f"{Decimal(str(number)).normalize():f}")


def in_persian_digits() -> bool:
    return not _for_programs.get() and get_language() == "fa"


def local_digits(value: object) -> str:
    """A number or a date in the digits of the active language. Never for a code."""
    return str(value).translate(_PERSIAN_DIGITS) if in_persian_digits() else str(value)


def local_dates(label: str) -> str:
    """The stored name of a record, such as “TR-1 1403/12/30 14:30”, with its date in the active digits."""
    return _DATE.sub(lambda found: local_digits(found[0]), label)


def list_mark() -> str:
    return "، " if get_language_bidi() else ", "


def isolated(text: str) -> str:
    """Keeps a code or a date in its own order inside a right-to-left sentence."""
    return f"\u2066{text}\u2069" if get_language_bidi() else text


def own_direction(text: str) -> str:
    """The same for a name, which may run either way."""
    return f"\u2068{text}\u2069" if text and get_language_bidi() else text
