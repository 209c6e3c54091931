from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework import status
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.api.serializers import FleetSerializer, PeriodSerializer, RefitStatusSerializer
from maintenance.api.views.base import KeyView
from maintenance.records.models import Fleet
from maintenance.refits import results
from maintenance.refits.kpis import current_kpis


class FleetList(ListModelMixin, KeyView):
    serializer_class = FleetSerializer

    def get_queryset(self) -> QuerySet[Fleet]:
        return self.fleets().select_related("workshop")

    def get(self, request: Request) -> Response:
        """The fleets that the key may see."""
        return self.list(request)


class FleetKpis(KeyView):
    def get(self, request: Request, code: str) -> Response:
        """KPIs from the records as they are now, for the days `from` and `to` and all between."""
        fleet = self.fleet(code)
        period = PeriodSerializer(data=request.query_params)
        period.is_valid(raise_exception=True)
        return Response(current_kpis(fleet, period.validated_data.get("from"), period.validated_data.get("to")))


class FleetReport(KeyView):
    def get(self, request: Request, code: str) -> Response:
        """The last finished report, with its age under `refit`."""
        fleet = self.fleet(code)
        report = results.latest(fleet)
        refit: dict[str, Any] = {"refit": RefitStatusSerializer(results.status(fleet)).data}
        if report is None:
            lack = {"detail": _("This fleet has no report yet. Ask again after its first refit."), "code": "no_report"}
            return Response(lack | refit, status.HTTP_404_NOT_FOUND)
        return Response(report.result | refit)
