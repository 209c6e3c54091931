"""Tables whose rows have an identity, such as a code or a machine and a time: a row adds its record or updates it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import Q
from django.db.models.base import ModelState
from django.utils.translation import gettext as _

from maintenance.accounts.scoping import current_company
from maintenance.exchange.importing import aliases, details, matching, zones
from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.exchange.rows import Rows
from maintenance.records.declaration import Table
from maintenance.records.models import Coded, Hold, Machine, Record

_Record = TypeVar("_Record", bound=Record)


def entries(ledger: Ledger, table: Table, sheets: list[Rows] | None = None) -> list[Entry]:
    found = []
    for rows in ledger.read(table.name) if sheets is None else sheets:
        drafts = [Entry(record, rows, index) for index, record in build(ledger, rows, table.model)]
        drafts = aliases.under_present_codes(ledger, drafts)
        # A record keeps the spelling of its code, and a line that of its mechanic.
        kept = ("code",) if table.is_coded else table.identity if table.repeatable else ()
        fields = [name for name in stored_fields(rows) if name not in kept]
        for entry in (_merge_lines if table.repeatable else merge)(ledger, drafts, fields):
            if isinstance(entry.record, Machine) and entry.record.fleet_id is None:
                entry.record.fleet = ledger.fleet()
            found.append(entry)
    return found


def stored_fields(rows: Rows) -> list[str]:
    """The model's columns that the sheet speaks of."""
    columns = rows.source.table.columns
    fields = [columns[name].field.attname for name in rows.values if columns[name].stored]
    return list(dict.fromkeys([*fields, "date_only"] if "date_only" in columns else fields))


def build(ledger: Ledger, rows: Rows, model: type[_Record]) -> Iterator[tuple[int, _Record]]:
    """An unsaved record for each sound row. What it names by a code is created if it is new."""
    table = model.table
    zones.keep_earlier_times(ledger, rows)
    given: dict[str, Sequence[object]] = {"event": details.stops_of(ledger, rows)} if table.details_a_stop else {}
    for name, values in rows.values.items():
        if not (field := table.columns[name].fills):
            continue
        if field not in table.references:
            given[field] = values
        elif issubclass(other := table.references[field].model, Coded):
            given[field] = list(map(ledger.named(rows, name, other).get, values))
    if "date_only" in table.columns:
        implied = next(iter(rows.date_only.values()))
        stated = given.get("date_only", implied)
        given["date_only"] = [seen if said is None else said for said, seen in zip(stated, implied, strict=True)]
    given["company"] = [current_company()] * len(rows.source.sheet.row_numbers)
    sound = rows.sound()
    for index, record in zip(sound, _records(model, given, sound), strict=True):
        record.normalize()
        if isinstance(record, Hold):
            details.settle_days(record, rows, index)
        yield index, record


def _records(model: type[_Record], given: dict[str, Sequence[Any]], indexes: list[int]) -> Iterator[_Record]:
    """As `model(**row)` without the row's blanks. Filled in as pickle does it, a record is made five times as fast."""
    defaults, columns, related = {}, {}, {}
    for field in model._meta.concrete_fields:
        defaults[field.attname] = default = field.get_default()
        if field.name in given:
            values = list(map(given[field.name].__getitem__, indexes))
            if field.is_relation:
                related[field.name] = values
                columns[field.attname] = [each and each.id for each in values]
            else:
                columns[field.attname] = [default if value is None or value == "" else value for value in values]
        # Each fleet needs a revision of its own. The time of the last change is set when a record is stored.
        elif callable(field.default) and field.name != "updated_at":
            columns[field.attname] = [field.get_default() for _index in indexes]
    defaults["_state"] = None
    for row, others in zip(zip(*columns.values(), strict=True), zip(*related.values(), strict=True), strict=True):
        record, state = object.__new__(model), ModelState()
        record.__dict__ = own = defaults.copy()
        own.update(zip(columns, row, strict=False))
        own["_state"], state.fields_cache = state, dict(zip(related, others, strict=False))
        yield record


def merge(ledger: Ledger, drafts: Sequence[Entry], fields: Sequence[str]) -> list[Entry]:
    """The drafts that are new, and the stored records that the others change."""
    if not drafts:
        return []
    model = type(drafts[0].record)
    stored = {record.identity(): record for record in _stored_near(model, drafts)}
    found = []
    for draft in once_each(ledger, drafts, fields):
        record = stored.get(draft.record.identity())
        if record is None:
            found.append(draft)
        elif update(record, draft.record, fields):
            found.append(draft._replace(record=record))
        else:
            ledger.counts(model.table.name).unchanged += 1
    return found


def _merge_lines(ledger: Ledger, drafts: Sequence[Entry], fields: Sequence[str]) -> Iterator[Entry]:
    """Where an identity may repeat, every row is a record. Rows find their equals first, and then correct the rest."""
    if not drafts:
        return
    model = type(drafts[0].record)
    free: dict[tuple[object, ...], list[Record]] = defaultdict(list)
    stop_ids = [draft.record.serializable_value("event") for draft in drafts]
    near = Q(event__id__range=(min(stop_ids), max(stop_ids)))
    for record in model.objects.filter(near).order_by("pk").iterator():
        free[record.identity()].append(record)
    unequal = []
    for draft in drafts:
        stored = free[draft.record.identity()]
        equals = (each for each in stored if all(getattr(each, name) == getattr(draft.record, name) for name in fields))
        if equal := next(equals, None):
            stored.remove(equal)
            ledger.counts(model.table.name).unchanged += 1
        else:
            unequal.append(draft)
    rows_left = Counter(draft.record.identity() for draft in unequal)
    unclear = {identity for identity, count in rows_left.items() if len(free[identity]) > count}
    for draft in unequal:
        if (identity := draft.record.identity()) in unclear:
            message = _("The stop has several such lines. List them all, so that it is clear which one changes.")
            draft.refuse(model.table.identity_field, message)
        elif free[identity]:
            update(record := free[identity].pop(0), draft.record, fields)
            yield draft._replace(record=record)
        else:
            yield draft


def once_each(ledger: Ledger, drafts: Iterable[Entry], fields: Sequence[str]) -> Iterator[Entry]:
    """A row that only repeats another is dropped. One with the same identity and other values is refused."""
    seen: dict[tuple[object, ...], Entry] = {}
    for draft in drafts:
        record = draft.record
        first = seen.setdefault(record.identity(), draft)
        if first is draft:
            yield draft
        elif all(getattr(record, name) == getattr(first.record, name) for name in fields):
            ledger.counts(record.table.name).unchanged += 1
        else:
            draft.refuse(record.table.identity_field, _("Two rows give different values for the same record."), first)


def update(record: Record, draft: Record, fields: Iterable[str]) -> bool:
    """Copy these fields, and say whether that changed anything. A blank clears a value, if it can be cleared."""
    changed = [name for name in fields if getattr(record, name) != getattr(draft, name)]
    if not changed:
        return False
    before = record.snapshot()
    for name in changed:
        if (value := getattr(draft, name)) is not None or record._meta.get_field(name).null:
            setattr(record, name, value)
    record.normalize()
    return record.snapshot() != before


def _stored_near(model: type[Record], drafts: Sequence[Entry]) -> Iterator[Record]:
    """A day's readings need not load those of ten years."""
    stored = model.objects.order_by()
    for name in model.table.identity:
        values = [getattr(draft.record, name) for draft in drafts]
        if all(isinstance(value, datetime) for value in values):
            stored = stored.filter(**{f"{name}__range": (min(values), max(values))})
        elif name == "machine_id" and None not in values and len(ids := set(values)) <= matching.LOOKUP_SIZE:
            stored = stored.filter(**{f"{name}__in": ids})
    return stored.iterator()
