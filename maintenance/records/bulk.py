"""Many rows at once, for `writing`. Django's bulk_create spends ten calls on each value, which doubles an import."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

from maintenance.accounts.models import Change
from maintenance.records.models import Record
from maintenance.records.models.base import Edit

_MOST_PARAMETERS = 999
_STORED_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.ForeignKey)


def insert(records: Sequence[Record]) -> None:
    """New records of one model."""
    columns = _columns(records, _fields(type(records[0])))
    for record, pk in zip(records, _insert(type(records[0]), columns, with_ids=True), strict=True):
        record.pk, record._state.adding, record._state.db = pk, False, DEFAULT_DB_ALIAS


def update(records: Sequence[Record]) -> None:
    """Stored records of one model, each with its entry in the trail, as `save` would leave them. Raises Stale."""
    model = type(records[0])
    rows = model.objects.select_for_update(no_key=True).filter(pk__in=[record.pk for record in records])
    stored = {row.pk: row for row in rows.order_by("pk")}
    models.prefetch_related_objects(records, *model.table.in_label)
    changes, edits, differing = [], [], set()
    for record in records:
        record.join_company()
        record.before_write(stored.get(record.pk))
        old, stored[record.pk] = stored[record.pk], record
        differing |= {each for each in _fields(model) if getattr(old, each.attname) != getattr(record, each.attname)}
        if (before := old.snapshot()) != (after := record.snapshot()):
            changes.append(record.change(before, after))
            edits.append((before, after))
            record.after_change(before, after)
    if differing:
        _update(records, sorted(differing))
    _insert(Change, _columns(changes, _fields(Change)), with_ids=False)
    model.after_changes(records[0].company_id, edits)


def audit(records: Sequence[Record], *, deleted: bool = False) -> None:
    """The trail of records of one model that were created, or are about to be deleted."""
    snapshots = [record.snapshot() for record in records]
    edits: list[Edit] = [(values, None) if deleted else (None, values) for values in snapshots]
    for record, edit in zip(records, edits, strict=True):
        record.after_change(*edit)
    first = records[0].change(*edits[0])
    own: Mapping[str, Iterable[object]] = {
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
    records[0].after_changes(records[0].company_id, edits)


def _fields(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]


def _columns(rows: Sequence[models.Model], fields: list[models.Field]) -> list[list[object]]:
    return [_prepared(field, map(attrgetter(field.attname), rows)) for field in fields]


def _prepared(field: models.Field, values: Iterable[Any]) -> list[object]:
    connection = connections[DEFAULT_DB_ALIAS]
    if isinstance(field, _STORED_AS_THEY_ARE):
        return list(values)
    if isinstance(field, models.JSONField):
        return [connection.ops.adapt_json_value(value, field.encoder) for value in values]
    if isinstance(field, models.DateTimeField):
        return list(map(cache(connection.ops.adapt_datetimefield_value), values))
    return list(map(cache(partial(field.get_db_prep_save, connection=connection)), values))


def _update(records: Sequence[Record], fields: list[models.Field]) -> None:
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.ops.quote_name
    settings = ", ".join(f"{quoted(str(field.column))} = %s" for field in fields)
    lines = list(zip(*_columns(records, fields), (record.pk for record in records), strict=True))
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {quoted(records[0]._meta.db_table)} SET {settings} WHERE id = %s", lines)


def _insert(model: type[models.Model], columns: list[list[object]], *, with_ids: bool) -> list[int]:
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.ops.quote_name
    names = ", ".join(quoted(str(field.column)) for field in _fields(model))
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
