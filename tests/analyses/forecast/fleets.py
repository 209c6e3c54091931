"""Fleets with a known failure rate, for the forecast's tests."""

from datetime import timedelta

import numpy as np

from analytics.synthetic.tractors import study_tractors
from maintenance.accounts.scoping import current_company
from maintenance.records.models import Event
from tests.factories import at, make_fleet, make_machine


def fail_regularly(machine, first, last, every_hours=48):
    step = timedelta(hours=every_hours)
    times = [at(first) + step * (number + 0.5) for number in range(int((at(last) - at(first)) / step))]
    Event.objects.bulk_create(
        Event(company=current_company(), machine=machine, stopped_at=time, returned_at=time, repair_hours=3)
        for time in times
    )


def steady_fleet(first="2023-01-01", last="2024-06-10", every_hours=48, **fields):
    """One machine that runs day and night, and fails like clockwork."""
    machine = make_machine(fleet=make_fleet(hours_per_day=24, **fields), observed_from=at(first))
    fail_regularly(machine, first, last, every_hours)
    return machine.fleet


def store(history, strategies):
    fleet = make_fleet(hours_per_day=8, days_per_week=6)
    machines = [make_machine(f"T-{number}", fleet, strategy=name) for number, name in enumerate(strategies)]
    fields = ("stopped_at", "returned_at", "repair_hours", "meter_hours")
    Event.objects.bulk_create(
        Event(company=fleet.company, machine=machines[stop.machine], **{name: getattr(stop, name) for name in fields})
        for stop in history.stops
    )
    return fleet


def tractor_fleet():
    """Records from 2021 to the middle of 2024."""
    return store(*study_tractors(np.random.default_rng(1), start=at("2021-01-01"), days=1256))
