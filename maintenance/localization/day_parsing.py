"""The day in a typed date, in the Gregorian or the Jalali calendar."""

import re
from datetime import date
from functools import lru_cache

from maintenance.localization.calendars import GREGORIAN, JALALI, from_parts

DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"
SHORT_JALALI = "short-jalali"
JALALI_YEARS = range(1300, 1500)
GREGORIAN_YEARS = range(1900, 2200)

_GREGORIAN_MONTHS = (
    "january jan ژانویه|february feb فوریه|march mar مارس|april apr آوریل|may مه می|june jun ژوئن|"
    "july jul ژوئیه جولای|august aug اوت آگوست|september sep sept سپتامبر|october oct اکتبر|"
    "november nov نوامبر|december dec دسامبر"
)
_JALALI_MONTHS = (
    "فروردین farvardin|اردیبهشت ordibehesht|خرداد khordad|تیر tir|مرداد امرداد mordad|شهریور shahrivar|"
    "مهر mehr|آبان ابان aban|آذر اذر azar|دی dey|بهمن bahman|اسفند esfand"
)
_MONTHS = {
    name: (calendar, month)
    for calendar, months in ((GREGORIAN, _GREGORIAN_MONTHS), (JALALI, _JALALI_MONTHS))
    for month, names in enumerate(months.split("|"), 1)
    for name in names.split()
}
_FILLER = re.compile(
    r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b|(?<=\d)(?:st|nd|rd|th)\b|\bof\b"
    r"|(?:یک|دو|سه|چهار|پنج)? ?شنبه|جمعه|ماه"
)
_SEPARATORS = " ,./\\-٫"
_TOKEN = re.compile(rf"[0-9]+|[^0-9{re.escape(_SEPARATORS)}]+")
_SHORT_YEAR = re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{2})")
_SHORT_JALALI = re.compile(r"([0-9]{2})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})")


@lru_cache(maxsize=16384)
def day_readings(text: str) -> dict[str, date]:
    """The day under each order that can read the text, which has been through `plain`. Callers must not change it."""
    tokens = _TOKEN.findall(_FILLER.sub(" ", text))
    if len(tokens) == 1 and len(tokens[0]) == 8:
        tokens = [tokens[0][:4], tokens[0][4:6], tokens[0][6:]]
    names = [token for token in tokens if token in _MONTHS]
    digits = [token for token in tokens if token.isascii() and token.isdigit() and len(token) <= 4]
    if len(tokens) != 3 or len(names) > 1 or len(names) + len(digits) != 3:
        return {}
    if names:
        calendar, month = _MONTHS[names[0]]
        year, day = digits if len(digits[0]) == 4 else reversed(digits)
        return _either_order(_day(year, month, day, calendar))
    first, middle, last = digits
    if len(first) == 4:
        return _either_order(_day(first, int(middle), last))
    if int(last) in JALALI_YEARS:  # Nobody writes a Jalali date with the month first.
        return _either_order(_day(last, int(middle), first))
    found = {DAY_FIRST: _day(last, int(middle), first), MONTH_FIRST: _day(last, int(first), middle)}
    return {order: day for order, day in found.items() if day}


def short_year_fields(text: str) -> tuple[int, ...] | None:
    """The three numbers of a date such as 03/12/25, in which nothing marks the year."""
    match = _SHORT_YEAR.fullmatch(text)
    return tuple(map(int, match.groups())) if match else None


def with_jalali_century(text: str) -> str:
    """98/5/12 as 1398/5/12, and 03/05/20 as 1403/05/20. Any other form stays as it is."""
    match = _SHORT_JALALI.fullmatch(text)
    return ("13" if int(match[1]) >= 50 else "14") + text if match else text


def _either_order(day: date | None) -> dict[str, date]:
    return {DAY_FIRST: day, MONTH_FIRST: day} if day else {}


def _day(year_digits: str, month: int, day_digits: str, named_calendar: str | None = None) -> date | None:
    year = int(year_digits)
    if len(year_digits) == 2:
        year += 2000 if year < 69 else 1900  # The POSIX rule.
    calendar = JALALI if year in JALALI_YEARS else GREGORIAN if year in GREGORIAN_YEARS else None
    if calendar is None or named_calendar not in (None, calendar) or len(day_digits) > 2:
        return None
    try:
        return from_parts(year, month, int(day_digits), calendar)
    except ValueError:
        return None
