"""Cane harvesters in a winter season, failing as the middle-aged ones of Najafi and others. The rest is invented."""

from datetime import date, datetime, time, timedelta

import numpy as np

from analytics import synthetic
from maintenance.operations.demo.records import store
from maintenance.records import writing
from maintenance.records.models import Fleet, Machine, Workshop

CODE = "harvesters"
SHAPE = 1.42
SCALE_HOURS = 7.13
_MACHINES = 8
_DAYS = 2 * 365


def build(rng: np.random.Generator, today: datetime) -> None:
    week = {"day_start": time(7), "hours_per_day": 10, "days_per_week": 7}
    workshop = Workshop(code="harvester-shop", bays=2, bay_cost_per_hour=20, **week)
    writing.save(workshop)
    fleet = Fleet(
        code=CODE,
        name="Cane harvesters",
        workshop=workshop,
        season_start=date(today.year - 1, 11, 1),
        season_end=date(today.year, 3, 31),
        machines_required=5,
        downtime_cost_per_hour=220,
        **week,
    )
    writing.save(fleet)
    history = synthetic.fleet(
        rng,
        machines=_MACHINES,
        start=today - timedelta(days=_DAYS),
        days=_DAYS,
        shape=SHAPE,
        scale_hours=SCALE_HOURS,
        mean_repair_hours=1.2,
        bays=2,
        work=synthetic.Shifts(hours_per_day=10, start_hour=7, months=(11, 12, 1, 2, 3)),
        shop=synthetic.Shifts(hours_per_day=10, start_hour=7),
        subsystems={"Base cutter": 5, "Chopper": 4, "Hydraulics": 4, "Elevator": 3, "Engine": 1, "Electrics": 1},
        service_every_hours=250,
        first_meter_hours=np.linspace(6000, 9500, _MACHINES),
    )
    machines = [
        Machine(code=f"HV-{number}", fleet=fleet, model="Cane harvester", purchase_price=320_000)
        for number in range(1, _MACHINES + 1)
    ]
    store(rng, history, machines, cost_per_hour=90)
