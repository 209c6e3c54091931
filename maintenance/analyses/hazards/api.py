"""Reliability under chosen conditions, from a fleet's stored hazard model."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from pydantic import Field
from rest_framework import serializers
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.what_if import FEWEST_HOURS, MOST_HOURS, ChanceOfRunning, Refused, what_if
from maintenance.analyses.hazards.words.machines import theta_warning
from maintenance.api.fields import NumberField
from maintenance.api.views.base import KeyView
from maintenance.refits import results
from maintenance.refits.messages import reason_text


@extend_schema_field({"type": "object", "additionalProperties": {"oneOf": [{"type": "number"}, {"type": "string"}]}})
class ConditionsField(serializers.DictField):
    """Its values are checked against the stored fit."""


class HazardQuestionSerializer(serializers.Serializer[Any]):
    conditions = ConditionsField(required=False, help_text="By covariate. One left out is at the fleet's average.")
    machine = serializers.CharField(required=False, help_text="Uses this machine's own frailty.")
    start_hours = NumberField(
        required=False, min_value=0, max_value=MOST_HOURS, help_text="Hours since repair, or age, as `time_scale` says."
    )
    hours = serializers.ListField(
        child=NumberField(min_value=FEWEST_HOURS, max_value=MOST_HOURS),
        required=False,
        min_length=1,
        max_length=1000,
        help_text="Operating hours to run from the start. By default, a whole curve.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unknown := [name for name in self.initial_data if name not in self.fields]:
            message = _("There is no such parameter. Choose from: %(names)s.") % {"names": ", ".join(self.fields)}
            raise ValidationError({name: [message] for name in unknown})
        return attrs


class HazardAnswer(ChanceOfRunning):
    fleet: str
    as_of: str
    note: str = Field(description="What to bear in mind.")


class HazardWhatIf(KeyView):
    writes = False

    @extend_schema(
        summary="Reliability under chosen conditions",
        tags=["reports"],
        request=HazardQuestionSerializer,
        responses=HazardAnswer,
    )
    def post(self, request: Request, code: str) -> Response:
        """Evaluates the last fitted hazard model. Nothing is fitted or stored, so a read-only key may ask."""
        fleet = self.fleet(code)
        self.query(serializers.Serializer)
        question = HazardQuestionSerializer(data=request.data)
        question.is_valid(raise_exception=True)
        if (report := results.latest_report(fleet)) is None or (section := report.section(Hazards)) is None:
            raise NotFound(_("This fleet has no report yet. Ask again after its first refit."), "no_report")
        if not section:
            raise NotFound(reason_text(section), section.status)
        try:
            answer = what_if(section, **{"conditions": {}} | question.validated_data)
        except Refused as refusal:
            errors = {refusal.field: [str(refusal)]}
            raise ValidationError({"conditions": errors} if refusal.of_condition else errors) from None
        note = " ".join(
            [_("These are associations in the records, not proof of cause."), theta_warning(section)]
        ).strip()
        return Response(HazardAnswer.of(answer, fleet=fleet.code, as_of=report.as_of, note=note).as_json())


urlpatterns = [path("fleets/<str:code>/hazards/what-if/", HazardWhatIf.as_view(), name="fleet-hazards-what-if")]
