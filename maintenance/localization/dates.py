"""Dates and times as people type them. The year tells the calendar: 1403 is Jalali and 2025 is Gregorian."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

from django.utils.translation import gettext as _

from maintenance.localization.day_parsing import (
    DAY_FIRST,
    MONTH_FIRST,
    SHORT_JALALI,
    day_readings,
    short_year_fields,
    with_jalali_century,
)
from maintenance.localization.numbers import excerpt, plain

_LONGEST = 80
_MORNING = r"a\.? ?m\.?|ق\.? ?ظ\.?|قبل از ظهر|صبح|بامداد"
_AFTERNOON = r"p\.? ?m\.?|ب\.? ?ظ\.?|بعد ?از ?ظهر|عصر"
_HALF = rf"(?:{_MORNING}|{_AFTERNOON})"
_OFFSET = r"(?:z|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?(?::\d\d)?|utc|gmt)"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:h]?(?P<minute>\d\d)(?::?(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?)?"
    rf" ?(?:(?P<am>{_MORNING})|(?P<pm>{_AFTERNOON}))? ?(?P<offset>{_OFFSET})?",
    re.ASCII,
)
_WRITTEN_CLOCK = rf"(?:\d\d?[:h]\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?{_HALF})?|\d\d? ?{_HALF})"
_GAP = r"(?:,? (?:at |ساعت |- )?|[-_,t])"
ISO = re.compile(r"20\d\d-\d\d-\d\d[ T]\d\d:\d\d(?::\d\d(?:\.\d{6})?(?:[-+]0\d:[0-5]\d)?)?", re.ASCII)
_USUAL = re.compile(r"([-/.0-9]{6,10})[ T]([0-9][0-9]?:[0-9][0-9](?::[0-9][0-9])?)")
_DAY_AND_CLOCK = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?P<day>[^:]{{6,}}?){_GAP}(?P<clock>{_WRITTEN_CLOCK}(?: ?{_OFFSET})?)",
        rf"(?P<clock>{_WRITTEN_CLOCK}){_GAP}(?P<day>[^:]+)",  # As right-to-left programs write it.
        rf"(?P<day>\d{{8}}|\d{{4}}-\d\d-\d\d)[t ]?(?P<clock>\d{{4}}(?:\d\d(?:\.\d+)?)?{_OFFSET}?)",
    )
]
# Beside a date, 14.30 is a time. Alone it could be decimal hours.
_DAY_AND_DOTTED_CLOCK = re.compile(r"([-/.\d]{8,10}) (\d\d?\.\d\d(?:\.\d\d)?)", re.ASCII)
# Outside an ISO date, 08:00-12:00 is from eight to noon, and not a time with an offset.
_SPAN = re.compile(r"\d\d?(?::\d\d)? ?-[\d:]+")
_PERSIAN_DIGIT = re.compile("[۰-۹٠-٩]")


class AmbiguousDate(ValueError):
    """A date such as 04/05/2025, which names two days."""


class UnclearYear(ValueError):
    """A date such as 98/05/12, in which nothing marks the year or its calendar."""

    def __str__(self) -> str:
        message = _("It is not clear which part of “%(text)s” is the year. Write the year with four digits.")
        return message % {"text": excerpt(self.args[0])}


def parse_moment(text: str, order: str | None = None) -> datetime | date:
    """A date when no time is given, an aware datetime when an offset is, else a naive one.

    Without an order, day-first and month-first are both accepted unless they give different days.
    """
    if ISO.fullmatch(text):
        try:
            return datetime.fromisoformat(text)  # Several times quicker, for the form of most long files.
        except ValueError:
            pass  # 24:00, or a mistake that is explained below.
    day_text, clock_text = split_moment(text)
    day = _choose_day(text, day_text, order)
    if not clock_text:
        return day
    clock = _clock(clock_text)
    if clock is None or (clock[0].tzinfo and _SPAN.fullmatch(clock_text) and day_text != day.isoformat()):
        raise _not_a_time(clock_text)
    return _combine(day, clock)


def parse_clock(text: str) -> time:
    """A time of day such as 14:30, 2:30 PM or 1430. 24:00 is midnight."""
    return at_clock(date(2000, 1, 1), text).time()


def at_clock(day: date, text: str) -> datetime:
    """That time of that day; 24:00 is the day's end."""
    clock = _clock(plain(text)) if len(text) <= _LONGEST else None
    if clock is None or _SPAN.fullmatch(plain(text)):
        raise _not_a_time(text)
    return _combine(day, clock)


def localize(naive: datetime, zone: tzinfo) -> datetime:
    """The instant, in UTC, at which the zone's clocks showed this time.

    A time in an hour that the clocks repeated is its first occurrence. A time in an hour that they skipped is read as
    if they had not been moved yet, so 00:30 becomes 01:30.
    """
    try:
        return datetime.combine(naive, naive.time(), zone).astimezone(UTC)
    except OverflowError:
        raise _not_a_date(naive.isoformat(" ")) from None


def split_moment(text: str) -> tuple[str, str]:
    """The day's and the clock's part of the text, each as `plain` gives it."""
    if usual := _USUAL.fullmatch(text):
        return usual[1], usual[2]
    text = plain(text)
    if len(text) > _LONGEST:
        return "", ""
    if len(text) > 10:
        for form in _DAY_AND_CLOCK:
            if match := form.fullmatch(text):
                return match["day"], match["clock"]
        if match := _DAY_AND_DOTTED_CLOCK.fullmatch(text):
            return match[1], match[2].replace(".", ":")
    return text, ""


def _choose_day(text: str, day_text: str, order: str | None) -> date:
    if order == SHORT_JALALI:
        day_text, order = with_jalali_century(day_text), None
    found = day_readings(day_text)
    # 03/05/20 in Persian digits is far more likely a day of 1403 than of 2020.
    short = len(day_text) <= 8 and (short_year_fields(day_text) or with_jalali_century(day_text) != day_text)
    if short and (not found or _PERSIAN_DIGIT.search(text)):
        raise UnclearYear(text)
    if not found:
        raise _not_a_date(text)
    if order is None:
        if len(found) > 1 and found[DAY_FIRST] != found[MONTH_FIRST]:
            raise AmbiguousDate(
                _("“%(text)s” could mean %(one)s or %(other)s. Write the year first.")
                % {"text": excerpt(text), "one": found[DAY_FIRST], "other": found[MONTH_FIRST]}
            )
        return next(iter(found.values()))
    if order in found:
        return found[order]
    if order == DAY_FIRST:
        raise ValueError(_("“%(text)s” is not a date with the day first, like 20/03/2025.") % {"text": excerpt(text)})
    raise ValueError(_("“%(text)s” is not a date with the month first, like 03/20/2025.") % {"text": excerpt(text)})


def _combine(day: date, clock: tuple[time, bool]) -> datetime:
    moment = datetime.combine(day, clock[0])
    return moment + timedelta(days=1) if clock[1] else moment


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[time, bool] | None:
    """The time, and whether it was written as 24:00."""
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hour, minute, second = (int(match[part] or 0) for part in ("hour", "minute", "second"))
    microsecond = int((match["fraction"] or "").ljust(6, "0")[:6])
    if match["am"]:
        if hour > 12:
            return None
        hour %= 12
    elif match["pm"]:
        if hour == 0:
            return None
        hour += 12 if hour < 12 else 0
    day_end = (hour, minute, second, microsecond) == (24, 0, 0, 0)
    try:
        return time(0 if day_end else hour, minute, second, microsecond, _zone(match["offset"])), day_end
    except ValueError:
        return None


def _zone(offset: str | None) -> tzinfo | None:
    if offset is None:
        return None
    match = re.search(r"([-+])(\d\d?):?(\d\d)?:?(\d\d)?$", offset)
    if not match:
        return UTC
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[1:])
    if hours > 14 or minutes > 59:
        raise ValueError(offset)
    size = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return timezone(-size if match[1] == "-" else size)


def _not_a_date(text: str) -> ValueError:
    return ValueError(
        _("“%(text)s” is not a valid date. Write it like 2025-03-20 or 1403/12/30, with any time after it, like 14:30.")
        % {"text": excerpt(text)}
    )


def _not_a_time(text: str) -> ValueError:
    return ValueError(_("“%(text)s” is not a time of day. Write it like 14:30 or 2:30 PM.") % {"text": excerpt(text)})
