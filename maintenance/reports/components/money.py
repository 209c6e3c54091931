from decimal import Decimal

from maintenance.accounts.scoping import company_in_scope
from maintenance.localization.templatetags.quantities import DASH, fixed, is_known, number
from maintenance.reports.components.axes import Axis

# From here on `number` would write a power of ten, which nobody does with money.
_LEAST_WHOLE = 1e15


def money(amount: float | Decimal | None) -> str:
    """With the currency of the company in scope, if it has named one. A recorded amount, a Decimal, is not rounded."""
    if not is_known(amount):
        return DASH
    if isinstance(amount, Decimal):
        digits = fixed(amount, 2 if amount % 1 else 0)
    else:
        digits = number(amount) if abs(amount) < _LEAST_WHOLE else fixed(amount, 0)
    return f"{digits} {_currency()}".strip()


def money_axis(title: str) -> Axis:
    return Axis(f"{title} ({currency})" if (currency := _currency()) else title)


def _currency() -> str:
    company = company_in_scope()
    return company.currency if company else ""
