"""Dump trucks that fail as those of the Jajarm bauxite mine did in the study of Barabadi and others.

The shape, θ and the coefficients in STUDY are the study's. Those coefficients are on the time scale, so a hazard ratio
is exp(−shape × coefficient). Its scale and the spread of its covariates are not published, so those are invented, as
are the effects of rainfall and temperature.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

import numpy as np
from scipy.special import gammaincinv

from analytics.exposure.arrays import Floats
from analytics.hazards.rows import Covariate, RiskRows
from analytics.synthetic.draws import stream
from analytics.synthetic.history import History, Reading, Stop
from analytics.synthetic.shifts import Clock, Shifts

THETA = 0.34
SHAPE = 1.217
STUDY = {"shift": -1.03, "services": 0.77, "fragmentation": -0.11, "slope": -0.50}
# The logarithms of the hazard ratios in dated records, named as the analysis names them.
DATED = {
    "shift=night": -SHAPE * STUDY["shift"],
    "services": -SHAPE * STUDY["services"],
    "fragmentation": -SHAPE * STUDY["fragmentation"],
    "haul=uphill": -SHAPE * STUDY["slope"],
    "rainfall": 0.03,
    "temperature": 0.0,
}
UNITS = {"rainfall": "mm", "temperature": "°C"}
_ALWAYS = Shifts()


def rows(
    rng: np.random.Generator,
    *,
    machines: int = 5,
    hours: float = 6000.0,
    theta: float = THETA,
    shape: float = SHAPE,
    scale_hours: float = 35.0,
    effects: Mapping[str, float] = STUDY,
    time_effects: Mapping[str, float] | None = None,
    spell_hours: float = 48.0,
    by_age: bool = False,
) -> dict[str, np.ndarray]:
    """Columns machine, start, stop, failed, age (at start), frailty and the covariates, ready for a DataFrame.

    Each machine runs for `hours`, under conditions drawn anew every `spell_hours`: `shift` is 0 or 1, the study's
    other covariates 0, 1 or 2, and any other name standard normal. Time restarts at each failure unless `by_age`.
    `effects` are logarithms of hazard ratios: the default borrows the study's numbers, and not their meaning.
    `time_effects` adds terms z·ln(t ÷ scale_hours) for the centred z.
    """
    spells, names = math.ceil(hours / spell_hours), list(effects)
    tops = np.array([1 if name == "shift" else 2 if name in STUDY else 0 for name in names])
    size = (machines, spells, len(names))
    values = np.where(tops > 0, rng.integers(0, tops + 1, size), rng.normal(size=size))
    frailties, centred = _frailties(rng, machines, theta), values - tops / 2
    shapes = shape + centred @ np.array([(time_effects or {}).get(name, 0.0) for name in names])
    weights = frailties[:, None] * np.exp(centred @ np.array(list(effects.values()))) * shape / shapes

    found = []
    for machine in range(machines):
        age = repaired = 0.0
        for spell, (weight, power) in enumerate(zip(weights[machine].tolist(), shapes[machine].tolist(), strict=True)):
            ends = min((spell + 1) * spell_hours, hours)
            while age < ends:
                fails = repaired + _next_failure(rng.exponential(), age - repaired, weight, power, scale_hours)
                found.append((machine, spell, age - repaired, min(fails, ends) - repaired, fails < ends, age))
                age = min(fails, ends)
                if fails < ends and not by_age:
                    repaired = age
    number, spell_of, start, stop, failed, ages = map(np.array, zip(*found, strict=True))
    columns = {"machine": number, "start": start, "stop": stop, "failed": failed, "age": ages}
    return columns | {"frailty": frailties[number]} | dict(zip(names, values[number, spell_of].T, strict=True))


def as_risk_rows(columns: Mapping[str, np.ndarray], covariates: Sequence[str]) -> RiskRows:
    """What `rows` gave, as the automatic choice takes it."""
    machine, failed, age = columns["machine"], columns["failed"], columns["age"]
    begins = np.append(True, failed[:-1] | (np.diff(machine) != 0))
    interval, ends = np.cumsum(begins) - 1, age + columns["stop"] - columns["start"]
    named = [Covariate(name, columns[name]) for name in covariates]
    return RiskRows(machine, interval, age, ends, age[begins][interval], failed, named)


@dataclass(frozen=True)
class Spell:
    """Conditions of one truck, or with no machine of the whole fleet. The end is exclusive."""

    machine: int | None
    starts_at: datetime
    ends_at: datetime
    values: dict[str, float | str]


@dataclass(frozen=True)
class Mine:
    history: History
    spells: tuple[Spell, ...]
    frailties: tuple[float, ...]


def dated(
    rng: np.random.Generator,
    *,
    start: datetime,
    machines: int = 5,
    days: int = 456,
    theta: float = THETA,
    scale_hours: float = 70.0,
    mean_repair_hours: float = 3.0,
    work: Shifts = _ALWAYS,
    subsystems: Mapping[str, float] | None = None,
    roster_days: int = 7,
    service_every_hours: float = 500.0,
    balanced: bool = False,
) -> Mine:
    """Records with the effects in DATED. Weather changes daily, and a truck's duty every `roster_days`.

    A repair begins at once and advances during the fleet's shifts. `scale_hours` is for a dry day on the level.
    The condition `services` counts light services, such as greasing, which are not recorded as stops.
    `balanced` takes the runs of luck out of lives and duties, and spreads the frailties evenly over their distribution.
    """
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    clock = Clock(work, midnight, days)
    frailties = (_spread_frailties if balanced else _frailties)(rng, machines, theta).tolist()

    def when(elapsed_hours: float) -> datetime:
        return midnight + timedelta(seconds=round(elapsed_hours * 3600))

    weather = [Spell(None, when(24 * day), when(24 * day + 24), _weather(rng, day)) for day in range(days)]
    spells, stops, readings, operated = list(weather), [], [], []
    for machine, frailty in enumerate(frailties):
        first_meter = float(rng.integers(2000, 9000))
        # `now` counts the fleet's hours on shift; the others count this truck's operating hours.
        now = run = repaired = 0.0
        service_at = service_every_hours * rng.uniform(0.05, 1)
        lives, duties = stream(rng, balanced), _duties(rng, balanced)
        hazard_left = lives.exponential()  # The truck fails once it has met so much cumulative hazard.
        for day in range(days):
            if day % roster_days == 0:
                spells.append(Spell(machine, when(24 * day), when(24 * (day + roster_days)), next(duties)))
                readings.append(Reading(machine, when(24 * day), first_meter + run))
            weight = frailty * math.exp(_effect(spells[-1].values | weather[day].values))
            day_ends = clock.on_shift(24 * day + 24)
            while now < day_ends:
                fails_at = repaired + _next_failure(hazard_left, run - repaired, weight, SHAPE, scale_hours)
                step = min(min(fails_at, service_at) - run, left_today := day_ends - now)
                since = (run - repaired) / scale_hours
                hazard_left -= weight * ((since + step / scale_hours) ** SHAPE - since**SHAPE)
                if step == left_today:
                    run, now = run + step, day_ends
                    break
                run, now = run + step, now + step
                if failed := fails_at < service_at:
                    hazard_left = lives.exponential()
                job = mean_repair_hours * rng.lognormal(-0.32, 0.8) if failed else 2.0
                repaired, service_at = (run, service_at) if failed else (repaired, service_at + service_every_hours)
                stopped, back = when(clock.elapsed(now)), clock.elapsed(now + job)
                returned, worked = (when(back), job) if back < 24 * days else (None, None)
                part = _subsystem(rng, subsystems) if failed and subsystems else None
                kind: Literal["failure", "service"] = "failure" if failed else "service"
                stops.append(Stop(machine, kind, part, stopped, stopped, returned, worked, first_meter + run))
                now += job
        readings.append(Reading(machine, when(24 * days), first_meter + run))
        operated.append(run)
    stops.sort(key=lambda stop: stop.stopped_at)
    readings.sort(key=lambda reading: reading.at)
    history = History(midnight, when(24 * days), tuple(stops), tuple(readings), tuple(operated))
    return Mine(history, tuple(spells), tuple(frailties))


def _frailties(rng: np.random.Generator, machines: int, theta: float) -> Floats:
    return rng.gamma(1 / theta, theta, machines) if theta else np.ones(machines)


def _spread_frailties(rng: np.random.Generator, machines: int, theta: float) -> Floats:
    shares = (rng.permutation(machines) + 0.5) / machines
    return theta * gammaincinv(1 / theta, shares) if theta else np.ones(machines)


def _next_failure(hazard: float, since: float, weight: float, shape: float, scale: float) -> float:
    """The time at which weight × (t/scale)^shape has risen from its value at `since` by `hazard`."""
    return max(scale * ((since / scale) ** shape + hazard / weight) ** (1 / shape), since + 1e-6)


def _weather(rng: np.random.Generator, day: int) -> dict[str, float | str]:
    rainfall = rng.exponential(9) * (rng.random() < 0.25)
    return {"rainfall": round(rainfall, 1), "temperature": round(18 + 12 * math.sin(day / 58.1) + rng.normal(0, 3), 1)}


def _duties(rng: np.random.Generator, balanced: bool) -> Iterator[dict[str, float | str]]:
    shift, haul, rock, services = (stream(rng, balanced) for _ in range(4))
    while True:
        yield {
            "shift": "night" if shift.random() < 0.35 else "day",
            "haul": "uphill" if haul.random() < 0.4 else "level",
            "fragmentation": 4 * rock.random() // 1,
            "services": 2 * services.random() // 1,
        }


def _effect(values: Mapping[str, float | str]) -> float:
    return sum(DATED.get(f"{k}={v}", 0.0) if isinstance(v, str) else DATED[k] * v for k, v in values.items())


def _subsystem(rng: np.random.Generator, weights: Mapping[str, float]) -> str:
    shares = np.array(list(weights.values()))
    return str(rng.choice(list(weights), p=shares / shares.sum()))
