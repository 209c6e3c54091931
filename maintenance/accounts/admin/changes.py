from typing import Protocol

from django.apps import apps
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from maintenance.accounts import trail
from maintenance.accounts.admin.base import CompanyAdmin
from maintenance.accounts.admin.filters import period_filter
from maintenance.accounts.admin.paging import NearChangeList
from maintenance.accounts.models import Audited, Change


class TableFilter(admin.SimpleListFilter):
    title = _("table")
    parameter_name = "table"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        audited = [model._meta for model in apps.get_models() if issubclass(model, Audited)]
        return [(table.label_lower, str(capfirst(table.verbose_name_plural))) for table in audited]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(table=self.value()) if self.value() else queryset


class _Described(Protocol):
    entry: trail.Entry


class DescribedChanges(NearChangeList):
    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        for entry in trail.entries(self.result_list):
            entry.change.entry = entry  # type: ignore[attr-defined]


@admin.register(Change)
class ChangeAdmin(CompanyAdmin):
    """Read-only, whatever the role."""

    list_display = ["at", "who", "action", "kind", "record", "values"]
    list_display_links = None
    list_filter = ["action", TableFilter, period_filter("at")]
    search_fields = ["label", "actor"]
    fields = ["at", "who", "action", "record"]
    sortable_by = ()

    def get_changelist(self, request: HttpRequest, **kwargs: object) -> type[NearChangeList]:
        return DescribedChanges

    @admin.display(description=_("who"))
    def who(self, change: Change) -> str:
        return change.who

    @admin.display(description=_("record"))
    def record(self, change: Change) -> str:
        return change.record

    @admin.display(description=_("table"))
    def kind(self, change: _Described) -> str:
        return change.entry.table

    @admin.display(description=_("values"))
    def values(self, change: _Described) -> str:
        return render_to_string("accounts/differences.html", {"entry": change.entry})
