"""Shifts and weekdays as people write them: `06:00-14:00 15:00-19:00`, `Sun-Thu`, `شنبه تا چهارشنبه`."""

import re
from functools import lru_cache
from itertools import pairwise

from django.utils.dates import WEEKDAYS
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated, local_digits
from maintenance.localization.text import fold

Shifts = tuple[tuple[float, float], ...]  # Each opens and closes so many hours after its day's midnight.
Weekdays = tuple[int, ...]  # Monday is 0.

_CLOSED = ("none", "closed", "تعطیل", "هیچ")
_ENGLISH = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PERSIAN = ("دوشنبه", "سهشنبه", "چهارشنبه", "پنجشنبه", "جمعه", "شنبه", "یکشنبه")
_DAYS = {name[:length]: day for day, name in enumerate(_ENGLISH) for length in range(3, 10)}
_DAYS |= {name: day for day, name in enumerate(_PERSIAN)}
_SHIFT = re.compile(r"([0-9]{1,2})(?::([0-5][0-9]))?-([0-9]{1,2})(?::([0-5][0-9]))?")


@lru_cache(maxsize=1024)
def parse_shifts(text: str) -> Shifts:
    """In order of their start, and empty for a closure. Raises ValueError with a sentence for the user."""
    if fold(text) in _CLOSED:
        return ()
    shifts = sorted(map(_shift, _words(text)))
    if any(closes > opens for (_start, closes), (opens, _end) in pairwise([*shifts, (shifts[0][0] + 1440, 0)])):
        raise ValueError(_("These shifts overlap. Let each end before the next begins."))
    return tuple((opens / 60, closes / 60) for opens, closes in shifts)


@lru_cache(maxsize=1024)
def parse_weekdays(text: str) -> Weekdays:
    """Raises ValueError with a sentence for the user."""
    days: set[int] = set()
    for word in _words(re.sub(r"(یک|دو|سه|چهار|پنج) (?=شنبه)", r"\1", fold(text))):
        names = word.split("-")
        if len(names) > 2 or not all(name in _DAYS for name in names):
            message = _("“%(text)s” is not a weekday. Write the days like Sun-Thu, or Sat Mon Wed.")
            raise ValueError(message % {"text": isolated(word)})
        first, last = _DAYS[names[0]], _DAYS[names[-1]]
        days.update(days_from(first, (last - first) % 7 + 1))
    return tuple(sorted(days))


def days_from(first: int, count: int) -> Weekdays:
    return tuple(sorted((first + later) % 7 for later in range(count)))


def week_start(days: Weekdays, default: int) -> int:
    """The first working day after a day off."""
    return next(
        (day % 7 for day in range(default, default + 7) if day % 7 in days and (day - 1) % 7 not in days), default
    )


def shifts_text(shifts: Shifts) -> str:
    def clock(hours: float) -> str:
        return "{:02}:{:02}".format(*divmod(round(hours * 60) % 1440, 60))

    return (
        " ".join(f"{clock(opens)}-{'24:00' if closes == 24 else clock(closes)}" for opens, closes in shifts) or "none"
    )


def weekdays_text(first: int, count: int) -> str:
    """A run of days, as `parse_weekdays` reads it."""
    return "-".join(dict.fromkeys(_ENGLISH[day % 7][:3].title() for day in (first, first + count - 1)))


def local_hours(text: str) -> str:
    """Stored shifts or weekdays, for reading. A change of hours stores them in English, whoever makes it."""
    if get_language() != "fa":
        return text
    if text == "none":
        return "تعطیل"
    if re.fullmatch(r"[A-Za-z]{3}(-[A-Za-z]{3})?", text):
        return " تا ".join(str(WEEKDAYS[_DAYS[name]]) for name in text.lower().split("-"))
    return re.sub("[0-9]+", lambda found: local_digits(found[0]), text)


def _words(text: str) -> list[str]:
    ranges = re.sub(r" ?[-–—−] ?| (?:to|تا|الی) ", "-", fold(text))
    return re.sub(r"[,،;؛]| (?:and|و) |^از ", " ", ranges).split() or [text]


def _shift(word: str) -> tuple[int, int]:
    """In minutes. One that ends no later than it starts runs into the next day."""
    if match := _SHIFT.fullmatch(word):
        opens, closes = (60 * int(match[group]) + int(match[group + 1] or 0) for group in (1, 3))
        if opens < 1440 and closes <= 1440:
            return opens, closes if closes > opens else closes + 1440
    message = _("“%(text)s” is not a shift. Write shifts like %(example)s, or “none” for no work.")
    raise ValueError(message % {"text": isolated(word), "example": _("06:00-14:00 15:00-19:00")})
