"""A Persian sentence writes the numbers that are put into it in Persian digits, whether it is ours or Django's.

Text that is put in stays as it is, because it may be a code. The exception is a count, which templates pass as text.
"""

import re
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from django.utils.translation import trans_real

from maintenance.localization.display import in_persian_digits, local_digits
from maintenance.localization.text import ascii_digits

_WHOLE_NUMBER = re.compile(r"%%|(%(?:\(\w+\))?)d")
_COUNTS = ("count", "counter", "total_count", "priority_number")


class _Sentence(str):
    def __mod__(self, values: object) -> str:
        if isinstance(values, Mapping):
            values = {name: local_digits(each) if name in _COUNTS else _shown(each) for name, each in values.items()}
        else:
            values = tuple(map(_shown, values if isinstance(values, tuple) else [values]))
        return _WHOLE_NUMBER.sub(lambda found: f"{found[1]}s" if found[1] else found[0], self) % values


def _shown(value: object) -> object:
    return local_digits(value) if isinstance(value, int | float | Decimal | date) else value


class _Catalogue(trans_real.DjangoTranslation):
    def gettext(self, message: str) -> str:
        return self._sentence(super().gettext(message))

    def ngettext(self, msgid1: str, msgid2: str, n: int) -> str:
        return self._sentence(super().ngettext(msgid1, msgid2, n))

    def _sentence(self, text: str) -> str:
        if self.language() != "fa":
            return text
        if not in_persian_digits():
            return ascii_digits(text)
        return _Sentence(text) if "%" in text else text


def install() -> None:
    """Django has no setting for the class of its catalogues."""
    trans_real.DjangoTranslation = _Catalogue  # type: ignore[misc]
    trans_real._translations.clear()  # type: ignore[attr-defined]
    trans_real._default = None  # type: ignore[attr-defined]
