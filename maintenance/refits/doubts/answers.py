"""What the forms and the importer ask through `records.doubts`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
from django.db.models import prefetch_related_objects
from django.utils import timezone

from analytics.doubts import Code
from analytics.exposure import Kind, Log, Readings, Stops, instant
from maintenance.records.membership import posting_at
from maintenance.records.models import Event, Fleet, Reading
from maintenance.records.rules import Problem
from maintenance.refits.context import Context
from maintenance.refits.doubts import words
from maintenance.refits.doubts.listing import current_doubts, described, records_of

# A placeholder is a habit and an open stop a state. Neither is a slip in what is being typed.
_RESTS_ON: dict[Code, set[str]] = {
    "stop_date": {"stopped_at"},
    "downtime": {"stopped_at", "returned_at"},
    "repair_hours": {"repair_hours"},
    "cost": {"cost"},
    "meter": {"meter_hours", "at", "stopped_at"},
}
# As far ahead as a record may be dated.
_AHEAD = timedelta(minutes=6)
_LATELY = timedelta(days=14)


def of_stored(fleet: Fleet, **_signal: object) -> list[tuple[type[Event | Reading], list[int], str]]:
    return [(each.model, each.ids, words.sentence(each.doubt)) for each in current_doubts(fleet)]


def of_typed(records: Sequence[Event | Reading], changed: Sequence[str] | None, **_signal: object) -> list[Problem]:
    """The doubts that these records would raise, were they stored unconfirmed."""
    codes = {code for code, fields in _RESTS_ON.items() if changed is None or fields & set(changed)}
    typed = [record for record in records if codes and not _is_bare(record)]
    by_fleet = defaultdict(list)
    prefetch_related_objects([record.machine for record in typed], "assignments")
    for record in typed:
        by_fleet[posting_at(record.machine, getattr(record, record.table.period)).fleet_id].append(record)
    fleets = Fleet.objects.filter(pk__in=by_fleet).select_related("company")
    return [problem for fleet in fleets for problem in _in_fleet(fleet, by_fleet[fleet.pk], codes)]


def _is_bare(record: Event | Reading) -> bool:
    """A breakdown that is reported as it happens has nothing to doubt, and must not wait for the fleet to be read."""
    return (
        isinstance(record, Event)
        and timezone.now() - record.stopped_at < _LATELY
        and all(value is None for value in (record.returned_at, record.repair_hours, record.cost, record.meter_hours))
    )


def _in_fleet(fleet: Fleet, records: Sequence[Event | Reading], codes: set[Code]) -> Iterator[Problem]:
    context = Context(fleet, timezone.now() + _AHEAD)
    numbers = {machine.id: number for number, machine in enumerate(context.recorded.machines)}
    log, by_key = context.recorded.log, {}
    for place, record in enumerate(records, start=2):
        if record.machine_id in numbers:
            key = record.pk or -place
            log, by_key[type(record), key] = _with(log, record, numbers[record.machine_id], key), record
    context.recorded = replace(context.recorded, log=log)
    for doubt in context.doubts:
        model, ids = records_of(doubt, log)
        if doubt.code in codes and (doubted := by_key.get((model, ids[0]))):
            yield Problem(doubted, "", words.question(described(doubt, context.recorded, fleet)))


def _with(log: Log, record: Event | Reading, machine: int, key: int) -> Log:
    """The log with this record in place of its stored self."""
    stops, on_stop = log.stops, isinstance(record, Event)
    readings = log.readings.take((log.readings.key != key) | (log.readings.on_stop != on_stop))
    if isinstance(record, Event):
        at, replaced = instant(record.stopped_at), False
        stop = Stops.of(
            [machine],
            at,
            key=key,
            kind=Kind[record.kind.upper()],
            major=record.severity == Event.Severity.MAJOR,
            returned_at=instant(record.returned_at) if record.returned_at else np.nan,
            repair_hours=np.nan if record.repair_hours is None else record.repair_hours,
            cost=np.nan if record.cost is None else float(record.cost),
            date_only=record.date_only,
            return_unknown=record.return_unknown,
        )
        stops = Stops.of(**stops.take(stops.key != key).columns_with(stop))
    else:
        at, replaced = instant(record.at), record.meter_replaced
    if record.meter_hours is not None:
        reading = Readings.of([machine], at, record.meter_hours, replaced, key=key, on_stop=on_stop)
        readings = Readings.of(**readings.columns_with(reading))
    return replace(log, stops=stops, readings=readings)
