"""Tables whose rows have an identity, such as a code or a machine and a time: a row adds its record or updates it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import repeat
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from maintenance.accounts.scoping import current_company
from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.rows import Rows
from maintenance.exchange.tables import TABLE_OF
from maintenance.records.models import Coded, Machine, Record


def entries(ledger: Ledger, rows: Rows) -> list[Entry]:
    drafts = [Entry(record, rows, index) for index, record in build(ledger, rows)]
    fields = [name for name in stored_fields(rows) if name != "code"]
    found = merge(ledger, drafts, fields)
    for entry in found:
        if isinstance(entry.record, Machine) and entry.record.fleet_id is None:
            entry.record.fleet = ledger.fleet()
    return found


def stored_fields(rows: Rows) -> list[str]:
    """The model's columns that the sheet speaks of."""
    columns = rows.source.table.columns
    fields = [columns[name].field.attname for name in rows.values if columns[name].stored]
    return list(dict.fromkeys([*fields, "date_only"] if "date_only" in columns else fields))


def build(ledger: Ledger, rows: Rows) -> Iterator[tuple[int, Any]]:
    """An unsaved record for each sound row. What it names by a code is created if it is new."""
    table = rows.source.table
    given: dict[str, list[Any]] = {}
    for name, values in rows.values.items():
        field = table.columns[name].field
        if not table.columns[name].stored:
            continue
        if not field.is_relation:
            given[field.name] = values
        elif issubclass(field.related_model, Coded):
            given[field.name] = list(map(ledger.named(rows, name, field.related_model).get, values))
    if "date_only" in table.columns:
        implied = next(iter(rows.date_only.values()))
        stated = given.get("date_only", implied)
        given["date_only"] = [seen if said is None else said for said, seen in zip(stated, implied, strict=True)]
    given["company"] = [current_company()] * len(rows.source.sheet.row_numbers)
    sound = rows.sound()
    for index, record in zip(sound, _records(table.model, given, sound), strict=True):
        record.normalize()
        yield index, record


def _records(model: type[Record], given: dict[str, list[Any]], indexes: list[int]) -> Iterator[Record]:
    """As `model(**row)` without the row's blanks. Django builds a record three times as fast from values in order."""
    columns: list[Iterable[Any]] = []
    related = {}
    for field in model._meta.concrete_fields:
        default = field.get_default()
        if field.name not in given:
            # Each fleet needs a revision of its own. The time of the last change is set when a record is stored.
            own = callable(field.default) and field.name != "updated_at"
            columns.append([field.get_default() for _index in indexes] if own else repeat(default, len(indexes)))
            continue
        values = list(map(given[field.name].__getitem__, indexes))
        if field.is_relation:
            related[field.name] = values
            columns.append([None if each is None else each.id for each in values])
        else:
            columns.append([default if value is None or value == "" else value for value in values])
    for values_in_order, others in zip(zip(*columns, strict=True), zip(*related.values(), strict=True), strict=True):
        record = model(*values_in_order)  # type: ignore[misc]
        record._state.fields_cache = dict(zip(related, others, strict=True))
        yield record


def merge(ledger: Ledger, drafts: Sequence[Entry], fields: Sequence[str]) -> list[Entry]:
    """The drafts that are new, and the stored records that the others change."""
    if not drafts:
        return []
    model = type(drafts[0].record)
    stored = {_identity(record): record for record in _stored_near(model, drafts)}
    found = []
    for draft in once_each(ledger, drafts, fields):
        record = stored.get(_identity(draft.record))
        if record is None:
            found.append(draft)
        elif update(record, draft.record, fields):
            found.append(draft._replace(record=record))
        else:
            ledger.counts(TABLE_OF[model].name).unchanged += 1
    return found


def once_each(ledger: Ledger, drafts: Iterable[Entry], fields: Sequence[str]) -> Iterator[Entry]:
    """A row that only repeats another is dropped. One with the same identity and other values is refused."""
    seen: dict[tuple[Any, ...], Entry] = {}
    for draft in drafts:
        record = draft.record
        first = seen.setdefault(_identity(record), draft)
        if first is draft:
            yield draft
        elif all(getattr(record, name) == getattr(first.record, name) for name in fields):
            ledger.counts(TABLE_OF[type(record)].name).unchanged += 1
        else:
            field = {"key": "code"}.get(record.identity[-1], record.identity[-1].removesuffix("_id"))
            draft.refuse(field, _("Two rows give different values for the same record."), first)


def update(record: Record, draft: Record, fields: Iterable[str]) -> bool:
    """Copy these fields, and say whether that changed anything. A blank clears a value, if it can be cleared."""
    changed = [name for name in fields if getattr(record, name) != getattr(draft, name)]
    if not changed:
        return False
    before = record.snapshot()
    for name in changed:
        field: models.Field[Any, Any] = record._meta.get_field(name)  # type: ignore[assignment]
        if (value := getattr(draft, name)) is not None or field.null:
            setattr(record, name, value)
    record.normalize()
    return record.snapshot() != before


def _identity(record: Record) -> tuple[Any, ...]:
    return tuple(getattr(record, name) for name in record.identity)


def _stored_near(model: type[Record], drafts: Sequence[Entry]) -> Iterator[Record]:
    """A day's readings need not load those of ten years."""
    stored = model.objects.order_by()
    for name in model.identity:
        values = [getattr(draft.record, name) for draft in drafts]
        if all(isinstance(value, datetime) for value in values):
            stored = stored.filter(**{f"{name}__range": (min(values), max(values))})
    return stored.iterator()
