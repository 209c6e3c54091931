"""Many rows at once, for `writing`. Django's bulk_create spends ten calls on each value, which doubles an import."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

from maintenance.accounts.models import Change
from maintenance.records.models import Record

_MOST_PARAMETERS = 999
_STORED_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.ForeignKey)


def insert(records: Sequence[Record]) -> None:
    """New records of one model."""
    fields = _fields(type(records[0]))
    columns = [_prepared(field, map(attrgetter(field.attname), records)) for field in fields]
    for record, pk in zip(records, _insert(type(records[0]), columns, with_ids=True), strict=True):
        record.pk, record._state.adding, record._state.db = pk, False, DEFAULT_DB_ALIAS


def audit(records: Sequence[Record], *, deleted: bool = False) -> None:
    """The trail of records of one model that were created, or are about to be deleted."""
    snapshots = [record.snapshot() for record in records]
    for record, values in zip(records, snapshots, strict=True):
        record.after_change(*((values, None) if deleted else (None, values)))
    first = records[0].change(*((snapshots[0], None) if deleted else (None, snapshots[0])))
    own: Mapping[str, Iterable[Any]] = {
        "object_id": (record.pk for record in records),
        "label": (record.trail_label() for record in records),
        "before" if deleted else "after": snapshots,
    }
    columns = [
        _prepared(field, own[field.name])
        if field.name in own
        else _prepared(field, [getattr(first, field.attname)]) * len(records)
        for field in _fields(Change)
    ]
    _insert(Change, columns, with_ids=False)


def _fields(model: type[models.Model]) -> list[Any]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]


def _prepared(field: Any, values: Iterable[Any]) -> list[Any]:
    connection = connections[DEFAULT_DB_ALIAS]
    if isinstance(field, _STORED_AS_THEY_ARE):
        return list(values)
    if isinstance(field, models.JSONField):
        return [connection.ops.adapt_json_value(value, field.encoder) for value in values]
    if isinstance(field, models.DateTimeField):
        return list(map(cache(connection.ops.adapt_datetimefield_value), values))
    return list(map(cache(partial(field.get_db_prep_save, connection=connection)), values))


def _insert(model: type[models.Model], columns: list[list[Any]], *, with_ids: bool) -> list[int]:
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.ops.quote_name
    names = ", ".join(quoted(field.column) for field in _fields(model))
    head, tail = f"INSERT INTO {quoted(model._meta.db_table)} ({names})", " RETURNING id" * with_ids
    placeholders = f"({', '.join(['%s'] * len(columns))})"
    lines, size = list(zip(*columns, strict=True)), _MOST_PARAMETERS // len(columns)
    ids: list[int] = []
    with connection.cursor() as cursor:
        for start in range(0, len(lines), size):
            some = lines[start : start + size]
            cursor.execute(f"{head} VALUES {', '.join([placeholders] * len(some))}{tail}", list(chain(*some)))
            if with_ids:
                # Ids rise in the order of insertion, whatever the order in which they are returned.
                ids += sorted(pk for (pk,) in cursor.fetchall())
    return ids
