"""A fleet's records as they were known at one time."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

import numpy as np

from analytics.exposure import Distances, Estimate, Holds, Log, Readings, Stops, WorkingCalendar, instant
from analytics.exposure.arrays import Floats
from maintenance.accounts.scoping import scope
from maintenance.records.models import Fleet, UsageEstimate
from maintenance.refits.inputs.calendars import defaulted_settings, fleet_calendar, fleet_season, workshop_calendar
from maintenance.refits.inputs.careers import careers_in
from maintenance.refits.inputs.columns import Columns
from maintenance.refits.inputs.schedules import NO_SCHEDULES, schedules_of
from maintenance.refits.inputs.stored import MachineRow, Records, stored_records
from maintenance.refits.inputs.times import day_start


@dataclass(frozen=True)
class MachineFacts:
    id: int
    code: str
    model: str
    strategy: str
    purchase_price: Decimal | None


@dataclass(frozen=True, eq=False)
class Inputs:
    """`machines` is in order of code, which numbers them in the log.

    In `log.stops`, `key`, `subsystem` and `operator` are the ids of the stop, its subsystem and its operator.
    """

    log: Log
    machines: tuple[MachineFacts, ...]
    subsystems: dict[int, str]
    calendar: WorkingCalendar
    workshop_calendar: WorkingCalendar
    defaulted: frozenset[str]  # The settings of the two calendars that nobody has entered.


def read_inputs(fleet: Fleet, as_of: datetime) -> Inputs:
    now = instant(as_of)
    with scope(fleet.company):
        records = stored_records(fleet.pk)
        schedules = NO_SCHEDULES if records.has_no_schedules else schedules_of(fleet)
        calendar = fleet_calendar(fleet, schedules)
        shop_calendar, defaulted = workshop_calendar(fleet, calendar, schedules), defaulted_settings(fleet, schedules)
        careers = careers_in(fleet, records.postings)

    rows = _machines_by(as_of, records)
    ids = np.array([row.id for row in rows], dtype=float)
    numbers = {row.id: number for number, row in enumerate(rows)}
    usable = [
        _estimate(fleet, each, numbers[each.machine_id], now)
        for each in records.estimates
        if each.machine_id in numbers
    ]
    log = Log(
        as_of=now,
        observed_from=np.array([row.observed_from and instant(row.observed_from) for row in rows], dtype=float),
        retired_at=np.array([row.retired_on and day_start(fleet.company, row.retired_on, 1) for row in rows], float),
        stops=_stops(_known_by(now, records.stops, "stopped_at", ids), now),
        readings=Readings.of(**_known_by(now, records.readings, "at", ids)),
        distances=Distances.of(**_known_by(now, records.distances, "at", ids)),
        estimates=tuple(estimate for estimate in usable if estimate),
        holds=Holds.of(**records.holds),
        in_use=records.has_service_plans,
        careers={numbers[key]: career for key, career in careers.items() if key in numbers},
    )
    log = log.with_late_bills().with_others_apart()
    machines = tuple(MachineFacts(row.id, row.code, row.model, row.strategy, row.purchase_price) for row in rows)
    return Inputs(log, machines, records.subsystems, calendar, shop_calendar, defaulted)


def sibling_fleets(fleet: Fleet) -> list[Fleet]:
    """The other fleets that use this fleet's workshop."""
    if fleet.workshop_id is None:
        return []
    with scope(fleet.company):
        others = Fleet.objects.filter(workshop_id=fleet.workshop_id).exclude(pk=fleet.pk)
        return sorted(others.select_related("company", "workshop"), key=lambda other: other.key)


def _machines_by(as_of: datetime, records: Records) -> list[MachineRow]:
    """The machines that had joined the fleet. One with no stated start, whose records all come later, had not."""
    machine = np.concatenate((records.stops["machine"], records.readings["machine"], records.distances["machine"]))
    known = np.concatenate((records.stops["stopped_at"], records.readings["at"], records.distances["at"])) <= instant(
        as_of
    )
    before, after = (set(np.unique(machine[rows]).tolist()) for rows in (known, ~known))
    return [
        row
        for row in records.machines
        if row.id in before or (row.observed_from <= as_of if row.observed_from else row.id not in after)
    ]


def _known_by(now: float, columns: Columns, time: str, machine_ids: Floats) -> Columns:
    """The rows up to `now`, with machines numbered by their place in `machine_ids`."""
    kept = (columns[time] <= now) & np.isin(columns["machine"], machine_ids)
    known = {name: values[kept] for name, values in columns.items()}
    order = machine_ids.argsort()
    return known | {"machine": order[np.searchsorted(machine_ids[order], known["machine"])].astype(float)}


def _stops(stops: Columns, now: float) -> Stops:
    """A repair that returns after `now` is open, and its hours and cost are not yet known."""
    del stops["meter_hours"], stops["km"], stops["stamp"], stops["typed_cost"]
    unfinished = stops["returned_at"] > now
    for name in ("returned_at", "repair_hours", "cost"):
        stops[name][unfinished] = np.nan
    stops["repair_started_at"][stops["repair_started_at"] > now] = np.nan
    for name in ("subsystem", "operator"):
        stops[name] = np.nan_to_num(stops[name], nan=-1)
    return Stops.of(**stops)


def _estimate(fleet: Fleet, record: UsageEstimate, machine: int, now: float) -> Estimate | None:
    start = day_start(fleet.company, record.starts_on)
    end = day_start(fleet.company, record.ends_on, 1) if record.ends_on else np.inf
    if start >= now:
        return None
    if record.method == UsageEstimate.Method.OIL_CHANGES:
        if not (record.oil_changes and record.change_interval_hours):
            return None
        hours = record.oil_changes * record.change_interval_hours
        return Estimate(machine, hours, per_year=False, start=start, end=end if record.ends_on else now)
    if not (record.hours_per_day and record.days_per_week):
        return None
    season = fleet_season(fleet)
    months = record.months_per_year or 12 * (season.share_of_year if season else 1)
    hours = Estimate.yearly_hours(record.hours_per_day, record.days_per_week, months)
    return Estimate(machine, hours, start=start, end=end)
