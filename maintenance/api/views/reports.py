"""A fleet's last report, its sections, and the refits that made it and those before it."""

from typing import Any, cast

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.api import withholding
from maintenance.api.pagination import NewestFirst
from maintenance.api.report_types import RefitStatus, SectionAnswer, WholeReport
from maintenance.api.serializers import PageSerializer, RefitSerializer
from maintenance.api.views.base import KeyView
from maintenance.records.models import Fleet
from maintenance.refits import queue, results
from maintenance.refits.analysis import analyses
from maintenance.refits.messages import reason_text
from maintenance.refits.models import FORMAT_VERSION, Refit
from maintenance.refits.types import Json, Refusal

_TAGS = ["reports"]


class RefitWithReportSerializer(RefitSerializer):
    report = serializers.SerializerMethodField(allow_null=True)

    class Meta(RefitSerializer.Meta):
        fields = [*RefitSerializer.Meta.fields, "report"]

    @extend_schema_field(cast(Any, WholeReport))
    def get_report(self, refit: Refit) -> Json | None:
        return self.context["report"]


class RefitQuery(PageSerializer):
    state = serializers.ChoiceField(Refit.State.values, required=False)


class _ReportView(KeyView):
    def shown(self, fleet: Fleet, report: Json) -> Json:
        if self.key.all_fleets:
            return report
        hidden = withholding.fleets_named(report) - set(self.fleets().values_list("key", flat=True))
        return withholding.without_workshop(report) if hidden or not self.sees_whole_workshop(fleet) else report

    def refit_status(self, fleet: Fleet) -> Json:
        return {"refit": RefitStatus.now(results.status(fleet)).as_json()}

    def no_report(self, fleet: Fleet) -> Response:
        lack = {"detail": _("This fleet has no report yet. Ask again after its first refit."), "code": "no_report"}
        return Response(lack | self.refit_status(fleet), status.HTTP_404_NOT_FOUND)


class FleetReport(_ReportView):
    @extend_schema(summary="The last report", tags=_TAGS, responses=WholeReport)
    def get(self, request: Request, code: str) -> Response:
        """The last finished report, with its age under `refit`."""
        fleet = self.fleet(code)
        self.query(serializers.Serializer)
        if (latest := results.latest(fleet)) is None:
            return self.no_report(fleet)
        return Response(self.shown(fleet, latest.result) | self.refit_status(fleet))


class ReportSection(_ReportView):
    @extend_schema(
        summary="One section of the last report",
        operation_id="fleets_report_section_retrieve",
        tags=_TAGS,
        parameters=[OpenApiParameter("section", location="path", enum=["kpis", *analyses()])],
        responses=SectionAnswer,
    )
    def get(self, request: Request, code: str, section: str) -> Response:
        """The section's keys, with `fleet`, `as_of` and `refit`. One with no result says why in `reason_text`."""
        fleet, known = self.fleet(code), ["kpis", *analyses()]
        self.query(serializers.Serializer)
        if section not in known:
            raise NotFound(_("Choose from: %(names)s.") % {"names": ", ".join(known)})
        if (latest := results.latest(fleet)) is None or section not in latest.result:
            return self.no_report(fleet)
        found = self.shown(fleet, latest.result)[section]
        if found.get("status") == "withheld":
            raise NotFound(_("These figures cover a shared workshop, and need a key for all its fleets."))
        if found.get("status", "ok") != "ok":
            found |= {"reason_text": reason_text(Refusal.read(found))}
        return Response({"fleet": fleet.code, "as_of": latest.result["as_of"]} | found | self.refit_status(fleet))


class Refits(_ReportView):
    pagination_class = NewestFirst

    @extend_schema(
        summary="List refits, newest first", tags=_TAGS, parameters=[RefitQuery], responses=RefitSerializer(many=True)
    )
    def get(self, request: Request, code: str) -> Response:
        refits = Refit.objects.filter(fleet=self.fleet(code)).defer("result")
        state = self.query(RefitQuery).get("state")
        return self.page(refits.filter(state=state) if state else refits, RefitSerializer)

    @extend_schema(summary="Ask for a refit", tags=_TAGS, request=None, responses={202: RefitStatus})
    def post(self, request: Request, code: str) -> Response:
        """It runs when a worker is free, and is skipped if the report is up to date."""
        fleet = self.fleet(code)
        queue.request(fleet, force=False)
        return Response(self.refit_status(fleet)["refit"], status.HTTP_202_ACCEPTED)


class RefitDetail(_ReportView):
    @extend_schema(summary="One refit, with its report", tags=_TAGS, responses=RefitWithReportSerializer)
    def get(self, request: Request, code: str, id: int) -> Response:
        fleet = self.fleet(code)
        if (refit := Refit.objects.filter(fleet=fleet, pk=id).first()) is None:
            raise NotFound(_("This key has no such record."))
        readable = refit.result and refit.format_version == FORMAT_VERSION
        report = self.shown(fleet, refit.result) if readable else None
        return Response(RefitWithReportSerializer(refit, context={"report": report}).data)


urlpatterns = [
    path("fleets/<str:code>/report/", FleetReport.as_view(), name="fleet-report"),
    path("fleets/<str:code>/report/<str:section>/", ReportSection.as_view(), name="fleet-report-section"),
    path("fleets/<str:code>/refits/", Refits.as_view(), name="fleet-refits"),
    path("fleets/<str:code>/refits/<int:id>/", RefitDetail.as_view(), name="fleet-refit"),
]
