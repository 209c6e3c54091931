"""Searching text that was typed on Persian, Arabic and English keyboards."""

import re
from collections.abc import Iterable

from django.db.models import Q

from maintenance.localization.text import fold

_SPELLINGS = {"ی": "[یيى]", "ک": "[کك]"} | {str(n): f"[{n}{chr(0x6F0 + n)}{chr(0x660 + n)}]" for n in range(10)}


def matching(text: str, fields: Iterable[str]) -> Q:
    """Every word is in one of the fields. A field named `key` holds folded text already."""
    found = Q()
    for word in fold(text.replace("\x00", "")).split()[:10]:
        anywhere = Q()
        for field in fields:
            anywhere |= _holds(field, word)
        found &= anywhere
    return found


def _holds(field: str, word: str) -> Q:
    if field.rpartition("__")[2] == "key":
        return Q(**{f"{field}__contains": word})
    filled = Q(**{f"{field}__gt": ""})  # The quickest test, and most rows fail it.
    # SQLite's LIKE is far quicker than a pattern, but ignores case in ASCII only.
    if word.isascii() and not any(letter in _SPELLINGS for letter in word):
        return filled & Q(**{f"{field}__icontains": word})
    pattern = "".join(_SPELLINGS.get(letter) or re.escape(letter) for letter in word)
    # Tested first, the longest part that has only one spelling spares most rows the pattern.
    certain = "".join(letter if _has_one_spelling(letter) else " " for letter in word)
    part = max(certain.split(), key=len, default="")
    return filled & Q(**{f"{field}__icontains": part} if part else {}) & Q(**{f"{field}__iregex": pattern})


def _has_one_spelling(letter: str) -> bool:
    return letter not in _SPELLINGS and (letter.isascii() or letter.upper() == letter)
