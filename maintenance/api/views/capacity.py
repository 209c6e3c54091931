"""The workshop's what-if."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.api import withholding
from maintenance.api.views.base import KeyView
from maintenance.refits import results, workshop_what_if
from maintenance.refits.messages import reason_text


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
    machines = serializers.IntegerField(**_within("machines", "The size of this fleet."))
    machines_required = serializers.IntegerField(**_within("machines_required", "0 for no requirement."))
    bay_cost_per_hour = _Amount(**_within("bay_cost_per_hour", "For each open hour."))
    downtime_cost_per_hour = _Amount(**_within("downtime_cost_per_hour", "For each working hour of a machine down."))


class CapacityWhatIfSerializer(serializers.Serializer[Any]):
    """The other keys of the report's capacity section are here too, as they would be with these settings."""

    fleet = serializers.CharField()
    as_of = serializers.DateTimeField()
    settings = serializers.DictField(help_text="What was asked, filled in from the report.")
    option = serializers.DictField(help_text="The figures for the bays asked about.")
    recommended_bays = serializers.IntegerField()
    options = serializers.ListField(child=serializers.DictField())
    months = serializers.ListField(child=serializers.DictField())


class CapacityWhatIf(KeyView):
    @extend_schema(
        summary="The workshop with other settings",
        tags=["reports"],
        parameters=[CapacityWhatIfQuery],
        responses=CapacityWhatIfSerializer,
    )
    def get(self, request: Request, code: str) -> Response:
        """Simulates from the last report, and saves nothing. A setting that is left out keeps the report's value."""
        fleet, changes = self.fleet(code, whole_workshop=True), self.query(CapacityWhatIfQuery)
        if (latest := results.latest(fleet)) is None:
            raise NotFound(_("This fleet has no report yet. Ask again after its first refit."), "no_report")
        report = latest.result
        if not self.key.all_fleets and withholding.fleets_named(report) - {each.key for each in self.fleets()}:
            raise NotFound(_("These figures cover a shared workshop, and need a key for all its fleets."))
        if workshop_what_if.settings_of(report) is None:
            lack = _("There is no recommendation yet. %(reason)s") % {"reason": reason_text(report.get("capacity", {}))}
            raise NotFound(lack, "no_recommendation")
        try:
            answer = workshop_what_if.what_if(report, changes)
        except workshop_what_if.Declined as declined:
            raise ValidationError({"non_field_errors": [str(declined)]}) from None
        return Response({"fleet": fleet.code, "as_of": report["as_of"], **answer})


urlpatterns = [path("fleets/<str:code>/capacity/what-if/", CapacityWhatIf.as_view(), name="fleet-capacity-what-if")]
