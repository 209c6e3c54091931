"""Whether what others saved while an import worked on its copy can stand beside it.

It can if each of those saves would have been accepted, and meant the same, had it come just after the import.
"""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from django.db import models

from maintenance.accounts.models import Change, Company
from maintenance.exchange.staging.copies import MODELS, Edits
from maintenance.localization.text import unspaced
from maintenance.records import rules
from maintenance.records.models import RECORDS, Alias, Coded, Covariate, Event, Fleet, Record

_LOOKUP_SIZE = 900
_MODELS = {model._meta.label_lower: model for model in MODELS if model is not Change}


class Overtaken(Exception):
    """Somebody saved what the import should have seen. It has to start again."""


def check(last_change: int, edits: Edits, batch: UUID) -> None:
    """Call with the import's rows in the real tables, and the company's lock held."""
    others = Change.objects.filter(pk__gt=last_change, table__in=_MODELS).exclude(batch=batch).order_by()
    if others.filter(batch__isnull=False).exists():
        raise Overtaken  # Another import, or an undo.
    rewritten = {model: {*edits.changed.get(model, ()), *edits.deleted.get(model, ())} for model in _MODELS.values()}
    saved: dict[type[models.Model], set[int]] = defaultdict(set)
    for change in others:
        model = _MODELS[change.table]
        ours = (
            change.object_id in rewritten[model] or (change.before | change.after).get("event_id") in rewritten[Event]
        )
        if ours or _changes_the_reading(change, model):
            raise Overtaken
        saved[model].add(change.object_id)
    for model in RECORDS:
        ids = sorted(saved[model])
        for start in range(0, len(ids), _LOOKUP_SIZE):
            records = list(model.objects.filter(pk__in=ids[start : start + _LOOKUP_SIZE]))
            if _were_imported_too(records, edits.added[model]) or rules.check(records, as_exported=True):
                raise Overtaken


def _changes_the_reading(change: Change, model: type[models.Model]) -> bool:
    """Whether the files might now be read otherwise, as with another time zone or name."""
    if model in (Company, Alias) or change.before.get("meter_replaced"):
        return True
    if model is Fleet and change.action == Change.Action.CREATED:
        return True  # New machines go to the company's only fleet.
    return issubclass(model, Coded) and ("code" in change.before or (model is Covariate and "kind" in change.before))


def _were_imported_too(records: Sequence[Record], added: range) -> bool:
    """A name that is spaced otherwise, or a stop with the same machine and time, which a row would have matched."""
    if not records or not added:
        return False
    if stops := [record for record in records if isinstance(record, Event)]:
        alike = Event.unscoped.filter(
            machine__in={stop.machine_id for stop in stops}, stopped_at__in={stop.stopped_at for stop in stops}
        )
        places = {(stop.machine_id, stop.stopped_at) for stop in stops}
        others = alike.exclude(pk__in=[stop.pk for stop in stops]).values_list("pk", "machine_id", "stopped_at")
        return any(pk in added and (machine, time) in places for pk, machine, time in others)
    if not (coded := [record for record in records if isinstance(record, Coded)]):
        return False
    new = type(coded[0]).objects.filter(pk__gte=added.start, pk__lt=added.stop)
    imported = new.exclude(pk__in=[record.pk for record in coded]).values_list("key", flat=True)
    return not {unspaced(record.key) for record in coded}.isdisjoint(map(unspaced, imported))
