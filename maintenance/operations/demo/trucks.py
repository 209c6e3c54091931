"""Five dump trucks with conditions and frailty, after Barabadi and others. One has missed its last service."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, time

import numpy as np

from analytics.synthetic import Shifts, trucks
from maintenance.operations.demo.records import days_until, fleet_with_workshop, store
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records import writing
from maintenance.records.models import Condition, Covariate, Machine, ServicePlan

CODE = "trucks"
_SERVICE_HOURS = 500


def simulate(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> trucks.Mine:
    return trucks.dated(
        rng,
        **days_until(now, 456),
        balanced=True,
        work=setting.shifts(Shifts(hours_per_day=18, start_hour=4), now),
        subsystems={"Engine": 3, "Tyres": 4, "Hydraulics": 3, "Brakes": 2, "Body": 1},
        service_every_hours=_SERVICE_HOURS,
    )


def build(rng: np.random.Generator, now: datetime, setting: Setting = AS_WRITTEN) -> None:
    fleet = fleet_with_workshop(
        setting,
        CODE,
        {"day_start": time(4), "hours_per_day": 18, "days_per_week": 7},
        bays=3,
        bay_cost_per_hour=25,
        name="Dump trucks",
        machines_required=3,
        downtime_cost_per_hour=150,
    )
    mine = simulate(rng, now, setting)
    stops = mine.history.stops
    missed = [stop for stop in stops if stop.kind == "service" and stop.machine == 0 and stop.stopped_at <= now][-1]
    history = replace(mine.history, stops=tuple(stop for stop in stops if stop is not missed))
    machines = [
        Machine(code=f"DT-{number}", fleet=fleet, model="Dump truck", purchase_price=400_000)
        for number in range(1, len(mine.frailties) + 1)
    ]
    store(rng, history, machines, now, cost_per_hour=110, setting=setting)
    writing.save(
        ServicePlan(fleet=fleet, name=setting.name("Oil and filters"), every_hours=_SERVICE_HOURS, every_days=90)
    )
    writing.save(*_conditions([spell for spell in mine.spells if spell.starts_at <= now], machines, setting))


def _conditions(spells: Sequence[trucks.Spell], machines: Sequence[Machine], setting: Setting) -> Iterator[Condition]:
    kinds = {
        name: "category" if isinstance(value, str) else "number"
        for each in spells
        for name, value in each.values.items()
    }
    units = {name: setting.name(unit) for name, unit in trucks.UNITS.items()}
    covariates = {
        name: Covariate(code=setting.name(name), kind=kind, unit=units.get(name, "")) for name, kind in kinds.items()
    }
    writing.save(*covariates.values())
    for spell in spells:
        subject = {"fleet": machines[0].fleet} if spell.machine is None else {"machine": machines[spell.machine]}
        period = {"starts_at": spell.starts_at, "ends_at": spell.ends_at}
        for name, value in spell.values.items():
            named = setting.name(value) if isinstance(value, str) else value
            yield Condition(covariate=covariates[name], **subject, **period, **{kinds[name]: named})
