"""Storing and deleting records under the rules, with their audit trail. Call these inside `scope(company)`."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import chain
from operator import attrgetter

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change
from maintenance.records import rules
from maintenance.records.models import Machine, Record
from maintenance.records.revisions import batch

__all__ = ["batch", "delete", "remove", "save", "store"]

_CHUNK = 5000
_MOST_PARAMETERS = 999
_STORED_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.ForeignKey)


def save(*records: Record) -> None:
    """Check and store, all or nothing. Raises rules.Refused, or models.Stale if someone else changed one first."""
    with batch():
        if problems := rules.check(records):
            raise rules.Refused(problems)
        store(records)


def store(records: Sequence[Record], progress: Callable[[int], object] = lambda count: None) -> None:
    """Store records that have passed `rules.check` in this transaction: the new ones in bulk."""
    new: dict[type[Record], list[Record]] = defaultdict(list)
    with batch():
        for record in records:
            if record._state.adding:
                new[type(record)].append(record)
            else:
                record.save()
                progress(1)
        for model, group in new.items():
            for start in range(0, len(group), _CHUNK):
                _insert(model, chunk := group[start : start + _CHUNK])
                progress(len(chunk))


def _insert(model: type[Record], records: list[Record]) -> None:
    now = timezone.now()
    for record in records:
        record.updated_at = now
    _bulk_create(model, records)
    changes = []
    for record in records:
        values = record.snapshot()
        changes.append(record.change(None, values))
        record.after_change(None, values)
    _bulk_create(Change, changes)


def _bulk_create(model: type[models.Model], rows: Sequence[models.Model]) -> None:
    """As Django's, which spends ten calls on each value and so takes as long as all the rest of an import."""
    connection = connections[DEFAULT_DB_ALIAS]
    quoted = connection.ops.quote_name
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns = []
    for field in fields:
        values = list(map(attrgetter(field.attname), rows))
        if not isinstance(field, _STORED_AS_THEY_ARE):
            prepare = partial(field.get_db_prep_save, connection=connection)
            values = list(map(prepare if isinstance(field, models.JSONField) else cache(prepare), values))
        columns.append(values)
    lines = list(zip(*columns, strict=True))
    head = f"INSERT INTO {quoted(model._meta.db_table)} ({', '.join(quoted(str(field.column)) for field in fields)})"
    placeholders = f"({', '.join(['%s'] * len(fields))})"
    size = _MOST_PARAMETERS // len(fields)
    with connection.cursor() as cursor:
        for start in range(0, len(rows), size):
            some = lines[start : start + size]
            cursor.execute(f"{head} VALUES {', '.join([placeholders] * len(some))} RETURNING id", list(chain(*some)))
            # Ids rise in the order of insertion, whatever the order in which they are returned.
            for row, (pk,) in zip(rows[start : start + size], sorted(cursor.fetchall()), strict=True):
                row.pk, row._state.adding, row._state.db = pk, False, connection.alias


def delete(*records: Record) -> None:
    """Delete in the order given, all or nothing. Raises rules.Refused for a record that others depend on."""
    with batch():
        if problems := rules.check_removal(records):
            raise rules.Refused(problems)
        for record in records:
            try:
                record.delete()
            except ProtectedError as error:
                raise rules.Refused([rules.Problem(record, "", in_use_message(record))]) from error


def remove(records: Sequence[Record]) -> None:
    """Delete, in bulk, records of one model that have passed `rules.check_removal` and that no record refers to."""
    if not records:
        return
    with batch():
        changes = []
        for record in records:
            values = record.snapshot()
            changes.append(record.change(values, None))
            record.after_change(values, None)
        _bulk_create(Change, changes)
        type(records[0]).objects.filter(pk__in=[record.pk for record in records]).delete()


def in_use_message(record: Record) -> str:
    if isinstance(record, Machine):
        return _("%(record)s has a history, so it cannot be deleted. Retire it instead.") % {"record": record}
    return _("Other records refer to %(record)s, so it cannot be deleted.") % {"record": record}
