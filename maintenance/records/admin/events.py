from typing import Any

from django import forms
from django.contrib import admin
from django.db import models
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.admin.filters import period_filter
from maintenance.records.admin.base import CodedAdmin, RecordAdmin
from maintenance.records.models import Event, Subsystem
from maintenance.records.models.events import OPEN


class OpenFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, Any]]:
        return [("open", _("Still down")), ("closed", _("Returned"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(OPEN if self.value() == "open" else ~OPEN) if self.value() else queryset


@admin.register(Event)
class EventAdmin(RecordAdmin):
    list_display = ["stopped_at", "machine", "kind", "subsystem", "returned_at", "repair_hours", "reference"]
    list_filter = ["machine__fleet", "kind", OpenFilter, period_filter("stopped_at")]
    search_fields = ["machine__key", "subsystem__key", "note", "reference"]
    autocomplete_fields = ["machine", "subsystem", "operator"]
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

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("machine", "subsystem")

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"stopped_at": timezone.now(), **super().get_changeform_initial_data(request)}

    @admin.display(description=_("conditions"))
    def condition_values(self, event: Event) -> str:
        if event.pk is None:
            return str(_("Save the stop first, then add them here."))
        links = [
            (reverse("admin:records_condition_change", args=[each.pk]), f"{each.covariate}: {each.value}")
            for each in event.conditions.select_related("covariate")
        ]
        links.append((f"{reverse('admin:records_condition_add')}?event={event.pk}", str(_("Add a condition"))))
        return format_html("<div>{}</div>", format_html_join(" · ", '<a href="{}"><bdi>{}</bdi></a>', links))


@admin.register(Subsystem)
class SubsystemAdmin(CodedAdmin):
    list_display = ["code"]
