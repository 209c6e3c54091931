"""Numbers for reading: rounded, grouped and with their unit. An unknown value is a dash, never 0 or NaN.

Each filter is also a plain function that returns plain text, for sentences, tables and the command line.
"""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import TypeGuard

from django import template
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated, local_digits

register = template.Library()
register.filter(local_digits)

DASH = "—"
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def is_known(value: object) -> TypeGuard[float]:
    """False for None, NaN, infinity, and the empty text that a template gives for a missing key."""
    return isinstance(value, int | float | Decimal) and math.isfinite(value)


def _shown(text: str) -> str:
    """In the active digits, which have no letter for a power of ten."""
    local = local_digits(text)
    return isolated(local if local == text else local.replace("e", "×۱۰^"))


def _digits(value: float | Decimal, significant: int) -> str:
    exact = Decimal(str(value))
    if not exact:
        return "0"
    if not -7 < exact.adjusted() < 15:
        return f"{exact:.{significant - 1}e}"
    places = max(0, significant - 1 - exact.adjusted())
    return f"{_EXACT.quantize(exact, Decimal(10) ** -places).normalize():,f}"


@register.filter
def number(value: object, significant: int = 3) -> str:
    """0.0123, 57.3, 12,346: the fraction is rounded, and whole digits are kept so that counts stay exact."""
    return _shown(_digits(value, significant)) if is_known(value) else DASH


@register.filter
def about(value: object, significant: int = 2) -> str:
    """1,100 for 1,137: for estimates whose last digits mean nothing."""
    return number(float(f"{value:.{significant}g}"), significant) if is_known(value) else DASH


@register.filter
def fixed(value: object, places: int = 2) -> str:
    """The same number of decimals down a column."""
    return _shown(f"{value:z,.{places}f}") if is_known(value) else DASH


@register.filter
def percent(share: object, places: int = 0) -> str:
    """96% for 0.96. What is not certain never rounds to 0% or 100%."""
    if not is_known(share):
        return DASH
    shown, step = round(float(share) * 100, places), 10**-places
    if shown == 100 and share < 1:
        return _(">%(share)s") % {"share": _shown(f"{100 - step:.{places}f}%")}
    if shown == 0 and share > 0:
        return _("<%(share)s") % {"share": _shown(f"{step:.{places}f}%")}
    return _shown(f"{shown:z,.{places}f}%")


@register.filter
def p_value(value: object) -> str:
    return _shown("<0.001") if is_known(value) and value < 0.001 else fixed(value, 3)


@register.filter
def hours(value: object, significant: int = 3) -> str:
    return _("%(number)s h") % {"number": number(value, significant)} if is_known(value) else DASH


@register.filter
def km(value: object) -> str:
    return _("%(km)s km") % {"km": number(value)} if is_known(value) else DASH


@register.filter
def unit(value: object, name: str) -> str:
    return f"{number(value)} {name}".strip() if is_known(value) else DASH


@register.filter
def or_unknown(text: str) -> str:
    """Words in place of the dash, where there is room for them."""
    return _("not enough data") if text == DASH else text
