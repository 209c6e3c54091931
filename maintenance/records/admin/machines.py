from typing import cast

from django.contrib import admin, messages
from django.db.models import Q, QuerySet
from django.forms import ModelForm
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.localization.display import day_text, isolated
from maintenance.records import membership, names, writing
from maintenance.records.admin.base import Groups
from maintenance.records.admin.filters import FleetFilter
from maintenance.records.admin.merging import MergingAdmin
from maintenance.records.hours_forms import FromWhenForm
from maintenance.records.machine_forms import MachineForm
from maintenance.records.models import Assignment, Machine, Operator, Record


class ServiceFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: admin.ModelAdmin) -> list[tuple[str, str]]:
        off = [(state.value, str(state.label)) for state in (Assignment.State.PARKED, Assignment.State.LENT)]
        return [("active", gettext("In the fleet")), *off, ("retired", gettext("Retired"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet) -> QuerySet:
        if self.value() in Assignment.State.values:
            queryset = queryset.alias(now=membership.state_now()).filter(now=self.value())
        return queryset.filter(retired_on__isnull=self.value() != "retired") if self.value() else queryset


@admin.register(Machine)
class MachineAdmin(MergingAdmin):
    form = MachineForm
    list_display = ["code", "todays_fleet", "model", "strategy", "observed_from", "retired_on"]
    list_filter = [("fleet", FleetFilter), ServiceFilter, "strategy"]
    actions = ["retire", "merge"]

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return (
            super()
            .get_queryset(request)
            .annotate(fleet_now=membership.fleet_now())
            .prefetch_related("assignments__fleet")
        )

    @admin.display(description=_("fleet"), ordering="fleet_now")
    def todays_fleet(self, machine: Machine) -> str:
        posting = membership.posting_at(machine)
        fleets = {row.fleet_id: row.fleet for row in machine.assignments.all()} | {machine.fleet_id: machine.fleet}
        state = "" if posting.state == Assignment.State.WORKING else f" ({posting.state_label})"
        return f"{fleets[posting.fleet_id]}{state}"

    def get_fieldsets(self, request: HttpRequest, obj: Record | None = None) -> Groups:  # type: ignore[override]
        ((title, options),) = super().get_fieldsets(request, obj)
        fields: list[object] = list(options["fields"])
        if isinstance(obj, Machine):
            at = fields.index("fleet")
            editable = self.has_change_permission(request, obj)
            fields[at : at + 1] = ["fleet", "state", *FromWhenForm.base_fields] if editable else ["todays_fleet"]
        return [(cast(str | None, title), {"fields": fields, "description": _assignments_link(obj)})]

    def save_model(self, request: HttpRequest, obj: Record, form: ModelForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        writing.store(rows := cast(MachineForm, form).assignments)
        if rows and not form.cleaned_data["always_so"]:
            text = _("The change holds from %(day)s. Earlier days stay as they were.")
            messages.info(request, text % {"day": isolated(day_text(timezone.localdate(rows[0].starts_at)))})

    @admin.action(description=_("Retire the selected machines today"), permissions=["change"])
    def retire(self, request: HttpRequest, machines: QuerySet[Machine]) -> None:
        retiring = list(machines.filter(retired_on=None))
        for machine in retiring:
            machine.retired_on = timezone.localdate()
        writing.save(*retiring)
        self.message_user(request, _("The machines are retired. Their history is kept."))


def _assignments_link(machine: Record | None) -> str:
    if not (isinstance(machine, Machine) and machine.assignments.all()):
        return ""
    page = reverse("admin:records_assignment_changelist")
    return format_html('<a href="{}?machine__id__exact={}">{}</a>', page, machine.pk, _("All its moves and states"))


@admin.register(Operator)
class OperatorAdmin(MergingAdmin):
    def get_search_results(self, request: HttpRequest, queryset: QuerySet, search_term: str) -> tuple[QuerySet, bool]:
        """A stop's form offers those who have left only by their whole code, which an earlier stop may need."""
        if "field_name" in request.GET:
            named = names.find(Operator, search_term)
            queryset = queryset.filter(Operator.employed_on(timezone.localdate()) | Q(pk=named.pk if named else 0))
        return super().get_search_results(request, queryset, search_term)
