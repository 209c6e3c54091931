"""Six tractors and a one-bay workshop, at Houshyar and Mahmoodi Eshkaftaki's rates. The costs are invented."""

from datetime import datetime, time

import numpy as np

from analytics import synthetic
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records.models import Machine

CODE = "tractors"
FAILURES_PER_HOUR = 0.013
MEAN_REPAIR_HOURS = 10.56
WEEK = {"day_start": time(7), "hours_per_day": 8, "days_per_week": 6}
SHIFTS = synthetic.Shifts(hours_per_day=8, start_hour=7, weekdays=range(6))
SUBSYSTEMS = {"Engine": 4, "Hydraulics": 3, "Transmission": 2, "Electrics": 2, "Tyres": 1}
_FIRST_METER_HOURS = (5200, 4100, 3800, 2600, 1900, 700)


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> synthetic.History:
    shifts = setting.shifts(SHIFTS, now)
    return synthetic.fleet(
        rng,
        **days_until(now, 3 * 365, weekly=True),
        balanced=True,
        machines=len(_FIRST_METER_HOURS),
        shape=1.0,
        scale_hours=1 / FAILURES_PER_HOUR,
        mean_repair_hours=MEAN_REPAIR_HOURS,
        bays=1,
        work=shifts,
        shop=shifts,
        subsystems=SUBSYSTEMS,
        first_meter_hours=_FIRST_METER_HOURS,
    )


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        WEEK,
        bays=1,
        bay_cost_per_hour=18,
        name="Six tractors",
        machines_required=2,
        downtime_cost_per_hour=70,
    )
    history = simulate(rng, now, setting)
    machines = [
        Machine(code=f"TR-{number}", fleet=fleet, model="Utility tractor", purchase_price=45_000)
        for number in range(1, len(_FIRST_METER_HOURS) + 1)
    ]
    store(rng, history, machines, now, cost_per_hour=25, setting=setting)
