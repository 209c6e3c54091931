"""Stores a simulated history as a company's records, under the rules that typed ones pass."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import cycle
from typing import Any

import numpy as np

from analytics.synthetic import History, Stop
from analytics.synthetic.draws import Balanced
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records import writing
from maintenance.records.models import (
    Event,
    Fleet,
    Hold,
    Machine,
    Operator,
    Part,
    PartUse,
    Reading,
    Subsystem,
    Workshop,
)

_MAJOR_REPAIR_HOURS = 8
_YEAR = timedelta(days=365.25)


def days_until(now: datetime, days: int, *, weekly: bool = False) -> dict[str, Any]:
    """A simulation's `start` and `days`. It runs to the end of today, and `store` keeps what has happened by now.

    A fleet with a `weekly` day off starts on a Monday, so that its history is the same whatever today is.
    """
    if weekly:
        days += (now - timedelta(days=days)).weekday()
    return {"start": now - timedelta(days=days), "days": days + 1}


def fleet_with_workshop(
    setting: Setting, code: str, week: dict[str, Any], bays: int, name: str, **fields: Any
) -> Fleet:
    week = setting.week(week)
    fields = {field: setting.price(value) if "_cost_" in field else value for field, value in fields.items()}
    prices = {field: fields.pop(field, None) for field in ("bay_cost_per_hour", "overtime_cost_per_hour")}
    workshop = Workshop(code=setting.name(f"{code}-shop"), bays=bays, **prices, **week)
    writing.save(workshop)
    fleet = Fleet(code=code, name=setting.name(name), workshop=workshop, **week, **fields)
    writing.save(fleet)
    return fleet


def store(
    rng: np.random.Generator,
    history: History,
    machines: Sequence[Machine],
    now: datetime,
    cost_per_hour: float,
    cost_doubles_in_hours: float = np.inf,
    unread_days: int = 0,
    setting: Setting = AS_WRITTEN,
) -> None:
    """`machines` are unsaved, in the history's order, and as yet in English and dollars.

    An hour's work on a new machine costs about `cost_per_hour`, and as much again for each `cost_doubles_in_hours`.
    Nobody has read the first machine's meter for `unread_days`.
    """
    for machine in machines:
        machine.observed_from, machine.model = history.start, setting.name(machine.model)
    if setting.company["inflation_percent"]:
        _date_purchases(history, machines, now, setting)
    stops = [_as_known(stop, now) for stop in history.stops if stop.stopped_at <= now]
    named = {stop.subsystem: setting.name(stop.subsystem) for stop in stops if stop.subsystem}
    new = sorted(set(named.values()) - set(Subsystem.objects.values_list("code", flat=True)))
    writing.save(*machines, *(Subsystem(code=name) for name in new))
    subsystems = {subsystem.code: subsystem for subsystem in Subsystem.objects.all()}
    # Each machine has its own turns and draws, since the order of the fleet's stops depends on the date.
    operators = list(Operator.objects.all())
    turns, prices = [cycle(operators) for _ in machines], [Balanced(rng) for _ in machines]

    def was_read(machine: int, at: datetime) -> bool:
        return at <= now - timedelta(days=0 if machine else unread_days)

    def cost(stop: Stop) -> Decimal | None:
        rate = (
            cost_per_hour * (1 + stop.meter_hours / cost_doubles_in_hours) * (0.6 + 0.8 * prices[stop.machine].random())
        )
        years_ago = (now - stop.stopped_at) / _YEAR
        return None if stop.repair_hours is None else Decimal(setting.price(stop.repair_hours * rate, years_ago))

    readings = [
        Reading(machine=machines[reading.machine], at=reading.at, meter_hours=round(reading.meter_hours, 1))
        for reading in history.readings
        if was_read(reading.machine, reading.at)
    ]
    events = [
        Event(
            machine=machines[stop.machine],
            kind=stop.kind,
            subsystem=subsystems[named[stop.subsystem]] if stop.subsystem else None,
            severity=_severity(stop),
            stopped_at=stop.stopped_at,
            repair_started_at=stop.repair_started_at,
            returned_at=stop.returned_at,
            repair_hours=stop.repair_hours and round(stop.repair_hours, 2),
            meter_hours=round(stop.meter_hours, 1) if was_read(stop.machine, stop.stopped_at) else None,
            operator=next(turns[stop.machine]),
            cost=cost(stop),
            place=stop.place,
        )
        for stop in stops
    ]
    writing.save(*readings, *events)
    parts = {part.code: part for part in Part.objects.all()}
    held = [(event, stop, stop.held_from) for event, stop in zip(events, stops, strict=True) if stop.held_from]
    writing.save(
        *(Hold(event=event, reason="parts", starts_at=since, ends_at=stop.held_until) for event, stop, since in held),
        *(
            PartUse(event=event, part=parts[setting.name(stop.part)])
            for event, stop, _since in held
            if stop.returned_at
        ),
    )


def _date_purchases(history: History, machines: Sequence[Machine], now: datetime, setting: Setting) -> None:
    """Each was bought new, at the prices of the day, and has always worked at its present pace."""
    meters = {stop.machine: stop.meter_hours for stop in history.stops}
    for index, machine in enumerate(machines):
        age = (now - history.start) * max(1.0, meters.get(index, 0) / history.operating_hours[index])
        machine.purchased_on = (now - age).date()
        machine.purchase_price = setting.price(float(machine.purchase_price or 0), age / _YEAR)


def _as_known(stop: Stop, now: datetime) -> Stop:
    if stop.returned_at is not None and stop.returned_at <= now:
        return stop
    started, since, until = (
        at if at and at <= now else None for at in (stop.repair_started_at, stop.held_from, stop.held_until)
    )
    return replace(
        stop, repair_started_at=started, held_from=since, held_until=until, returned_at=None, repair_hours=None
    )


def _severity(stop: Stop) -> str:
    if stop.severity or stop.kind != "failure" or stop.repair_hours is None:
        return stop.severity
    return Event.Severity.MAJOR if stop.repair_hours >= _MAJOR_REPAIR_HOURS else Event.Severity.MINOR
