from typing import Any

from maintenance.accounts.scoping import company_in_scope
from maintenance.localization.templatetags.quantities import unit


def money(amount: Any) -> str:
    """With the currency of the company in scope, if it has named one."""
    company = company_in_scope()
    return unit(amount, company.currency if company else "")
