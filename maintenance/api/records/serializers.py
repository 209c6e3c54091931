"""A record as JSON, with the model's own field names. The rules that it must pass are in `records.rules`."""

from collections.abc import Mapping, Sequence
from datetime import time
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.utils.model_meta import RelationInfo

from maintenance.accounts.models import ApiKey
from maintenance.api import fields
from maintenance.api.records.visibility import referable
from maintenance.localization.text import fold
from maintenance.records.models import Alias, Coded, Event, Fleet, Reading, Record
from maintenance.records.models.stops import prefetch_costs
from maintenance.records.names import KINDS, Directory


class _Reference(serializers.Field):
    """Another record. One that the key may not see is refused in the same words as one that does not exist."""

    column: str

    def __init__(self, model: type[Record], **options: Any) -> None:
        super().__init__(**options)
        self.model = model
        self._found: dict[object, Record] = {}

    def wanted(self, data: object) -> object:
        """The value to look for in `column`, or None if no record could have it."""
        raise NotImplementedError

    def load(self, values: Sequence[object], key: ApiKey) -> None:
        """One query for all that a request names."""
        rows = referable(self.model, key).filter(**{f"{self.column}__in": set(map(self.wanted, values)) - {None}})
        rows = rows.select_related(*self.model.table.owners) if self.model is Event else rows
        self._found = {getattr(row, self.column): row for row in rows.order_by()}

    def to_internal_value(self, data: object) -> Record:
        if (found := self._found.get(self.wanted(data))) is None:
            names = {"kind": self.model._meta.verbose_name, "name": str(data)[:100]}
            raise serializers.ValidationError(_("This key has no %(kind)s “%(name)s”.") % names)
        return found


@extend_schema_field({"type": "string", "maxLength": 100})
class CodeReference(_Reference):
    column = "key"

    def wanted(self, data: object) -> str | None:
        return fold(str(data)) if type(data) in (str, int) and "\0" not in str(data) else None

    def load(self, values: Sequence[object], key: ApiKey) -> None:
        super().load(values, key)
        missing = {name for name in map(self.wanted, values) if name and name not in self._found}
        if missing and (kind := Alias.kind_of(self.model)):
            directory = Directory(KINDS[kind], missing)
            named = {name: record for name in missing if (record := directory.get(name))}
            allowed = referable(self.model, key).in_bulk([record.pk for record in named.values()])
            self._found.update((name, record) for name, record in named.items() if record.pk in allowed)

    def to_representation(self, record: Coded) -> str:
        return record.code


@extend_schema_field({"type": "integer", "format": "int64"})
class IdReference(_Reference):
    column = "pk"

    def wanted(self, data: object) -> int | None:
        return data if type(data) is int and 0 < data <= fields.LARGEST_ID else None

    def get_attribute(self, record: Record) -> int | None:
        return getattr(record, f"{self.field_name}_id")

    def to_representation(self, pk: int) -> int:
        return pk


class RecordSerializer(serializers.ModelSerializer[Record]):
    record_model: type[Record]
    serializer_choice_field = fields.LabelField
    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.CharField: fields.TextField,
        models.TextField: fields.TextField,
        models.DateField: fields.DayField,
        models.DateTimeField: fields.MomentField,
        models.TimeField: fields.ClockField,
        models.FloatField: fields.NumberField,
        models.DecimalField: fields.MoneyField,
    }

    def build_relational_field(
        self, field_name: str, relation_info: RelationInfo
    ) -> tuple[type[_Reference], dict[str, object]]:
        table = self.record_model.table
        field, model = table.fields[field_name], table.references[field_name].model
        options = {"model": model, "required": not field.null, "allow_null": field.null}
        return CodeReference if issubclass(model, Coded) else IdReference, options

    def get_uniqueness_extra_kwargs(
        self, field_names: object, declared_fields: object, extra_kwargs: object
    ) -> tuple[dict[str, object], dict[str, serializers.HiddenField]]:
        """Duplicates are left to the rules, which find them in bulk and name the other record."""
        return {}, {}

    def load_references(self, bodies: Sequence[object], key: ApiKey) -> None:
        for name, field in self.fields.items():
            if isinstance(field, _Reference):
                field.load([body.get(name) for body in bodies if isinstance(body, Mapping)], key)

    def fill(self, record: Record, body: object) -> Record:
        """Set a JSON object's values on a record. Read-only ones are ignored, so a record can be sent back whole."""
        if not isinstance(body, Mapping):
            raise serializers.ValidationError({"non_field_errors": [_("Send the record as a JSON object.")]})
        errors: Any = {name: [_("There is no such field.")] for name in body if name not in self.fields}
        try:
            values = self.to_internal_value(body)
        except serializers.ValidationError as error:
            errors |= error.detail
        if errors:
            raise serializers.ValidationError(errors)
        if isinstance(record, Event | Reading):
            values["date_only"] = _date_only(record, record.table.period, body, values)
        for name, value in values.items():
            setattr(record, name, value)
        return record


class _RecordList(serializers.ListSerializer[Record]):
    def to_representation(self, data: Any) -> list[object]:
        records = list(data)
        prefetch_costs(record for record in records if isinstance(record, Event))
        return super().to_representation(records)


def _date_only(record: Event | Reading, name: str, body: Mapping[str, object], values: dict[str, Any]) -> bool:
    """A date sent with no time stays a date, and a time of day makes it a time."""
    at = values.get(name, getattr(record, name))
    if fields.is_day(body.get(name)):
        return True
    if at == getattr(record, name) and values.get("date_only", record.date_only) == record.date_only:
        return record.date_only
    if not values.get("date_only"):
        return False
    if timezone.localtime(at).time() == time.min:
        return True
    if record.date_only:
        return False
    raise serializers.ValidationError({"date_only": [_("Send %(field)s as a date with no time.") % {"field": name}]})


def coded_references(model: type[Record]) -> list[str]:
    return [name for name, other in model.table.references.items() if other.is_coded]


@cache
def serializer_for(model: type[Record]) -> type[RecordSerializer]:
    """Every field that the admin edits, so one that is added to a model appears here by itself."""
    # A code can be changed, and an id cannot: a copy of the records should join on the id.
    declared: dict[str, object] = {
        f"{name}_id": serializers.IntegerField(read_only=True, allow_null=model.table.fields[name].null)
        for name in coded_references(model)
    }
    if model is Fleet:  # The name that the report and the import tables give the code.
        declared["fleet"] = serializers.CharField(source="code", read_only=True)
    if model is Event:
        text = "The cost, or where that is empty, the sum of the stop's parts and labour."
        declared["total_cost"] = fields.MoneyField(None, 2, read_only=True, allow_null=True, help_text=text)
    names = ["id", *model.table.fields, *declared, "version", "updated_at"]
    meta = type("Meta", (), {"model": model, "fields": names, "validators": [], "list_serializer_class": _RecordList})
    return type(f"{model.__name__}Serializer", (RecordSerializer,), declared | {"Meta": meta, "record_model": model})
