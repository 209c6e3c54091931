"""Numbers as people type them: any digits, either decimal mark, thousands separators and a currency sign."""

import math
import re
import unicodedata
from decimal import Decimal

from django.utils.translation import gettext as _

from maintenance.localization.text import ascii_digits, fold

POINT = "point"
COMMA = "comma"

_LONGEST = 80
_SIGNS = str.maketrans("−–‐،’", "---,'")
# Most numbers: no thousands separator, and no mark that could be one.
_SIMPLE = re.compile(r"-?[0-9]{1,30}(?:([.,])(?:[0-9]{1,2}|[0-9]{4,30}))?")
_MARKS = {".": POINT, ",": COMMA}
_CURRENCY = r"(?:(?:r|us|a)?\$|[€£¥₹]|usd|eur|gbp|aud|brl|irr|ریال|تومان)"
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?:{_CURRENCY} ?(?P<inner>[-+]?))?(?P<body>[0-9.,٫][0-9.,٫٬/' ]*?)"
    rf"(?P<exponent>e(?:-[0-9]{{1,3}}|\+?[0-9]{{1,2}}))?(?P<trailing>-?) ?{_CURRENCY}?"
)


def _layout(marks: str, separators: str) -> re.Pattern[str]:
    """Whole digits, bare or in groups of three (or of two and a last three, as in India), then a fraction."""
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{separators}٬' ])(?:(?:[0-9]{{3}}(?P=gap))*|(?:[0-9]{{2}},)+)[0-9]{{3}}"
    return re.compile(rf"(?P<whole>{grouped}|[0-9]*)(?:[{marks}٫/](?P<fraction>[0-9]+)|[{marks}])?")


_LAYOUTS = {POINT: _layout(".", ","), COMMA: _layout(",", ".")}


class AmbiguousNumber(ValueError):
    """A number such as 1,234, whose value depends on the decimal mark."""


def parse_number(text: str, decimal_mark: str | None = None) -> Decimal:
    """Without a decimal mark, either is accepted unless the two give different values.

    The Persian decimal mark and a slash (1227/3) are decimal marks whatever `decimal_mark` says.
    """
    found = number_readings(text)
    if decimal_mark in found:
        return found[decimal_mark]
    if decimal_mark is None and len(set(found.values())) == 1:
        return next(iter(found.values()))
    values = {"text": excerpt(text)}
    if not found:
        raise ValueError(_("“%(text)s” is not a number. Write it like 1227.5.") % values)
    if decimal_mark is None:
        raise AmbiguousNumber(
            _("“%(text)s” could mean %(small)s or %(large)s. Leave out the thousands separator, or add a decimal.")
            % {**values, "small": Decimal(f"{min(found.values(), key=abs)}0"), "large": max(found.values(), key=abs)}
        )
    if decimal_mark == POINT:
        raise ValueError(_("“%(text)s” is not a number with a decimal point. Write it like 1227.5.") % values)
    raise ValueError(_("“%(text)s” is not a number with a decimal comma. Write it like 1227,5.") % values)


def number_readings(text: str) -> dict[str, Decimal]:
    """The value under each decimal mark that can read the text."""
    if simple := _SIMPLE.fullmatch(text):
        value = Decimal(text.replace(",", "."))
        return {_MARKS[simple[1]]: value} if simple[1] else {POINT: value, COMMA: value}
    text = plain(text)
    if text.startswith("(") and text.endswith(")"):  # Accounts write a negative amount in brackets.
        text = "-" + text[1:-1].strip()
    dressed = _DRESSED.fullmatch(text) if len(text) <= _LONGEST else None
    if not dressed:
        return {}
    sign = dressed["sign"] + (dressed["inner"] or "") + dressed["trailing"]
    if len(sign) > 1:
        return {}
    found = {}
    for mark, layout in _LAYOUTS.items():
        match = layout.fullmatch(dressed["body"])
        if match and (match["whole"] or match["fraction"]):
            whole = match["whole"].replace(match["gap"], "") if match["gap"] else match["whole"]
            found[mark] = Decimal(f"{sign}{whole}.{match['fraction'] or ''}{dressed['exponent'] or ''}")
    return {mark: value for mark, value in found.items() if math.isfinite(value)}  # As a float, 1e999 is not.


def plain(text: str) -> str:
    """Lower case, ASCII digits and signs, single spaces and nothing invisible."""
    if text.isascii() or (text := ascii_digits(text)).isascii():
        return " ".join(text.lower().split())
    # Folding would turn 1½ into 11⁄2 and 10² into 102; left as they are, they are refused.
    if any(unicodedata.category(character) == "No" for character in text):
        return text
    return fold(text).translate(_SIGNS)


def excerpt(text: str) -> str:
    """As much of a refused value as a one-line message can quote."""
    text = "".join(character if character.isprintable() else " " for character in text.strip()[:61])
    return text if len(text) <= 60 else text[:59] + "…"
