"""Twenty cane haulers whose workshop has bays enough, and an empty shelf. All of it is invented."""

from dataclasses import replace
from datetime import datetime, time

import numpy as np

from analytics import synthetic
from analytics.synthetic.job_cards import fleet_waiting_for_parts
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records import writing
from maintenance.records.models import Machine, Part

CODE = "haulers"
# Its subsystem, its share of the failures, its lead time in days and its price.
PARTS = {
    "Hydraulic hose": ("Hydraulics", 0.10, 3, 60),
    "Wheel bearing": ("Tyres", 0.07, 4, 110),
    "Alternator": ("Electrics", 0.06, 5, 340),
    "Clutch plate": ("Transmission", 0.05, 6, 420),
    "Water pump": ("Engine", 0.04, 7, 260),
    "Tipping ram": ("Hydraulics", 0.03, 9, 900),
}
_MACHINES, _BAYS = 20, 2


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> synthetic.History:
    history = fleet_waiting_for_parts(
        rng,
        **days_until(now, 2 * 365),
        balanced=True,
        machines=_MACHINES,
        mtbf_hours=150,
        mean_repair_hours=6,
        bays=_BAYS,
        shifts=setting.shifts(synthetic.Shifts(hours_per_day=10, start_hour=7), now),
        parts={name: (share, days) for name, (_subsystem, share, days, _price) in PARTS.items()},
        in_field=0.3,
    )
    stops = (replace(stop, subsystem=PARTS[stop.part][0] if stop.part else None) for stop in history.stops)
    return replace(history, stops=tuple(stops))


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        {"day_start": time(7), "hours_per_day": 10, "days_per_week": 7},
        bays=_BAYS,
        bay_cost_per_hour=20,
        overtime_cost_per_hour=30,
        name="Cane haulers",
        downtime_cost_per_hour=140,
        spare_machine_cost_per_year=45_000,
    )
    writing.save(
        *(
            Part(code=setting.name(name), lead_days=days, unit_price=setting.price(price), on_shelf=0)
            for name, (*_, days, price) in PARTS.items()
        )
    )
    machines = [
        Machine(code=f"CH-{number:02}", fleet=fleet, model="Cane hauler", purchase_price=90_000)
        for number in range(1, _MACHINES + 1)
    ]
    store(rng, simulate(rng, now, setting), machines, now, cost_per_hour=45, setting=setting)
