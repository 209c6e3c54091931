from collections.abc import Iterable
from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.api.kpi_table import CsvRenderer, KpiRows
from maintenance.api.result_schemas import one_of
from maintenance.api.serializers import TimesSerializer
from maintenance.api.views.base import KeyView
from maintenance.localization.text import fold
from maintenance.records.models import Fleet
from maintenance.refits.kpi_groups import GROUPS, MOST_ROWS, TooManyRows, side_by_side
from maintenance.refits.kpi_types import FleetKpis
from maintenance.refits.kpis import current_kpis

_ONE_OR_ROWS = one_of("KpisOrRows", FleetKpis, KpiRows)
_CSV = {(200, "text/csv"): {"type": "string"}}


@extend_schema_field({"type": "array", "items": {"type": "string", "enum": list(GROUPS)}})
class _Groups(serializers.ListField):
    """Repeated, or joined by commas."""

    def to_internal_value(self, data: Any) -> list[str]:
        groups = [group.strip() for joined in data for group in joined.split(",") if group.strip()]
        if not set(groups) <= set(GROUPS):
            raise serializers.ValidationError(_("Choose from: %(names)s.") % {"names": ", ".join(GROUPS)})
        return list(dict.fromkeys(groups))


class KpiQuery(TimesSerializer):
    by = _Groups(required=False, help_text="A row for each of these, or for each combination of several.")


class FleetsKpiQuery(KpiQuery):
    fleet = serializers.ListField(
        child=serializers.CharField(max_length=100), required=False, help_text="Only these fleets. Repeatable."
    )


class _KpiView(KeyView):
    renderer_classes = [JSONRenderer, CsvRenderer]

    def rows(self, fleets: Iterable[Fleet], query: dict[str, Any]) -> Response:
        by = query.get("by") or ["fleet"]
        try:
            rows = side_by_side(fleets, by, query.get("from"), query.get("to"))
        except TooManyRows:
            message = _("That makes over %(rows)s rows. Ask for fewer fleets or groups, or a shorter period.")
            raise serializers.ValidationError({"by": [message % {"rows": MOST_ROWS}]}) from None
        headers = {"Content-Disposition": 'attachment; filename="kpis.csv"'} if self.as_csv else {}
        return Response({"by": by, "results": [labels | kpis.as_json() for labels, kpis in rows]}, headers=headers)

    @property
    def as_csv(self) -> bool:
        return isinstance(self.request.accepted_renderer, CsvRenderer)


class OneFleetsKpis(_KpiView):
    @extend_schema(
        summary="A fleet's KPIs",
        tags=["kpis"],
        parameters=[KpiQuery],
        responses={(200, "application/json"): _ONE_OR_ROWS} | _CSV,
    )
    def get(self, request: Request, code: str) -> Response:
        """From the records as they are now: one object, or with `by` a row for each group."""
        fleet, query = self.fleet(code), self.query(KpiQuery)
        if query.get("by") or self.as_csv:
            return self.rows([fleet], query)
        return Response(current_kpis(fleet, query.get("from"), query.get("to")).as_json())


class Kpis(_KpiView):
    @extend_schema(
        summary="Fleets side by side",
        parameters=[FleetsKpiQuery],
        responses={(200, "application/json"): KpiRows} | _CSV,
    )
    def get(self, request: Request) -> Response:
        """A row for each fleet that the key may see, or with `by` for each group in each fleet."""
        query = self.query(FleetsKpiQuery)
        fleets = self.fleets().select_related("company", "workshop")
        codes = {fold(code): code for code in query.get("fleet", [])}
        return self.rows([self.fleet(code) for code in codes.values()] or fleets, query)


urlpatterns = [
    path("kpis/", Kpis.as_view(), name="kpis"),
    path("fleets/<str:code>/kpis/", OneFleetsKpis.as_view(), name="fleet-kpis"),
]
