"""A log's column of hours waited for parts: each filled cell becomes a hold within its stop."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.exchange.importing.ledger import Entry, Ledger
from maintenance.localization.display import number_text
from maintenance.records.models import Event, Hold
from maintenance.records.rules.holds import stored_holds

COLUMN = "parts_wait_hours"
_HOUR = timedelta(hours=1)
# Hours are often written to one decimal.
_ROUNDING = timedelta(minutes=3)


def entries(ledger: Ledger, stops: Sequence[Entry]) -> Iterator[Entry]:
    """A stop's only hold for parts follows the column. Several say more than one number can, so they stay."""
    waiting = [(entry, hours) for entry in stops if (hours := entry.rows.get(COLUMN, entry.position))]
    stored: dict[int | None, list[Hold]] = defaultdict(list)
    for hold in stored_holds([entry.record.pk for entry, _hours in waiting if entry.record.pk]):
        if hold.reason == Hold.Reason.PARTS:
            stored[hold.event_id].append(hold)
    differing = 0
    for entry, hours in waiting:
        entry = entry._replace(header=entry.rows.header(COLUMN))
        if not isinstance(stop := entry.record, Event) or not (span := _span(entry, stop, hours)):
            continue
        holds = stored[stop.pk]
        if len(holds) > 1 or (holds and _says_the_same(holds, stop, span[1] - span[0])):
            differing += not _says_the_same(holds, stop, span[1] - span[0])
            ledger.counts(Hold.table.name).unchanged += 1
        elif stop.pk:  # After a problem the stops are not stored, but their cells are still checked.
            hold = holds[0] if holds else Hold(reason=Hold.Reason.PARTS)
            hold.event, (hold.starts_at, hold.ends_at) = stop, span
            yield entry._replace(record=hold)
    if differing:
        message = _("Stops that keep their several holds for parts, although the log gives other hours: %(count)s.")
        ledger.note(message % {"count": differing})


def _span(entry: Entry, stop: Event, hours: float) -> tuple[datetime, datetime] | None:
    """Before the repair start if it fits there, else after it, else as late as the stop allows."""
    now = timezone.now()
    first, start, last = stop.stopped_at, stop.repair_started_at, min(stop.latest_return or now, now).astimezone(UTC)
    if hours < 0:
        entry.refuse("", _("A wait cannot be negative."))
        return None
    if hours > (last - first + _ROUNDING) / _HOUR:
        message = _("The wait for parts, %(wait)s hours, is longer than the stop, which lasted %(hours)s.")
        lasted = max(0, round((last - first) / _HOUR, 2))
        entry.refuse("", message % {"wait": number_text(hours), "hours": number_text(lasted)})
        return None
    wait = min(timedelta(seconds=round(hours * 3600)), last - first)
    if wait <= timedelta():
        return None
    if start is not None and first + wait > start:
        first = max(first, min(start, min(stop.returned_at or last, last) - wait))
    return first, first + wait


def _says_the_same(holds: list[Hold], stop: Event, wait: timedelta) -> bool:
    last = stop.latest_return or timezone.now()
    spans = [(hold.starts_at, hold.ends_at or last) for hold in holds]
    within = all(stop.stopped_at <= start <= end <= last for start, end in spans)
    return within and abs(sum((end - start for start, end in spans), -wait)) <= _ROUNDING
