"""Many rows at once, for `writing`. Django's bulk_create spends ten calls on each value, which doubles an import."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from operator import attrgetter

from django.db import DEFAULT_DB_ALIAS, models

from maintenance.accounts.models import Change
from maintenance.records import sql
from maintenance.records.models import Record
from maintenance.records.models.base import Edit

_trail_kept: ContextVar[bool] = ContextVar("trail_kept", default=True)


@contextmanager
def without_trail() -> Iterator[None]:
    """Only for a database that is thrown away."""
    token = _trail_kept.set(False)
    try:
        yield
    finally:
        _trail_kept.reset(token)


def insert(records: Sequence[Record]) -> None:
    """New records of one model, with their trail."""
    model = type(records[0])
    columns = sql.columns_of(records, _fields(model))
    for record, pk in zip(records, sql.insert(model, columns, with_ids=True), strict=True):
        record.id, record._state.adding, record._state.db = pk, False, DEFAULT_DB_ALIAS  # type: ignore[attr-defined]
    if _trail_kept.get():
        _audit(records, columns, deleted=False)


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
        sql.update(model, sql.columns_of(records, sorted(differing)), [record.pk for record in records])
    if changes:
        sql.insert(Change, sql.columns_of(changes, _fields(Change)), with_ids=False)
    model.after_changes(records[0].company_id, edits)


def audit_deletion(records: Sequence[Record]) -> None:
    """The trail of records of one model that are about to be deleted."""
    _audit(records, sql.columns_of(records, _fields(type(records[0]))), deleted=True)


def _audit(records: Sequence[Record], columns: sql.Columns, *, deleted: bool) -> None:
    model = type(records[0])
    snapshots = model.snapshots({field.attname: values for field, values in columns.items()})
    edits: list[Edit] = [(values, None) if deleted else (None, values) for values in snapshots]
    for record, edit in zip(records, edits, strict=True):
        record.after_change(*edit)
    first = records[0].change(*edits[0])
    own: dict[str, Sequence[object]] = {
        "object_id": list(map(attrgetter("id"), records)),
        "label": model.trail_labels(records),
        "before" if deleted else "after": snapshots,
    }
    entries = {
        field: own.get(field.name) or [getattr(first, field.attname)] * len(records) for field in _fields(Change)
    }
    sql.insert(Change, entries, with_ids=False)
    model.after_changes(records[0].company_id, edits)


def _fields(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]
