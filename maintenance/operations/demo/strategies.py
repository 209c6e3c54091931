"""Afsharnia's tractors, half kept correctively and half preventively. Their costs are invented, and rise with age."""

from datetime import datetime

import numpy as np

from analytics.synthetic import History
from analytics.synthetic.tractors import study_tractors
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.operations.demo.tractors import SHIFTS, SUBSYSTEMS, WEEK
from maintenance.records.models import Machine

CODE = "field-tractors"


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> tuple[History, tuple[str, ...]]:
    shifts = setting.shifts(SHIFTS, now)
    return study_tractors(
        rng,
        **days_until(now, 5 * 365, weekly=True),
        balanced=True,
        bays=2,
        work=shifts,
        shop=shifts,
        reading_every_days=28,
        subsystems=SUBSYSTEMS,
    )


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        WEEK,
        bays=2,
        bay_cost_per_hour=18,
        name="Tractors under two strategies",
        machines_required=7,
        downtime_cost_per_hour=45,
    )
    history, strategies = simulate(rng, now, setting)
    machines = [
        Machine(code=f"FT-{number:02}", fleet=fleet, model="Field tractor", strategy=strategy, purchase_price=60_000)
        for number, strategy in enumerate(strategies, 1)
    ]
    store(rng, history, machines, now, cost_per_hour=12, cost_doubles_in_hours=4000, unread_days=40, setting=setting)
