"""What the models need of scoping: the id of the company in scope, and a manager that sees only its rows."""

from contextvars import ContextVar
from typing import TypeVar

from django.db import models

# Set by `scoping.scope` alone.
scoped_company_id: ContextVar[int | None] = ContextVar("company_id", default=None)
_Model = TypeVar("_Model", bound=models.Model)


class Unscoped(RuntimeError):
    """A company's rows were used with no company in scope."""


def current_company_id() -> int:
    company_id = scoped_company_id.get()
    if company_id is None:
        raise Unscoped("Wrap this in scope(company), or use the model's `unscoped` manager to cross companies.")
    return company_id


class _CurrentCompany(models.Expression):
    """Looked up when the query runs, so a queryset that a form or a view builds at import is scoped as well."""

    output_field = models.BigIntegerField()

    def as_sql(self, compiler: object, connection: object) -> tuple[str, tuple[int]]:
        return "%s", (current_company_id(),)

    def get_group_by_cols(self) -> list[models.expressions.BaseExpression]:
        return []


class ScopedManager(models.Manager[_Model]):
    def get_queryset(self) -> models.QuerySet[_Model]:
        return super().get_queryset().filter(company_id=_CurrentCompany())
