from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.base import Context
from maintenance.accounts.admin.filters import period_filter
from maintenance.localization.text import fold
from maintenance.records import names, repeats
from maintenance.records.admin.confirming import ConfirmableAdmin
from maintenance.records.admin.filters import FleetFilter, days_filter
from maintenance.records.forms import StopForm
from maintenance.records.models import Event, Machine
from maintenance.records.models.stops import OPEN


class OpenFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        return [("open", gettext("Still down")), ("closed", gettext("Returned"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        return queryset.filter(OPEN if self.value() == "open" else ~OPEN) if self.value() else queryset


@admin.register(Event)
class StopAdmin(ConfirmableAdmin):
    form = StopForm
    list_display = ["stopped_at", "machine", "kind", "subsystem", "returned_at", "repair_hours", "reference"]
    list_filter = [
        ("machine__fleet", FleetFilter),
        "kind",
        OpenFilter,
        period_filter("stopped_at"),
        days_filter("stopped_at"),
    ]
    # Only these have an index, and a long log cannot be sorted in time without one.
    sortable_by = ["shown_stopped_at", "shown_returned_at"]
    search_fields = ["note", "reference"]
    search_help_text = _("Machine, subsystem, note or reference. A machine's whole code finds its stops alone.")
    readonly_fields = ["condition_values"]
    formfield_overrides = {models.TextField: {"widget": forms.Textarea({"rows": 3, "dir": "auto"})}}
    fieldsets = [
        (
            None,
            {"fields": ["machine", "kind", "stopped_at", "subsystem", "severity", "meter_hours", "operator", "note"]},
        ),
        (_("Repair"), {"fields": ["repair_started_at", "returned_at", "return_unknown", "repair_hours", "cost"]}),
        (_("More"), {"fields": ["reference", "plan", "condition_values"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("machine", "subsystem")

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        words = fold(search_term.replace("\x00", ""))
        if machine := names.find(Machine, words):
            # By id, or SQLite would walk all the company's stops in order of time.
            return queryset.filter(pk__in=Event.unscoped.filter(machine=machine).values("pk")), False
        return queryset.filter(
            names.matching(Event, words, ["machine__key", "subsystem__key", *self.search_fields])
        ), False

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Context = None) -> HttpResponse:
        response = super().add_view(request, form_url, extra_context)
        if response.status_code == 200 and (earlier := repeats.recorded_by(request.POST)):
            messages.info(request, repeats.already_recorded(earlier))
            return self.response_post_save_add(request, earlier)
        return response

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"stopped_at": timezone.now(), **super().get_changeform_initial_data(request)}

    @admin.display(description=_("conditions"))
    def condition_values(self, stop: Event) -> str:
        if stop.pk is None:
            return str(_("Save the stop first, then add them here."))
        links = [
            (reverse("admin:records_condition_change", args=[each.pk]), f"{each.covariate}: {each.value}")
            for each in stop.conditions.select_related("covariate")
        ]
        links.append((f"{reverse('admin:records_condition_add')}?event={stop.pk}", str(_("Add a condition"))))
        return format_html("<div>{}</div>", format_html_join(" · ", '<a href="{}"><bdi>{}</bdi></a>', links))
