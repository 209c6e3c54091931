"""Takes back one import, from its batch in the audit trail. Whatever people did to its records since then stays."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar
from uuid import UUID

from django.utils.translation import gettext as _

from maintenance.accounts.models import Change
from maintenance.accounts.models.audit import Snapshot
from maintenance.records import rules, writing
from maintenance.records.models import RECORDS, Event, Reading, Record

_CHUNK = 900
_Item = TypeVar("_Item")
# A table refers only to those after it here.
_MODELS = RECORDS[::-1]


@dataclass
class Undone:
    removed: int = 0
    restored: int = 0
    # The table, the record, and why it is not as it was before the import.
    kept: list[tuple[str, str, str]] = field(default_factory=list)

    def keep(self, record: Record, reason: str) -> None:
        self.kept.append((str(record._meta.verbose_name), str(record), reason))


def undo(batch: UUID, progress: Callable[[int, int], object] = lambda done, total: None) -> Undone:
    """Remove the records that the import added and put back the values that it replaced, all or nothing.

    A record or value that differs from what the import left is kept, as is a record that another now needs.
    """
    with writing.batch():
        return _Undoing(batch, progress).run()


class _Undoing:
    def __init__(self, batch: UUID, progress: Callable[[int, int], object]) -> None:
        self._changes = Change.objects.filter(batch=batch).order_by("pk")
        self._progress, self._done, self._total = progress, 0, self._changes.count()
        self._result = Undone()
        # By table and id, for the records that the import changed: the values that it found, and those that it left.
        self._found: dict[str, dict[int, Snapshot]] = defaultdict(dict)
        self._left: dict[str, dict[int, Snapshot]] = defaultdict(dict)
        changed = self._changes.filter(action=Change.Action.CHANGED)
        for table, pk, before, after in changed.values_list("table", "object_id", "before", "after").iterator():
            self._found[table][pk] = before | self._found[table].get(pk, {})
            self._left[table][pk] = self._left[table].get(pk, {}) | after

    def run(self) -> Undone:
        waiting: dict[type[Record], list[Record]] = {model: [] for model in _MODELS}
        for model in _MODELS:
            for records in self._added(model):
                # A new meter's first reading is judged last, against what is left of its machine's readings.
                waiting[model] += filter(_marks_new_meter, records)
                waiting[model] += self._remove([record for record in records if not _marks_new_meter(record)])
        self._restore()
        for model in _MODELS:
            for records in _chunks(self._removable(waiting[model])):
                for record in self._remove(records):
                    self._result.keep(record, _("Other records refer to it."))
        return self._result

    def _added(self, model: type[Record]) -> Iterator[list[Record]]:
        """Those that are still as the import left them."""
        table = model._meta.label_lower
        created = self._changes.filter(table=table, action=Change.Action.CREATED)
        for ids in _chunks(list(created.values_list("pk", flat=True))):
            left = dict(Change.unscoped.filter(pk__in=ids).order_by().values_list("object_id", "after"))
            untouched = []
            for record in _locked(model, list(left)):
                self._found[table].pop(record.pk, None)
                values = left[record.pk] | self._left[table].get(record.pk, {})
                if not _still_has(record, values):
                    self._result.keep(record, _("It was edited after the import."))
                elif (stop := getattr(record, "event", None)) and self._was_edited(stop):
                    self._result.keep(record, _("Its stop was edited after the import."))
                else:
                    untouched.append(record)
            yield untouched
            self._advance(len(ids))

    def _was_edited(self, stop: Event) -> bool:
        """Whether the import added this stop, and the stop will be kept."""
        if stop.version == 1:
            return False
        history = Change.unscoped.filter(table=stop._meta.label_lower, object_id=stop.pk)
        created = history.filter(action=Change.Action.CREATED).first()
        ours = created is not None and self._changes.filter(pk=created.pk).exists()
        return ours and created is not None and not _still_has(stop, created.after)

    def _remove(self, records: Sequence[Record]) -> list[Record]:
        """Returns those that stay, because another record refers to them."""
        needed = writing.referred_to(records)
        writing.remove(free := [record for record in records if record.pk not in needed])
        self._result.removed += len(free)
        return [record for record in records if record.pk in needed]

    def _removable(self, records: list[Record]) -> list[Record]:
        return self._lawful(records, rules.check_removal)

    def _restore(self) -> None:
        records = []
        for model in _MODELS:
            table = model._meta.label_lower
            for ids in _chunks(list(self._found[table])):
                records += [record for record in _locked(model, ids) if self._put_back(record, table)]
        records = self._lawful(records, rules.check)
        writing.store(records, self._advance)
        self._result.restored = len(records)

    def _put_back(self, record: Record, table: str) -> bool:
        now, left = record.snapshot(), self._left[table][record.pk]
        fields = {field.attname: field for field in record.table.fields.values()}
        kept = []
        for name, value in self._found[table][record.pk].items():
            column, other = fields[name], record.table.references.get(fields[name].name)
            if now.get(name) == value:
                continue
            gone = other and value and not other.model.objects.filter(pk=value).exists()
            if now.get(name) != left[name] or gone:
                kept.append(str(column.verbose_name))
            else:
                setattr(record, name, column.to_python(value) if value is not None or column.null else "")
        if kept:
            message = _("These values stay, because of edits after the import: %(fields)s.")
            self._result.keep(record, message % {"fields": ", ".join(kept)})
        return record.snapshot() != now

    def _lawful(self, records: list[Record], check: Callable[[list[Record]], list[rules.Problem]]) -> list[Record]:
        """Without those that the rules refuse. Keeping one can set another against it, so they are asked again."""
        while problems := {id(problem.record): problem for problem in check(records)}:
            for problem in problems.values():
                self._result.keep(problem.record, problem.message)
            records = [record for record in records if id(record) not in problems]
        return records

    def _advance(self, count: int) -> None:
        self._done += count
        self._progress(self._done, self._total)


def _still_has(record: Record, values: Snapshot) -> bool:
    """A field that the trail does not name, because it was added to the table later, counts as at its default."""
    fields = record.table.fields.values()
    now = record.snapshot()
    unnamed = {each.attname for each in fields if each.attname not in values and now.get(each.attname) == each.default}
    return {name: now[name] for name in now.keys() - unnamed} == {
        name: value for name, value in values.items() if value is not None
    }


def _marks_new_meter(record: Record) -> bool:
    return isinstance(record, Reading) and record.meter_replaced


def _chunks(items: list[_Item]) -> Iterator[list[_Item]]:
    return (items[start : start + _CHUNK] for start in range(0, len(items), _CHUNK))


def _locked(model: type[Record], ids: list[int]) -> list[Record]:
    """With what their labels name. The ids come from the company's own trail."""
    records = model.unscoped.filter(pk__in=ids).select_for_update(of=("self",)).order_by("pk")
    return list(records.prefetch_related(*model.table.in_label))
