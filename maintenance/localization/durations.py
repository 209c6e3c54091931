"""Lengths of time as people type them: 2.5, 2:30, 2h 30m, ۲ ساعت و ۳۰ دقیقه."""

import re
from decimal import Decimal

from django.utils.translation import gettext as _

from maintenance.localization.numbers import excerpt, number_readings, parse_number, plain

_DAYS = r"(?:days?|d|روز)"
_HOURS = r"(?:hours?|hrs?|h|ساعت)\.?"
_MINUTES = r"(?:minutes?|mins?|m|دقیقه)\.?"
_SECONDS = r"(?:seconds?|secs?|s|ثانیه)\.?"
_AND = r"(?:,? (?:and |و )?)?"
_IN_HOURS = re.compile(rf"(.*[0-9]) ?{_HOURS}")
_FORMS = [
    re.compile(form, re.ASCII)
    for form in (
        rf"(?:(?P<d>\d{{1,5}}) ?{_DAYS},? )?(?P<h>\d{{1,7}}):(?P<m>[0-5]\d)(?::(?P<s>[0-5]\d(?:\.\d{{1,9}})?))?"
        rf"(?: ?{_HOURS})?",
        r"(?P<h>\d{1,7}) ?h ?(?P<m>[0-5]\d)",
        rf"(?:p?(?P<d>\d{{1,5}}) ?{_DAYS}t?{_AND}|pt)?(?:(?P<h>\d{{1,7}}) ?{_HOURS}{_AND})?"
        rf"(?:(?P<m>\d{{1,7}}) ?{_MINUTES}{_AND})?(?:(?P<s>\d{{1,7}}) ?{_SECONDS})?",
    )
]
_SECONDS_IN = {"d": 86400, "h": 3600, "m": 60, "s": 1}


def parse_hours(text: str, decimal_mark: str | None = None) -> Decimal:
    """A number is hours, 2:30 is hours and minutes, and a day is 24 hours."""
    number = without_hour_unit(text)
    if number_readings(number):
        return parse_number(number, decimal_mark)
    cleaned = plain(text)
    for form in _FORMS:
        if (match := form.fullmatch(cleaned)) and any(match.groups()):
            amounts = match.groupdict("0").items()
            return hours_of(sum((Decimal(amount) * _SECONDS_IN[unit] for unit, amount in amounts), Decimal()))
    raise ValueError(_("“%(text)s” is not a length of time. Write hours like 2.5 or 2:30.") % {"text": excerpt(text)})


def without_hour_unit(text: str) -> str:
    match = _IN_HOURS.fullmatch(plain(text))
    return match[1] if match else text


def hours_of(seconds: Decimal) -> Decimal:
    """To six decimals, which tell seconds apart, and with no needless zeros."""
    return Decimal(f"{seconds / 3600:.6f}".rstrip("0"))
