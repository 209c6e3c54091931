"""The list and the single record of every resource, and the list of deletions."""

import re

from django.db.models import QuerySet
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, PolymorphicProxySerializer, extend_schema, extend_schema_view
from rest_framework import serializers, status
from rest_framework.exceptions import NotFound, PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from maintenance.accounts.models import Change
from maintenance.api import idempotency
from maintenance.api.errors import Conflict, PreconditionFailed
from maintenance.api.records import writes
from maintenance.api.records.filters import Filter, filters_of, since
from maintenance.api.records.serializers import coded_references, serializer_for
from maintenance.api.records.visibility import deletions, is_company_wide, reaches_other_fleets, visible
from maintenance.api.serializers import PagedPeriodSerializer, PageSerializer
from maintenance.api.views.base import KeyView
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Fleet, Record

_ETAG = re.compile(r'(?:W/)?"?([0-9]{1,10})"?')
_TABLES = {model._meta.label_lower: model.table.resource for model in RECORDS}


class _RecordView(KeyView):
    model: type[Record]

    def records(self) -> QuerySet[Record]:
        rows, references = visible(self.model, self.key), coded_references(self.model)
        return rows.select_related(*references) if references else rows

    def require_all_fleets(self) -> None:
        if not self.key.all_fleets:
            raise PermissionDenied(_("This change concerns the whole company, and needs a key for all fleets."))


class RecordList(_RecordView):
    filters: dict[str, Filter]
    parameters: type[PageSerializer]

    def get(self, request: Request) -> Response:
        query, rows = self.query(self.parameters), self.records()
        for name, each in self.filters.items():
            if query.get(name):
                rows = rows.filter(each.condition(query[name]))
        return self.page(rows, serializer_for(self.model), query.get("changed_since"))

    def post(self, request: Request) -> Response:
        model, body = self.model, request.data
        if not model.table.owners:
            self.require_all_fleets()
        self.query(serializers.Serializer)
        answer, repeated = writes.in_transaction(
            lambda: idempotency.once(request, self.key, lambda: writes.create(model, self.key, body))
        )
        return Response(answer, status.HTTP_201_CREATED, headers={"Idempotent-Replayed": "true"} if repeated else {})


class RecordDetail(_RecordView):
    def get(self, request: Request, **_address: object) -> Response:
        return self._answer(self._record())

    def put(self, request: Request, **_address: object) -> Response:
        return self._change(request.data, partial=False)

    def patch(self, request: Request, **_address: object) -> Response:
        return self._change(request.data, partial=True)

    def delete(self, request: Request, **_address: object) -> Response:
        def remove() -> None:
            record = self._locked()
            if isinstance(record, Fleet):
                self.require_all_fleets()
            self.query(serializers.Serializer)
            self._refuse_if_stale(record, None, required=False)
            try:
                writing.delete(record)
            except rules.Refused as refusal:
                raise Conflict(str(refusal)) from None

        writes.in_transaction(remove)
        return Response(status=status.HTTP_204_NO_CONTENT)

    def _change(self, body: object, *, partial: bool) -> Response:
        def change() -> Record:
            record = self._locked()
            self.query(serializers.Serializer)
            if isinstance(body, dict):
                self._refuse_if_stale(record, body.get("version"), required=True)
                if isinstance(record, Fleet):
                    # Another workshop would show other fleets' figures, and another code which codes are taken.
                    stored = {"code": record.code, "workshop": record.workshop and record.workshop.code}
                    if any(body.get(name, value if partial else None) != value for name, value in stored.items()):
                        self.require_all_fleets()
            writes.change(record, self.key, body, partial=partial)
            return record

        return self._answer(writes.in_transaction(change))

    def _record(self, *, lock: bool = False) -> Record:
        rows = self.records().filter(
            pk=self.kwargs["id"] if "id" in self.kwargs else self.fleet(self.kwargs["code"]).pk
        )
        if lock:
            list(self.model.objects.filter(pk__in=rows.values("pk")).select_for_update(no_key=True).order_by())
        if (record := rows.first()) is None:
            raise NotFound(_("This key has no such record."))
        return record

    def _locked(self) -> Record:
        """Of two who write at the same moment, the second waits here and then sees the first one's version."""
        rules.lock_machines([self._record()])
        if is_company_wide(self.model):
            self.require_all_fleets()
        if reaches_other_fleets(record := self._record(lock=True), self.key):
            raise PermissionDenied(writes.OTHER_FLEETS)
        return record

    def _refuse_if_stale(self, record: Record, version: object, *, required: bool) -> None:
        stale = _("This record has changed, and is now at version %(version)s. Read it again.")
        message = stale % {"version": record.version}
        header = self.request.headers.get("If-Match", "").strip()
        if header not in ("", "*") and not ((tag := _ETAG.fullmatch(header)) and int(tag[1]) == record.version):
            raise PreconditionFailed({"If-Match": [message]})
        if version is None and (header or not required):
            return
        if type(version) is not int:
            raise ValidationError({"version": [_("Send the version that you read, here or as the header If-Match.")]})
        if version != record.version:
            raise Conflict({"version": [message]})

    def _answer(self, record: Record) -> Response:
        return Response(serializer_for(type(record))(record).data, headers={"ETag": f'"{record.version}"'})


class DeletionQuery(PageSerializer):
    resource = serializers.ChoiceField(list(_TABLES.values()), required=False)
    changed_since = since("at").field


class DeletionSerializer(serializers.Serializer[Change]):
    resource = serializers.SerializerMethodField()
    id = serializers.IntegerField(source="object_id")
    deleted_at = serializers.DateTimeField(source="at")

    def get_resource(self, change: Change) -> str:
        return _TABLES[change.table]


class Deletions(KeyView):
    @extend_schema(summary="List deleted records", parameters=[DeletionQuery], responses=DeletionSerializer(many=True))
    def get(self, request: Request) -> Response:
        query = self.query(DeletionQuery)
        tables = [table for table, name in _TABLES.items() if name == (query.get("resource") or name)]
        rows = deletions(self.key).filter(table__in=tables).only("table", "object_id", "at")
        if start := query.get("changed_since"):
            rows = rows.filter(at__gte=start)
        return self.page(rows, DeletionSerializer, start)


def _routes(model: type[Record]) -> list[URLPattern]:
    name, noun = model.table.resource, model.__name__
    serializer, filters = serializer_for(model), filters_of(model.table)
    paging = PagedPeriodSerializer if model.table.period else PageSerializer
    parameters = type(f"{noun}Query", (paging,), {name: each.field for name, each in filters.items()})
    either = PolymorphicProxySerializer(f"{noun}OrList", [serializer, serializer(many=True)], None, many=False)
    retry = OpenApiParameter(idempotency.HEADER, location="header", description="A retry with it makes nothing new.")
    seen = OpenApiParameter("If-Match", location="header", description="The `version` or ETag that you read.")
    listing = extend_schema_view(
        get=extend_schema(summary="List, oldest first", parameters=[parameters], responses=serializer(many=True)),
        post=extend_schema(
            summary="Create one, or a list", parameters=[retry], request=either, responses={201: either}
        ),
    )
    single = extend_schema_view(
        get=extend_schema(summary="Read"),
        put=extend_schema(summary="Replace", parameters=[seen]),
        patch=extend_schema(summary="Change some fields", parameters=[seen]),
        delete=extend_schema(summary="Delete", parameters=[seen]),
    )
    attributes = {"model": model, "filters": filters, "parameters": parameters, "serializer_class": serializer}
    address = "<str:code>" if model is Fleet else "<int:id>"
    list_view: type[KeyView] = listing(type(f"{noun}List", (RecordList,), attributes))
    detail_view: type[KeyView] = single(type(noun, (RecordDetail,), attributes))
    return [
        path(f"{name}/", list_view.as_view(), name=name),
        path(f"{name}/{address}/", detail_view.as_view(), name=f"{name}-detail"),
    ]


urlpatterns = [
    *(route for model in RECORDS for route in _routes(model)),
    path("deletions/", Deletions.as_view(), name="deletions"),
]
