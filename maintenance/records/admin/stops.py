from typing import TYPE_CHECKING, Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.options import InlineModelAdmin
from django.contrib.admin.utils import flatten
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
from maintenance.localization.templatetags.quantities import number
from maintenance.localization.text import fold
from maintenance.records import names, repeats, writing
from maintenance.records.admin.confirming import ConfirmableAdmin
from maintenance.records.admin.filters import FleetFilter, days_filter
from maintenance.records.admin.lines import INLINES, LineFormSet
from maintenance.records.forms import StopForm
from maintenance.records.models import Covariate, Event, Machine, Record
from maintenance.records.models.stops import HAS_TEXT, OPEN

if TYPE_CHECKING:
    from django.contrib.admin.options import _FieldsetSpec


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
    search_fields = ["note", "reference", "failure_mode"]
    search_help_text = _("Machine, subsystem, note or reference. A machine's whole code finds its stops alone.")
    readonly_fields = ["condition_values", "shown_lines_cost"]
    formfield_overrides = {models.TextField: {"widget": forms.Textarea({"rows": 3, "dir": "auto"})}}
    fieldsets = [
        (
            None,
            {"fields": ["machine", "kind", "stopped_at", "subsystem", "severity", "meter_hours", "operator", "note"]},
        ),
        (
            _("Repair"),
            {
                "fields": [
                    "repair_started_at",
                    "returned_at",
                    "return_unknown",
                    "repair_hours",
                    "failure_mode",
                    "cost",
                    "shown_lines_cost",
                ]
            },
        ),
        (_("More"), {"fields": ["place", "urgent", "odometer_km", "reference", "plan", "condition_values"]}),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).select_related("machine", "subsystem")

    def get_fieldsets(self, request: HttpRequest, obj: Event | None = None) -> "_FieldsetSpec":  # type: ignore[override]
        hidden = ["shown_lines_cost"] * (obj is None or obj.lines_cost is None)
        hidden += ["condition_values"] * (obj is None or self.has_change_permission(request, obj))
        return [
            (title, {**group, "fields": [name for name in group["fields"] if name not in hidden]})
            for title, group in super().get_fieldsets(request, obj)
        ]

    def formfield_for_choice_field(
        self, db_field: models.Field, request: HttpRequest, **options: Any
    ) -> forms.TypedChoiceField | None:
        if db_field.name == "place":  # No place means the workshop, so an empty choice would only puzzle.
            options["choices"] = Event.Place.choices
        return super().formfield_for_choice_field(db_field, request, **options)

    def get_inline_instances(self, request: HttpRequest, obj: Event | None = None) -> list[InlineModelAdmin]:
        """Folded away while empty. A viewer reads them on the work order."""
        inlines: list[InlineModelAdmin] = []
        for name, kind in INLINES.items() if self.has_change_permission(request, obj) else ():
            if request.method == "POST":
                wanted = f"{name}-TOTAL_FORMS" in request.POST
            else:
                wanted = name != "conditions" or Covariate.objects.exists()
            if wanted:
                inlines.append(inline := kind(Event, self.admin_site))
                typed = request.POST.get(f"{name}-0-{flatten(kind.fields or ())[0]}")
                if typed or (obj is not None and getattr(obj, name).exists()):
                    inline.classes = []
        return inlines

    def save_model(self, request: HttpRequest, obj: Record, form: forms.ModelForm, change: bool) -> None:
        """The stop is stored with its lines."""

    def save_related(
        self, request: HttpRequest, form: forms.ModelForm, formsets: list[LineFormSet], change: bool
    ) -> None:
        """A stored stop goes last, because its return ends whichever hold is then open."""
        stop, lines = form.instance, [line for each in formsets for line in each.written]
        with writing.batch():
            writing.store([] if change else [stop])
            writing.delete(*(line for each in formsets for line in each.removed))
            for line in lines:
                line.event = stop  # type: ignore[attr-defined]
            writing.store(lines)
            writing.store([stop] if change else [])

    def construct_change_message(self, *args: object, **kwargs: object) -> list[dict[str, dict[str, list[str]]]]:
        """For Django's own log, which the audit trail replaces."""
        return []

    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        words = fold(search_term.replace("\x00", ""))
        if machine := names.find(Machine, words):
            # By id, or SQLite would walk all the company's stops in order of time.
            return queryset.filter(pk__in=Event.unscoped.filter(machine=machine).values("pk")), False
        return queryset.filter(
            names.matching(Event, words, ["machine__key", "subsystem__key", *self.search_fields], HAS_TEXT)
        ), False

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Context = None) -> HttpResponse:
        response = super().add_view(request, form_url, extra_context)
        if response.status_code == 200 and (earlier := repeats.recorded_by(request.POST)):
            messages.info(request, repeats.already_recorded(earlier))
            return self.response_post_save_add(request, earlier)
        return response

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"stopped_at": timezone.now(), **super().get_changeform_initial_data(request)}

    @admin.display(description=_("parts and labour"))
    def shown_lines_cost(self, stop: Event) -> str:
        text = _("%(cost)s. This counts as the cost while the cost is left empty.")
        return text % {"cost": number(stop.lines_cost, 18)}

    @admin.display(description=_("conditions"))
    def condition_values(self, stop: Event) -> str:
        links = [
            (reverse("admin:records_condition_change", args=[each.pk]), f"{each.covariate}: {each.value}")
            for each in stop.conditions.select_related("covariate")
        ]
        return format_html("<div>{}</div>", format_html_join(" · ", '<a href="{}"><bdi>{}</bdi></a>', links))
