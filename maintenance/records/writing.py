"""Storing and deleting records under the rules, with their audit trail. Call these inside `scope(company)`."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import groupby

from django.db.models import ProtectedError
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.records import bulk, rules
from maintenance.records.models import RECORDS, Event, Machine, Record
from maintenance.records.revisions import batch

__all__ = ["batch", "delete", "in_use_message", "referred_to", "remove", "save", "store"]

_CHUNK = 1000


def save(*records: Record) -> None:
    """Check and store, all or nothing. Raises rules.Refused, or models.Stale if someone else changed one first."""
    with batch():
        if problems := rules.check(records):
            raise rules.Refused(problems)
        store(records)


def store(records: Sequence[Record], progress: Callable[[int], object] = lambda count: None) -> None:
    """Store, in bulk, records that have passed `rules.check` in this transaction. Changes go first, in their order."""
    changed = [record for record in records if not record._state.adding]
    new: dict[type[Record], list[Record]] = defaultdict(list)
    for record in records:
        if record._state.adding:
            new[type(record)].append(record)
    steps: list[tuple[Callable[[list[Record]], None], list[Record]]] = [
        *((bulk.update, list(group)) for _model, group in groupby(changed, type)),
        *((_insert, group) for group in new.values()),
    ]
    with batch():
        for write, group in steps:
            for start in range(0, len(group), _CHUNK):
                write(chunk := group[start : start + _CHUNK])
                progress(len(chunk))


def _insert(records: list[Record]) -> None:
    now = timezone.now()
    for record in records:
        record.updated_at = now
    bulk.insert(records)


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
        bulk.audit_deletion(records)
        type(records[0]).objects.filter(pk__in=[record.pk for record in records]).delete()


def referred_to(records: Sequence[Record], *, by_details: bool = True) -> set[int]:
    """The ids of those, all of one model, that other records name. A stop's details go with it when it is deleted."""
    needed: set[int] = set()
    if by_details and records and isinstance(records[0], Event):
        photographed = Event.unscoped.filter(pk__in=[each.pk for each in records], photos__isnull=False)
        needed.update(photographed.order_by().values_list("pk", flat=True))
    for model in RECORDS if records else ():
        for name, other in model.table.references.items():
            if other is records[0].table and (by_details or name != "event"):
                referring = model.unscoped.filter(**{f"{name}__in": [each.pk for each in records]})
                needed.update(referring.order_by().values_list(name, flat=True).distinct())
    return needed


def in_use_message(record: Record) -> str:
    if isinstance(record, Machine):
        return _("%(record)s has a history, so it cannot be deleted. Retire it instead.") % {"record": record}
    return _("Other records refer to %(record)s, so it cannot be deleted.") % {"record": record}
