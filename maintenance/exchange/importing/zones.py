"""A file that comes again after the company's time zone has changed. Its known rows keep the times that they had."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import DateTimeField, Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change, Company
from maintenance.accounts.models.audit import Snapshot
from maintenance.accounts.scoping import current_company
from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.rows import Rows
from maintenance.records.declaration import Table
from maintenance.records.models import Coded, Fleet, Machine, Record

_OWNERS: dict[str, type[Coded]] = {"machine": Machine, "fleet": Fleet}
# No two zones are further apart.
_REACH = timedelta(days=2)


class _Era(NamedTuple):
    zone: ZoneInfo
    entered: QuerySet[Record]
    changes_since: QuerySet[Change]


class _Times(NamedTuple):
    """A record's times by field: as they were when the zone was changed, which may have moved them, and now."""

    then: dict[str, datetime]
    now: dict[str, datetime]


def keep_earlier_times(ledger: Ledger, rows: Rows) -> None:
    """A row that, read in a former zone, has the machine and time of a record entered there gets its present times."""
    table = rows.source.table
    fields = {name: table.columns[name].fills for name in rows.date_only}
    _keep(ledger, rows, table, fields)
    if table.details_a_stop and "stopped_at" in fields:
        _keep(ledger, rows, table.references["event"], {"stopped_at": "stopped_at"})


def _keep(ledger: Ledger, rows: Rows, table: Table, fields: dict[str, str]) -> None:
    """`fields` has the table's field for each column of times."""
    column = next((name for name, field in fields.items() if field and field == table.period), None)
    if column is None or not (eras := list(_eras(table.model))):
        return
    subjects = [_ids(ledger, rows, name) for name in _OWNERS if name in table.references]
    waiting, changed = set(rows.sound()), set()
    for era in eras:
        with timezone.override(era.zone):
            read = Rows(rows.source, ledger.options, ZoneInfo(ledger.options.time_zone or era.zone.key)).values
        stored = _stored(era, table, list(filter(None, read[column])))
        for index in list(waiting):
            if times := stored.get((read[column][index], *(each[index] for each in subjects))):
                waiting.remove(index)
                if not (shift := times.now[table.period] - times.then[table.period]):
                    rows.former_zones[index] = era.zone
                for name, field in fields.items():
                    if at := read[name][index]:
                        at = times.now.get(field, at + shift) if shift and at == times.then.get(field) else at + shift
                        if at != rows.values[name][index]:
                            rows.values[name][index] = at
                            changed.add(index)
    message = _("%(file)s: rows that were entered before the time zone changed keep their times: %(count)s.")
    ledger.note_rows(message, rows, changed)


def _eras(model: type[Record]) -> Iterator[_Era]:
    """From the audit trail, earliest first: each former zone in which such records were entered."""
    settings = Change.objects.filter(table=Company._meta.label_lower, object_id=current_company().pk)
    trail, reached = Change.objects.filter(table=model._meta.label_lower), 0
    for change in settings.filter(before__has_key="time_zone").order_by("pk"):
        if (last := trail.filter(pk__lt=change.pk).aggregate(last=Max("object_id"))["last"] or 0) > reached:
            entered = model.objects.filter(pk__gt=reached, pk__lte=last).order_by()
            since = trail.filter(pk__gt=change.pk, action=Change.Action.CHANGED)
            yield _Era(ZoneInfo(change.before["time_zone"]), entered, since)
            reached = last


def _stored(era: _Era, table: Table, wanted: list[datetime]) -> dict[tuple[object, ...], _Times]:
    """The era's records around these times, by the time that they had then and their owners."""
    if not (wanted := [at for at in wanted if 1 < at.year < 9999]):
        return {}
    near = era.entered.filter(**{f"{table.period}__range": (min(wanted) - _REACH, max(wanted) + _REACH)})
    fields = [name for name, field in table.fields.items() if isinstance(field, DateTimeField)]
    owners = [name for name in _OWNERS if name in table.references]
    earlier: dict[int, Snapshot] = defaultdict(dict)
    edits = era.changes_since.filter(object_id__in=near.values("pk")).order_by("-pk")
    for pk, before in edits.values_list("object_id", "before"):
        earlier[pk] |= before
    found = {}
    for row in near.values("pk", *fields, *owners):
        now, before = {name: row[name] for name in fields if row[name]}, earlier[row["pk"]]
        then = now | {name: datetime.fromisoformat(before[name]) for name in fields if before.get(name)}
        found[then[table.period], *(row[name] for name in owners)] = _Times(then, now)
        if table.details_a_stop:  # A hold that was given by its day alone begins with its stop.
            midnight = datetime.combine(then[table.period].astimezone(era.zone), time(), era.zone)
            found.setdefault((midnight,), _Times(then, now))
    return found


def _ids(ledger: Ledger, rows: Rows, owner: str) -> list[int | None]:
    codes = rows.values.get(owner) or [""] * len(rows.source.sheet.row_numbers)
    if owner == "fleet" and ledger.options.fleet:
        codes = [code or ("" if rows.get("machine", at) else ledger.options.fleet) for at, code in enumerate(codes)]
    ids = {code: getattr(ledger.find(_OWNERS[owner], code), "pk", None) for code in set(codes)}
    return [ids[code] for code in codes]
