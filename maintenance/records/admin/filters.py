"""Filters by days in the company's calendar, and by fleet."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any, cast

from django import forms
from django.contrib import admin
from django.contrib.admin.views.main import ChangeList
from django.db.models import Field, Model, QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from maintenance.localization.fields import DayField
from maintenance.localization.templatetags.days import local_time
from maintenance.records.membership import in_fleets
from maintenance.records.models import Record


class _Days(forms.Form):
    first_day = DayField(label=_("From"), required=False)
    last_day = DayField(label=_("To"), required=False)


class DaysFilter(admin.ListFilter):
    """From one local day to another, both included."""

    title = _("Between two days")
    template = "records/days_filter.html"
    field: str

    def __init__(
        self, request: HttpRequest, params: dict[str, list[str]], model: type[Model], model_admin: admin.ModelAdmin
    ) -> None:
        super().__init__(request, params, model, model_admin)
        self.form = _Days({name: params.pop(name)[-1] for name in self.expected_parameters() if name in params})

    def has_output(self) -> bool:
        return True

    def expected_parameters(self) -> list[str | None]:
        return list(_Days.base_fields)

    def choices(self, changelist: ChangeList) -> Iterator[Any]:
        """The other parameters of the list, which the filter's form must carry along."""
        return ((name, value) for name, value in changelist.params.items() if name not in self.expected_parameters())

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if not self.form.is_valid():
            return queryset.none()
        if first := self.form.cleaned_data["first_day"]:
            queryset = queryset.filter(**{f"{self.field}__gte": local_time(first)})
        if last := self.form.cleaned_data["last_day"]:
            queryset = queryset.filter(**{f"{self.field}__lt": local_time(last + timedelta(days=1))})
        return queryset


def days_filter(field: str) -> type[DaysFilter]:
    return type("DaysFilter", (DaysFilter,), {"field": field})


class FleetFilter(admin.RelatedFieldListFilter):
    """Follows the moves of machines."""

    def __init__(
        self,
        field: Field,
        request: HttpRequest,
        params: dict[str, list[str]],
        model: type[Record],
        model_admin: admin.ModelAdmin,
        field_path: str,
    ) -> None:
        super().__init__(field, request, params, model, model_admin, field_path)
        self.table = model.table

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        chosen = list(self.lookup_val or ())
        if chosen and all(pk.isdecimal() and len(pk) < 19 for pk in chosen):
            return queryset.filter(in_fleets(self.table, list(map(int, chosen))))
        return cast(QuerySet, super().queryset(request, queryset))
