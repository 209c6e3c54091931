"""Combines whose subsystems have minor and major failures, in a summer season. The costs are invented."""

from datetime import date, datetime, time

import numpy as np

from analytics.synthetic import History, Shifts
from analytics.synthetic.combines import study_combines
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records.models import Machine

CODE = "combines"
_MACHINES = 6


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> History:
    work, shop = (setting.shifts(Shifts(10, 8, months=months), now) for months in (range(5, 10), range(1, 13)))
    days = days_until(now, 3 * 365)
    return study_combines(rng, **days, balanced=True, machines=_MACHINES, bays=2, work=work, shop=shop)


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        {"day_start": time(8), "hours_per_day": 10, "days_per_week": 7},
        bays=2,
        bay_cost_per_hour=22,
        name="Combines",
        **setting.season(date(now.year, 5, 1), date(now.year, 9, 30)),
        machines_required=3,
        downtime_cost_per_hour=120,
    )
    history = simulate(rng, now, setting)
    machines = [
        Machine(code=f"CB-{number}", fleet=fleet, model="Grain combine", purchase_price=150_000)
        for number in range(1, _MACHINES + 1)
    ]
    store(rng, history, machines, now, cost_per_hour=60, setting=setting)
