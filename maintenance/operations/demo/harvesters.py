"""Cane harvesters in the three age groups of Najafi and others, working a winter season. The rest is invented."""

from datetime import date, datetime, time

import numpy as np

from analytics import synthetic
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records.models import Machine

CODE = "harvesters"
WEIBULLS = {"new": (1.35, 9.01), "middle": (1.42, 7.13), "old": (1.50, 6.99)}
_FIRST_METER_HOURS = {"new": (300, 900), "middle": (7800, 8300, 8800, 9300), "old": (13_600, 14_000)}


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> synthetic.History:
    shapes, scales, meters = np.transpose(
        [(*WEIBULLS[group], hours) for group, meters in _FIRST_METER_HOURS.items() for hours in meters]
    )
    return synthetic.fleet(
        rng,
        **days_until(now, 2 * 365),
        balanced=True,
        machines=len(meters),
        shape=shapes,
        scale_hours=scales,
        mean_repair_hours=1.2,
        bays=2,
        work=setting.shifts(synthetic.Shifts(hours_per_day=10, start_hour=7, months=(11, 12, 1, 2, 3)), now),
        shop=setting.shifts(synthetic.Shifts(hours_per_day=10, start_hour=7), now),
        subsystems={"Base cutter": 5, "Chopper": 4, "Hydraulics": 4, "Elevator": 3, "Engine": 1, "Electrics": 1},
        service_every_hours=250,
        reading_every_days=14,
        first_meter_hours=meters,
    )


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        {"day_start": time(7), "hours_per_day": 10, "days_per_week": 7},
        bays=2,
        bay_cost_per_hour=20,
        name="Cane harvesters",
        **setting.season(date(now.year - 1, 11, 1), date(now.year, 3, 31)),
        machines_required=5,
        downtime_cost_per_hour=220,
    )
    history = simulate(rng, now, setting)
    machines = [
        Machine(code=f"HV-{number}", fleet=fleet, model="Cane harvester", purchase_price=320_000)
        for number in range(1, len(history.operating_hours) + 1)
    ]
    store(rng, history, machines, now, cost_per_hour=90, setting=setting)
