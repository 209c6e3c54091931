import re
from decimal import Decimal

from django.utils.translation import get_language

from maintenance.accounts.scoping import company_in_scope
from maintenance.localization.templatetags.quantities import DASH, fixed, is_known, number
from maintenance.localization.text import fold
from maintenance.reports.components.axes import Axis

# From here on `number` would write a power of ten, which nobody does with money.
_LEAST_WHOLE = 1e15
_RIALS = re.compile("ir[rt]|rials?|tomans?|ریال|تومان")


def money(amount: float | Decimal | None) -> str:
    """With the currency of the company in scope, if it has named one. A recorded amount, a Decimal, is not rounded."""
    if not is_known(amount):
        return DASH
    if _has_no_decimals():
        digits = fixed(amount, 0)
    elif isinstance(amount, Decimal):
        digits = fixed(amount, 2 if amount % 1 else 0)
    else:
        digits = number(amount) if abs(amount) < _LEAST_WHOLE else fixed(amount, 0)
    return f"{digits} {_currency()}".strip()


def exact_amount(amount: Decimal | None, places: int | None = None) -> str:
    """Without the currency, to so many places or else with every digit."""
    if _has_no_decimals():
        return fixed(amount, 0)
    return number(amount, 18) if places is None else fixed(amount, places)


def money_axis(title: str) -> Axis:
    return Axis(f"{title} ({currency})" if (currency := _currency()) else title)


def _has_no_decimals() -> bool:
    return get_language() == "fa" and bool(_RIALS.fullmatch(fold(_currency())))


def _currency() -> str:
    company = company_in_scope()
    return company.currency if company else ""
