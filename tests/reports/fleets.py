"""Fleets with enough records for every part of the report."""

from datetime import datetime

import numpy as np

from analytics import synthetic
from maintenance.records import writing
from maintenance.records.models import Event, Workshop
from tests.factories import at, make_fleet, make_machine


def fleet_with_history(code="tractors", machines=6, days=90, **fields):
    workshop = Workshop.objects.create(
        code=f"shop of {code}", bays=1, bay_cost_per_hour=12, hours_per_day=24, days_per_week=7
    )
    fields = {"hours_per_day": 24, "days_per_week": 7, "machines_required": 3, "downtime_cost_per_hour": 40} | fields
    fleet = make_fleet(code, workshop=workshop, **fields)
    start = datetime(2025, 1, 1)
    history = synthetic.fleet(
        np.random.default_rng(1),
        machines=machines,
        start=start,
        days=days,
        shape=1.6,
        scale_hours=110,
        mean_repair_hours=14,
        bays=1,
    )
    made = [make_machine(f"{code}-{number}", fleet, observed_from=at(start.isoformat())) for number in range(machines)]
    writing.save(
        *[
            Event(
                machine=made[stop.machine],
                stopped_at=at(stop.stopped_at.isoformat()),
                repair_started_at=at(stop.repair_started_at.isoformat()),
                returned_at=at(stop.returned_at.isoformat()),
            )
            for stop in history.stops
            if stop.returned_at
        ]
    )
    fleet.refresh_from_db()
    return fleet
