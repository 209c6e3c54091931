"""Stores a simulated history as a company's records, under the rules that typed ones pass."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from analytics.synthetic import History, Stop
from maintenance.records import writing
from maintenance.records.models import Event, Machine, Operator, Reading, Subsystem

_MAJOR_REPAIR_HOURS = 8


def store(rng: np.random.Generator, history: History, machines: Sequence[Machine], cost_per_hour: float) -> None:
    """`machines` are unsaved, in the history's order. A job costs about `cost_per_hour` for each hour of work."""
    for machine in machines:
        machine.observed_from = history.start
    named = {stop.subsystem for stop in history.stops if stop.subsystem}
    new = sorted(named - set(Subsystem.objects.values_list("code", flat=True)))
    writing.save(*machines, *(Subsystem(code=name) for name in new))
    subsystems = {subsystem.code: subsystem for subsystem in Subsystem.objects.all()}
    operators = list(Operator.objects.all())
    readings = [
        Reading(machine=machines[reading.machine], at=reading.at, meter_hours=round(reading.meter_hours, 1))
        for reading in history.readings
    ]
    events = [
        Event(
            machine=machines[stop.machine],
            kind=stop.kind,
            subsystem=subsystems.get(stop.subsystem or ""),
            severity=_severity(stop),
            stopped_at=stop.stopped_at,
            repair_started_at=stop.repair_started_at,
            returned_at=stop.returned_at,
            repair_hours=stop.repair_hours and round(stop.repair_hours, 2),
            meter_hours=round(stop.meter_hours, 1),
            operator=operators[rng.integers(len(operators))],
            cost=stop.repair_hours and Decimal(round(stop.repair_hours * cost_per_hour * rng.uniform(0.6, 1.4))),
        )
        for stop in history.stops
    ]
    writing.save(*readings, *events)


def _severity(stop: Stop) -> str:
    if stop.kind != "failure" or stop.repair_hours is None:
        return ""
    return Event.Severity.MAJOR if stop.repair_hours >= _MAJOR_REPAIR_HOURS else Event.Severity.MINOR
