"""Six tractors and a one-bay workshop, at Houshyar and Mahmoodi Eshkaftaki's rates. The costs are invented."""

from datetime import datetime, time, timedelta

import numpy as np

from analytics import synthetic
from maintenance.operations.demo.records import store
from maintenance.records import writing
from maintenance.records.models import Fleet, Machine, Workshop

CODE = "tractors"
FAILURES_PER_HOUR = 0.013
MEAN_REPAIR_HOURS = 20.0
_FIRST_METER_HOURS = (5200, 4100, 3800, 2600, 1900, 700)
_DAYS = 3 * 365


def build(rng: np.random.Generator, today: datetime) -> None:
    week = {"day_start": time(7), "hours_per_day": 8, "days_per_week": 6}
    shifts = synthetic.Shifts(hours_per_day=8, start_hour=7, weekdays=range(6))
    workshop = Workshop(code="tractor-shop", bays=1, bay_cost_per_hour=18, **week)
    writing.save(workshop)
    fleet = Fleet(code=CODE, name="Tractors", workshop=workshop, machines_required=2, downtime_cost_per_hour=35, **week)
    writing.save(fleet)
    history = synthetic.fleet(
        rng,
        machines=len(_FIRST_METER_HOURS),
        start=today - timedelta(days=_DAYS),
        days=_DAYS,
        shape=1.0,
        scale_hours=1 / FAILURES_PER_HOUR,
        mean_repair_hours=MEAN_REPAIR_HOURS,
        bays=1,
        work=shifts,
        shop=shifts,
        subsystems={"Engine": 4, "Hydraulics": 3, "Transmission": 2, "Electrics": 2, "Tyres": 1},
        first_meter_hours=_FIRST_METER_HOURS,
    )
    machines = [
        Machine(code=f"TR-{number}", fleet=fleet, model="Utility tractor", purchase_price=45_000)
        for number in range(1, len(_FIRST_METER_HOURS) + 1)
    ]
    store(rng, history, machines, cost_per_hour=25)
