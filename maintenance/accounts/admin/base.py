"""What every admin page shares: the company's calendar, Persian typing and search, and the audit trail as history."""

import re
from collections.abc import Callable
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.views.main import PAGE_VAR
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import models
from django.db.models import QuerySet
from django.db.models.functions import Cast
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from maintenance.accounts import trail
from maintenance.accounts.admin.paging import NearChangeList, NearPaginator
from maintenance.accounts.models import Change
from maintenance.localization import fields
from maintenance.localization.display import clock_text, day_text, local_digits, moment_text
from maintenance.localization.search import matching

# The first that fits is used: a DateTimeField is a DateField too.
_FORM_FIELDS: list[tuple[type[models.Field], type[fields.TypedField]]] = [
    (models.DateTimeField, fields.MomentField),
    (models.DateField, fields.DayField),
    (models.TimeField, fields.ClockField),
    (models.DecimalField, fields.MoneyField),
    (models.FloatField, fields.NumberField),
    (models.IntegerField, fields.CountField),
]
Context = dict[str, object] | None
_DATE_ONLY_APPLIES = {"at", "stopped_at", "repair_started_at", "returned_at"}


def form_field(field: models.Field, **options: Any) -> forms.Field | None:
    """The form field for a model field."""
    typed = next((typed for kind, typed in _FORM_FIELDS if isinstance(field, kind) and not field.choices), None)
    if field.name == "repair_hours":
        typed = fields.HoursField
    return field.formfield(**options) if typed is None else field.formfield(**{**options, "form_class": typed})


def _shown(field: models.Field) -> Callable[[models.Model], str]:
    # SQLite holds the longest amounts as text, which it would put after every number.
    order = Cast(field.name, models.FloatField()) if isinstance(field, models.DecimalField) else field.name

    @admin.display(description=field.verbose_name, ordering=order)
    def show(row: models.Model) -> str:
        value = getattr(row, field.name)
        if value is None:
            return "-"
        if isinstance(value, datetime):
            midnight = f"{timezone.localtime(value):%H%M}" == "0000"
            text = moment_text(
                value, midnight and field.name in _DATE_ONLY_APPLIES and getattr(row, "date_only", False)
            )
        elif isinstance(value, date):
            text = day_text(value)
        elif isinstance(value, time):
            text = clock_text(value)
        else:
            text = local_digits(f"{Decimal(str(round(value, 4))).normalize():,f}")
        return format_html('<bdi dir="ltr" class="nowrap">{}</bdi>', text)

    return show


class CompanyAdmin(admin.ModelAdmin):
    show_full_result_count = False
    show_facets = admin.ShowFacets.NEVER
    list_per_page = 50

    def __init__(self, model: type[models.Model], admin_site: admin.AdminSite) -> None:
        super().__init__(model, admin_site)
        kinds = tuple(kind for kind, _typed in _FORM_FIELDS)
        self._shown_as: dict[object, str] = {}
        for field in model._meta.concrete_fields:
            if isinstance(field, kinds) and not field.primary_key and not field.choices:
                self._shown_as[field.name] = f"shown_{field.name}"
                setattr(self, self._shown_as[field.name], _shown(field))

    @property
    def media(self) -> forms.Media:
        """Without the scripts that make one field's slug from another. No page does, and they are the heaviest."""
        scripts = super().media._js  # type: ignore[attr-defined]
        return forms.Media(js=[name for name in scripts if not re.search("xregexp|urlify|prepopulate", name)])

    def formfield_for_dbfield(
        self, db_field: models.Field, request: HttpRequest, **options: object
    ) -> forms.Field | None:
        if db_field.name in self._shown_as:
            return form_field(db_field, **options)
        field = super().formfield_for_dbfield(db_field, request, **options)
        if field is not None and hasattr(field.widget, "can_change_related"):
            field.widget.can_change_related = field.widget.can_delete_related = field.widget.can_view_related = False
        return field

    def get_changelist(self, request: HttpRequest, **kwargs: object) -> type[NearChangeList]:
        return NearChangeList

    def get_paginator(
        self, request: HttpRequest, queryset: QuerySet, per_page: int, *args: object, **kwargs: object
    ) -> NearPaginator:
        page = request.GET.get(PAGE_VAR) or request.GET.get("page", "")  # The second is an autocomplete's.
        return NearPaginator(queryset, per_page, int(page) if page.isdecimal() and len(page) < 10 else 1)

    def get_list_display(self, request: HttpRequest) -> list[Any]:
        return [self._shown_as.get(name, name) for name in super().get_list_display(request)]

    def get_readonly_fields(self, request: HttpRequest, obj: models.Model | None = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), *self._shown_as.values()]

    def get_fields(self, request: HttpRequest, obj: models.Model | None = None) -> list[Any]:
        return [name for name in super().get_fields(request, obj) if name not in self._shown_as.values()]

    def get_fieldsets(self, request: HttpRequest, obj: models.Model | None = None) -> Any:
        fieldsets = super().get_fieldsets(request, obj)
        if obj is None or self.has_change_permission(request, obj):
            return fieldsets
        return [
            (title, {**options, "fields": [self._shown_as.get(name, name) for name in options["fields"]]})
            for title, options in fieldsets
        ]

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        return queryset.filter(matching(search_term, self.get_search_fields(request))), False

    def get_object(self, request: HttpRequest, object_id: str, from_field: str | None = None) -> models.Model:
        found = super().get_object(request, object_id, from_field)
        if found is None:
            raise Http404
        return found

    def changelist_view(self, request: HttpRequest, extra_context: Context = None) -> HttpResponse:
        title = capfirst(self.opts.verbose_name_plural)
        return super().changelist_view(request, {"title": title, **(extra_context or {})})

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Context = None) -> HttpResponse:
        row = self.get_object(request, object_id)
        if not self.has_view_or_change_permission(request, row):
            raise PermissionDenied
        changes = Change.objects.filter(table=self.opts.label_lower, object_id=row.pk)
        page = Paginator(changes, 50).get_page(request.GET.get("p"))
        context = {
            **self.admin_site.each_context(request),
            "title": _("History of %(record)s") % {"record": row},
            "opts": self.opts,
            "module_name": capfirst(self.opts.verbose_name_plural),
            "object": row,
            "page": page,
            "entries": trail.entries(page),
        }
        return TemplateResponse(request, "accounts/history.html", context)

    # The audit trail replaces Django's own log, which knows no companies and sees only the admin.
    def log_addition(self, *args: object, **kwargs: object) -> Any:
        return None

    log_change = log_deletions = log_addition
