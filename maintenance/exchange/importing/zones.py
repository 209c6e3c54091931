"""A file that comes again after the company's time zone has changed. Its known rows keep the times that they had."""

from collections.abc import Iterator
from datetime import datetime
from zoneinfo import ZoneInfo

from django.db.models import Max, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change, Company
from maintenance.accounts.scoping import current_company
from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.rows import Rows
from maintenance.records.models import Coded, Fleet, Machine, Record

_OWNERS: dict[str, type[Coded]] = {"machine": Machine, "fleet": Fleet}


def keep_earlier_times(ledger: Ledger, rows: Rows) -> None:
    """Read a row in a former zone if that gives the machine and time of a record that was entered in that zone."""
    table = rows.source.table
    column = next((each.name for each in table.columns.values() if each.fills == table.period and each.is_moment), "")
    if not table.period or column not in rows.values or not (eras := list(_former_zones(table.model))):
        return
    owners = [name for name in _OWNERS if name in table.references]
    subjects = [_ids(ledger, rows, name) for name in owners]
    waiting = rows.sound()
    for zone, stored in eras:
        with timezone.override(zone):
            then = Rows(rows.source, ledger.options, ZoneInfo(ledger.options.time_zone or zone.key))
        times: list[datetime | None] = then.values[column]
        if not (given := list(filter(None, times))):
            return
        near = stored.filter(**{f"{table.period}__range": (min(given), max(given))})
        places = set(near.values_list(table.period, *owners))
        known = {index for index in waiting if (times[index], *(each[index] for each in subjects)) in places}
        waiting = [index for index in waiting if index not in known]
        if moved := rows.take_times(then, known, zone):
            message = _(
                "%(file)s: rows that were entered while the time zone was %(zone)s keep their times: %(count)s."
            )
            ledger.note(message % {"file": rows.source.sheet.source, "zone": zone.key, "count": moved})


def _former_zones(model: type[Record]) -> Iterator[tuple[ZoneInfo, QuerySet[Record]]]:
    """From the audit trail, earliest first: each zone in which records were entered, with those records."""
    settings = Change.objects.filter(table=Company._meta.label_lower, object_id=current_company().pk)
    reached = 0
    for change in settings.filter(before__has_key="time_zone").order_by("pk"):
        earlier = Change.objects.filter(table=model._meta.label_lower, pk__lt=change.pk)
        if (last := earlier.aggregate(last=Max("object_id"))["last"] or 0) > reached:
            yield ZoneInfo(change.before["time_zone"]), model.objects.filter(pk__gt=reached, pk__lte=last).order_by()
            reached = last


def _ids(ledger: Ledger, rows: Rows, owner: str) -> list[int | None]:
    codes = rows.values.get(owner) or [""] * len(rows.source.sheet.row_numbers)
    if owner == "fleet" and ledger.options.fleet:
        codes = [code or ("" if rows.get("machine", at) else ledger.options.fleet) for at, code in enumerate(codes)]
    ids = {code: getattr(ledger.find(_OWNERS[owner], code), "pk", None) for code in set(codes)}
    return [ids[code] for code in codes]
