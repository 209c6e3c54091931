"""One cell: what it can hold, how it reads as text, and how text is kept from running as a formula."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

Cell = str | float | int | bool | datetime | date | time | timedelta

# Stands in the cell of a formula whose result the workbook does not hold.
UNSAVED = "=□"

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_PADDING = " \t\r\n\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202a\u202b\u202c\u202f\u3000\ufeff"
_PLACEHOLDERS = {"", "-", "--", "---", "–", "—", "ـ", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n", "ندارد"}
_PLACEHOLDERS.add(UNSAVED)
# Excel's way to make a CSV cell keep its leading zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, and before text that looks guarded already."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def as_text(cell: Cell) -> str:
    """What the user sees in the cell, without the space around it."""
    if isinstance(cell, str):
        text = cell.strip(_PADDING)
        if "=" in text and (match := _TEXT_FORMULA.fullmatch(text)):
            return match[1]
        return text
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return format(Decimal(f"{cell:.15g}"), "f")  # A spreadsheet shows 15 digits; the rest is binary noise.
    return str(cell)


def is_missing(cell: Cell) -> bool:
    """Whether a cell that should hold a number or a date says that there is none."""
    return isinstance(cell, str) and not cell[-1:].isdigit() and as_text(cell).lower() in _PLACEHOLDERS
