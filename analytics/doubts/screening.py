"""All of a log's doubts, and the log without the doubted values."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from analytics.doubts import amounts, dates, meters
from analytics.doubts.doubt import Code, Doubt
from analytics.exposure import Log, WorkingCalendar
from analytics.exposure.arrays import Flags, rows_by_machine
from analytics.exposure.meter import Meter
from analytics.exposure.outages import worked_since


def find_doubts(log: Log, calendar: WorkingCalendar, days_of: dates.DaysOf | None = None) -> list[Doubt]:
    """Dates are taken to have been typed in the Gregorian calendar, unless `days_of` says otherwise."""

    def gregorian(at: float) -> list[date]:
        return [date(1970, 1, 1) + timedelta(days=calendar.local_time.days(np.array([at]))[0])]

    stops, readings = log.stops, log.readings
    on_stops = np.where(readings.on_stop, readings.meter_hours, np.nan)
    unfilled = [
        *amounts.placeholders("unfilled_repair_hours", stops.repair_hours, stops.kind, stops.confirmed),
        *amounts.placeholders("unfilled_cost", stops.cost, stops.kind, stops.confirmed),
        *amounts.placeholders("unfilled_meter", on_stops, np.zeros_like(readings.machine), readings.confirmed),
    ]
    filled = without_doubted(log, unfilled).stops
    strays = list(dates.stray_stops(log, calendar, days_of or gregorian))
    misdated = _marked(strays, len(stops), "stop_date")
    of_stops = [
        *dates.long_stops(filled, days_of or gregorian),
        *amounts.long_repairs(filled),
        *amounts.high_costs(filled),
        *_perhaps_left_open(log),
    ]
    # A wrong date explains a long or open stop as well.
    of_stops = [each for each in of_stops if each.code in ("cost", "repair_hours") or not misdated[each.rows[0]]]
    read = np.flatnonzero(~_marked(unfilled, len(readings), "unfilled_meter"))
    of_meters = [replace(each, rows=read[each.rows]) for each in meters.high_readings(readings.take(read))]
    return [*unfilled, *strays, *of_stops, *of_meters]


def without_doubted(log: Log, doubts: Sequence[Doubt]) -> Log:
    """Each doubted value becomes unknown. A stop with a doubted date moves to `undated`. An open stop stays open."""
    if not doubts:
        return log
    stops, readings = log.stops, log.readings

    def marked(*codes: Code) -> Flags:
        return _marked(doubts, len(stops), *codes)

    untimed, misdated = marked("downtime"), marked("stop_date")
    stops = replace(
        stops,
        repair_started_at=np.where(untimed, np.nan, stops.repair_started_at),
        returned_at=np.where(untimed, np.nan, stops.returned_at),
        return_unknown=stops.return_unknown | untimed,
        repair_hours=np.where(marked("repair_hours", "unfilled_repair_hours"), np.nan, stops.repair_hours),
        hours_unfilled=marked("unfilled_repair_hours"),
        cost=np.where(marked("cost", "unfilled_cost"), np.nan, stops.cost),
    )
    unread = _marked(doubts, len(readings), "meter", "unfilled_meter")
    unread |= readings.on_stop & np.isin(readings.key, stops.key[misdated])
    # That a meter was replaced still holds, from its next reading.
    passed_on = np.append(False, (unread & readings.replaced)[:-1] & (np.diff(readings.machine) == 0))
    readings = replace(readings, replaced=readings.replaced | passed_on[: len(readings)])
    distances = log.distances.take(~(log.distances.on_stop & np.isin(log.distances.key, stops.key[misdated])))
    dated, undated = stops.take(~misdated), stops.take(misdated)
    return replace(log, stops=dated, undated=undated, readings=readings.take(~unread), distances=distances)


def _marked(doubts: Sequence[Doubt], length: int, *codes: Code) -> Flags:
    marked = np.zeros(length, dtype=bool)
    for doubt in doubts:
        if doubt.code in codes:
            marked[doubt.rows] = True
    return marked


def _perhaps_left_open(log: Log) -> Iterator[Doubt]:
    """An open stop after which another job was finished, with nothing to show that the machine has worked."""
    stops = log.stops
    unclosed = np.isnan(stops.returned_at) & ~stops.return_unknown
    last_closed = np.full(log.machines, -np.inf)
    np.maximum.at(last_closed, stops.machine[~unclosed], stops.stopped_at[~unclosed])
    asked = unclosed & ~stops.confirmed & (last_closed[stops.machine] >= stops.stopped_at + 24)
    asked &= ~(log.retired_at[stops.machine] <= log.as_of)
    if asked.any():
        read = [Meter.read(log.readings, rows) for rows in rows_by_machine(log.readings.machine, log.machines)]
        for row in np.flatnonzero(asked & ~worked_since(log, read, unclosed)):
            yield Doubt("still_open", "left_open", np.array([row]), float(log.as_of - stops.stopped_at[row]))
