"""Every query of a company's rows runs inside `scope(company)`, and sees that company alone. Outside one it raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.utils import timezone

from maintenance.accounts.managers import Unscoped, scoped_company_id
from maintenance.accounts.models import Company
from maintenance.localization.calendars import use_calendar

_company: ContextVar[Company | None] = ContextVar("company", default=None)


@contextmanager
def scope(company: Company) -> Iterator[None]:
    """Work with this company's rows, in its time zone and calendar."""
    token, id_token = _company.set(company), scoped_company_id.set(company.pk)
    try:
        with timezone.override(company.zone), use_calendar(company.calendar):
            yield
    finally:
        _company.reset(token)
        scoped_company_id.reset(id_token)


def company_in_scope() -> Company | None:
    return _company.get()


def current_company() -> Company:
    company = _company.get()
    if company is None:
        raise Unscoped("Wrap this in scope(company).")
    return company
