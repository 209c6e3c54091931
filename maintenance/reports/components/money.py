from decimal import Decimal

from maintenance.accounts.scoping import company_in_scope
from maintenance.localization.templatetags.quantities import unit
from maintenance.reports.components.axes import Axis


def money(amount: float | Decimal | None) -> str:
    """With the currency of the company in scope, if it has named one."""
    return unit(amount, _currency())


def money_axis(title: str) -> Axis:
    return Axis(f"{title} ({currency})" if (currency := _currency()) else title)


def _currency() -> str:
    company = company_in_scope()
    return company.currency if company else ""
