"""A workshop's plan, and its what-if."""

from datetime import datetime
from typing import Annotated, Any

from django.urls import path
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.analyses.capacity import what_if as workshop_what_if
from maintenance.analyses.capacity.models import StoredPlan
from maintenance.analyses.capacity.result import Capacity, FleetStaffing, WorkshopCapacity, WorkshopPlan, YearOption
from maintenance.analyses.capacity.what_if import Declined, Settings
from maintenance.api import withholding
from maintenance.api.result_schemas import one_of
from maintenance.api.views.base import KeyView
from maintenance.localization.text import fold
from maintenance.records.models import Fleet, Workshop
from maintenance.refits import results
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.refits.types import Refusal, Result


class _Amount(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        """NaN is neither below a lower limit nor above an upper one."""
        value = super().to_internal_value(data)
        if value != value:
            self.fail("invalid")
        return value


def _within(name: str, help_text: str) -> dict[str, Any]:
    low, high = workshop_what_if.LIMITS[name]
    return {"required": False, "min_value": low, "max_value": high, "help_text": help_text}


class CapacityWhatIfQuery(serializers.Serializer[Any]):
    bays = serializers.IntegerField(**_within("bays", "The bays to try."))
    hours_per_day = _Amount(**_within("hours_per_day", "The workshop's open hours."))
    repair_hours = _Amount(**_within("repair_hours", "The mean work on one of this fleet's repairs in a bay."))
    machines = serializers.IntegerField(**_within("machines", "The size of this fleet."))
    machines_required = serializers.IntegerField(**_within("machines_required", "0 for no requirement."))
    bay_cost_per_hour = _Amount(**_within("bay_cost_per_hour", "For each open hour."))
    downtime_cost_per_hour = _Amount(**_within("downtime_cost_per_hour", "For each working hour of a machine down."))


class CapacityWhatIf(FleetStaffing):
    """The recommendation with other settings."""

    fleet: str
    as_of: str
    settings: Settings = Field(description="What was asked, filled in from the report.")
    tried: Annotated[YearOption, Field(alias="option", description="The figures for the bays asked about.")]


class _Stamped(Result):
    workshop: str
    as_of: datetime


class WorkshopCapacityAnswer(WorkshopCapacity, _Stamped):
    __doc__ = WorkshopCapacity.__doc__


class NoWorkshopCapacity(Refusal, _Stamped):
    """Why a workshop has no plan."""

    reason_text: str


class WhatIfView(KeyView):
    @extend_schema(
        summary="The workshop with other settings",
        tags=["reports"],
        parameters=[CapacityWhatIfQuery],
        responses=CapacityWhatIf,
    )
    def get(self, request: Request, code: str) -> Response:
        """Simulates from the last report, and saves nothing. A setting that is left out keeps the report's value."""
        fleet, changes = self.fleet(code, whole_workshop=True), self.query(CapacityWhatIfQuery)
        if (latest := results.latest(fleet)) is None:
            raise NotFound(_("This fleet has no report yet. Ask again after its first refit."), "no_report")
        _require_sight(self, withholding.fleets_named(latest.result))
        report = Report.read(latest.result)
        if not (stored := report.section(Capacity)):
            lack = _("There is no recommendation yet. %(reason)s") % {"reason": reason_text(stored)}
            raise NotFound(lack, "no_recommendation")
        try:
            tried = workshop_what_if.what_if(stored, changes)
        except Declined as declined:
            raise ValidationError({"non_field_errors": [str(declined)]}) from None
        asked = {"fleet": fleet.code, "as_of": report.as_of, "settings": tried.settings, "option": tried.option}
        return Response(CapacityWhatIf.of(tried.staffing, **asked).as_json())


class WorkshopView(KeyView):
    @extend_schema(
        summary="A whole workshop's plan",
        tags=["reports"],
        responses=one_of("WorkshopAnswer", WorkshopCapacityAnswer, NoWorkshopCapacity),
    )
    def get(self, request: Request, id: int) -> Response:
        """As of the last refit of one of its fleets. The key must see them all."""
        self.query(serializers.Serializer)
        workshops = (
            Workshop.objects.all()
            if self.key.all_fleets
            else Workshop.objects.filter(pk__in=self.fleets().values("workshop"))
        )
        if (workshop := workshops.filter(pk=id).first()) is None:
            raise NotFound(_("This key has no such record."))
        members = set(Fleet.objects.filter(workshop=workshop).values_list("key", flat=True))
        stored = StoredPlan.current(workshop.pk) if members else None
        _require_sight(self, members | {fold(code) for code in (stored.plan["fleets"] if stored else ())})
        if stored is None:
            raise NotFound(
                _("This workshop has no plan yet. It gets one when one of its fleets is refitted."), "no_report"
            )
        stamp = {"workshop": workshop.code, "as_of": timezone.localtime(stored.as_of).replace(microsecond=0)}
        if plan := WorkshopPlan.whole_of(stored.plan):
            return Response(WorkshopCapacityAnswer.of(plan, **stamp).as_json())
        return Response(NoWorkshopCapacity.of(plan, reason_text=reason_text(plan), **stamp).as_json())


def _require_sight(view: KeyView, fleet_keys: set[str]) -> None:
    if not view.key.all_fleets and fleet_keys - set(view.fleets().values_list("key", flat=True)):
        raise NotFound(_("These figures cover a shared workshop, and need a key for all its fleets."))


urlpatterns = [
    path("fleets/<str:code>/capacity/what-if/", WhatIfView.as_view(), name="fleet-capacity-what-if"),
    path("workshops/<int:id>/capacity/", WorkshopView.as_view(), name="workshop-capacity"),
]
