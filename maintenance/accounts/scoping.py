"""Every query of a company's rows runs inside `scope(company)`, and sees that company alone. Outside one it raises."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

from django.db import models
from django.utils import timezone

from maintenance.localization.calendars import use_calendar

if TYPE_CHECKING:
    from maintenance.accounts.models import Company

_company: ContextVar["Company | None"] = ContextVar("company", default=None)
_Model = TypeVar("_Model", bound=models.Model)


class Unscoped(RuntimeError):
    """A company's rows were used with no company in scope."""


@contextmanager
def scope(company: "Company") -> Iterator[None]:
    """Work with this company's rows, in its time zone and calendar."""
    token = _company.set(company)
    try:
        with timezone.override(company.zone), use_calendar(company.calendar):
            yield
    finally:
        _company.reset(token)


def company_in_scope() -> "Company | None":
    return _company.get()


def current_company() -> "Company":
    company = _company.get()
    if company is None:
        raise Unscoped("Wrap this in scope(company), or use the model's `unscoped` manager to cross companies.")
    return company


class _CurrentCompany(models.Expression):
    """Looked up when the query runs, so a queryset that a form or a view builds at import is scoped as well."""

    output_field = models.BigIntegerField()

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, Any]:
        return "%s", [current_company().pk]

    def get_group_by_cols(self) -> list[Any]:
        return []


class ScopedManager(models.Manager[_Model]):
    def get_queryset(self) -> models.QuerySet[_Model]:
        return super().get_queryset().filter(company_id=_CurrentCompany())
