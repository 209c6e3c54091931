"""The stop that each row speaks of, in a table of a stop's details."""

from collections import defaultdict
from datetime import datetime

from django.db.models import prefetch_related_objects
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.exchange.importing import matching
from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.rows import Rows
from maintenance.localization.text import ascii_digits, tidy
from maintenance.records.models import Event, Hold, Machine


def stops_of(ledger: Ledger, rows: Rows) -> list[Event | None]:
    """By the row's reference, or else by its machine and time. A row that names no single stop is left out."""
    references, places = {}, {}
    for index in rows.sound():
        machine, time = ledger.find(Machine, rows.get("machine", index) or ""), rows.get("stopped_at", index)
        if reference := rows.get("reference", index):
            references[index] = ascii_digits(tidy(reference))
        elif machine and time:
            places[index] = (machine.pk, time)
    stored: dict[object, list[Event]] = defaultdict(list)
    for stop in matching.referenced(list(set(references.values()))):
        stored[stop.reference].append(stop)
    for stop in reversed(matching.stored_at(set(places.values()))):
        stored[stop.machine_id, stop.stopped_at].append(stop)
    prefetch_related_objects([stop for found in stored.values() for stop in found], "machine")
    stops: list[Event | None] = [None] * len(rows.source.sheet.row_numbers)
    for index in rows.sound():
        found = stored[references.get(index) or places.get(index)]
        if index in places and (number := rows.get("stop_number", index)) is not None:
            found = found[number - 1 : number] if number > 0 else []
        if len(found) == 1:
            stops[index] = found[0]
        elif ledger.withheld:
            rows.leave_out(index)  # Its stop may be among those that were not stored.
        elif found:
            rows.refuse(index, None, _("Several stops have this machine and time. Give a reference or a stop_number."))
        else:
            rows.refuse(index, None, _("No stop has this row's reference, or else its machine and time."))
    return stops


def settle_days(hold: Hold, rows: Rows, index: int) -> None:
    """A date alone is stored as midnight, which must not put it before a time on the same day."""
    zone = rows.former_zones.get(index)

    def not_before(name: str, moment: datetime, other: datetime) -> datetime:
        same_day = timezone.localdate(moment, zone) == timezone.localdate(other, zone)
        return max(moment, other) if same_day and rows.date_only[name][index] else moment

    hold.starts_at = not_before("from", hold.starts_at, hold.event.stopped_at)
    if hold.ends_at is not None:
        hold.ends_at = not_before("to", hold.ends_at, hold.starts_at)
