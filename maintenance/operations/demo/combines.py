"""Combines whose subsystems have minor and major failures, in a summer season. The costs are invented."""

from datetime import date, datetime, time

import numpy as np

from analytics.synthetic import History
from analytics.synthetic.combines import study_combines
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.records.models import Machine

CODE = "combines"
_MACHINES = 6


def simulate(rng: np.random.Generator, now: datetime) -> History:
    return study_combines(rng, **days_until(now, 3 * 365), balanced=True, machines=_MACHINES, bays=2, hours_per_day=10)


def build(rng: np.random.Generator, now: datetime) -> None:
    fleet = fleet_with_workshop(
        CODE,
        {"day_start": time(8), "hours_per_day": 10, "days_per_week": 7},
        bays=2,
        bay_cost_per_hour=22,
        name="Combines",
        season_start=date(now.year, 5, 1),
        season_end=date(now.year, 9, 30),
        machines_required=3,
        downtime_cost_per_hour=120,
    )
    history = simulate(rng, now)
    machines = [
        Machine(code=f"CB-{number}", fleet=fleet, model="Grain combine", purchase_price=150_000)
        for number in range(1, _MACHINES + 1)
    ]
    store(rng, history, machines, now, cost_per_hour=60)
