"""The dated records of a fleet that works in shifts and queues for a shop's bays."""

import heapq
import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import accumulate
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from analytics.synthetic.draws import stream
from analytics.synthetic.shifts import Clock, Shifts

_ALWAYS = Shifts()


@dataclass(frozen=True)
class Stop:
    """A failure or a service. What had not happened when the records end is None."""

    machine: int
    kind: Literal["failure", "service"]
    subsystem: str | None
    stopped_at: datetime
    repair_started_at: datetime | None
    returned_at: datetime | None
    repair_hours: float | None
    meter_hours: float
    severity: str = ""
    place: str = "bay"
    part: str = ""
    held_from: datetime | None = None  # For that part.
    held_until: datetime | None = None


@dataclass(frozen=True)
class FailureMode:
    """One way in which a subsystem fails: a Weibull life that is renewed only when it ends."""

    subsystem: str
    severity: str
    shape: float
    scale_hours: float
    mean_repair_hours: float


@dataclass(frozen=True)
class Reading:
    machine: int
    at: datetime
    meter_hours: float


@dataclass(frozen=True)
class History:
    """Records in order of time, and the hours that each machine truly operated."""

    start: datetime
    end: datetime
    stops: tuple[Stop, ...]
    readings: tuple[Reading, ...]
    operating_hours: tuple[float, ...]


def fleet(
    rng: np.random.Generator,
    *,
    machines: int,
    start: datetime,
    days: int,
    shape: ArrayLike,
    scale_hours: ArrayLike,
    mean_repair_hours: float,
    repair_cv: float = 1.0,
    bays: int | None = None,
    work: Shifts = _ALWAYS,
    shop: Shifts = _ALWAYS,
    subsystems: Mapping[str, float] | None = None,
    modes: Sequence[FailureMode] = (),
    service_every_hours: float | None = None,
    service_hours: float = 2.0,
    reading_every_days: int = 7,
    first_meter_hours: ArrayLike = 0.0,
    ageing_per_hour: ArrayLike = 0.0,
    balanced: bool = False,
) -> History:
    """Simulate machines 0, 1, ... for `days` days from the midnight that begins `start`, in its wall-clock time.

    Operating hours between failures are Weibull, and a service does not renew them. Repairs are lognormal, take a bay
    (first come, first served; None is a bay for every machine) and advance only while the shop is open.
    With `ageing_per_hour` = a, an hour at meter reading H wears a machine as much as exp(a H) hours when it was new.
    That, `shape`, `scale_hours` and `first_meter_hours` are one number or one per machine.
    `subsystems` weighs the names drawn.
    `modes` add failures in series with the machine's own, of which an infinite `scale_hours` leaves none.
    `balanced` takes the runs of luck out of lives and repairs. A machine then has the same lives in any calendar.
    """
    shapes = np.broadcast_to(np.asarray(shape, dtype=float), machines).tolist()
    scales = np.broadcast_to(np.asarray(scale_hours, dtype=float), machines).tolist()
    first_meters = np.broadcast_to(np.asarray(first_meter_hours, dtype=float), machines).tolist()
    ageing = np.broadcast_to(np.asarray(ageing_per_hour, dtype=float), machines).tolist()
    bays = machines if bays is None else bays
    service_every = math.inf if service_every_hours is None else service_every_hours
    sizes = (machines, days, bays, mean_repair_hours, service_every, service_hours, reading_every_days)
    if not all(size > 0 for size in (*sizes, *shapes, *scales)):
        raise ValueError("Counts, the shape and all hours must be positive.")
    if min(ageing) < 0:
        raise ValueError("Ageing cannot be negative.")

    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    end = 24.0 * days
    work_clock, shop_clock = Clock(work, midnight, days), Clock(shop, midnight, days)
    log_variance = math.log1p(repair_cv**2)

    lives = {(number, mode): stream(rng, balanced) for number in range(machines) for mode in (None, *modes)}
    repairs = stream(rng, balanced)

    def dated(elapsed_hours: float) -> datetime:
        return midnight + timedelta(seconds=round(elapsed_hours * 3600))

    def hours_to_failure(number: int, operated: float) -> float:
        wear, growth = scales[number] * lives[number, None].weibull(shapes[number]), ageing[number]
        if not growth:
            return wear
        return math.log1p(growth * wear * math.exp(-growth * (first_meters[number] + operated))) / growth

    def repair_hours(mean: float) -> float:
        return repairs.lognormal(math.log(mean) - log_variance / 2, math.sqrt(log_variance))

    states = [
        _Machine(work_clock, hours_to_failure(number, 0), service_every * rng.uniform(0.05, 1))
        for number in range(machines)
    ]
    for number, state in enumerate(states):
        for each in modes:
            # New at meter 0. Were all new when the records begin, failures would truly come faster afterwards.
            state.due[each] = -first_meters[number]
            while state.due[each] <= 0:
                state.due[each] += each.scale_hours * lives[number, each].weibull(each.shape)
    next_stops = sorted((state.next_stop(), number) for number, state in enumerate(states))
    bays_free_at = [0.0] * bays  # In the shop's open hours.
    stops = []
    while next_stops[0][0] < end:
        stopped, number = next_stops[0]
        state = states[number]
        operated = min(state.fails_at, state.service_at)
        mode = None
        if failed := state.fails_at <= state.service_at:
            if mode := min(state.due, key=state.due.__getitem__):
                job_hours = repair_hours(mode.mean_repair_hours)
                state.due[mode] += mode.scale_hours * lives[number, mode].weibull(mode.shape)
            else:
                job_hours = repair_hours(mean_repair_hours)
                state.due[None] += hours_to_failure(number, operated)
        else:
            job_hours = service_hours
            state.service_at += service_every
        begins = max(shop_clock.on_shift(stopped), bays_free_at[0])
        heapq.heapreplace(bays_free_at, begins + job_hours)
        started, returned = shop_clock.elapsed(begins), shop_clock.elapsed(begins + job_hours)
        stops.append(
            Stop(
                machine=number,
                kind="failure" if failed else "service",
                subsystem=mode.subsystem if mode else _draw(rng, subsystems) if failed and subsystems else None,
                stopped_at=dated(stopped),
                repair_started_at=dated(max(started, stopped)) if started < end else None,
                returned_at=dated(returned) if returned < end else None,
                repair_hours=job_hours if returned < end else None,
                meter_hours=first_meters[number] + operated,
                severity=mode.severity if mode else "",
            )
        )
        state.runs.append((returned, operated))
        heapq.heapreplace(next_stops, (state.next_stop(), number))

    readings = [
        Reading(number, dated(24.0 * day), first_meters[number] + state.operated_by(24.0 * day))
        for day in [*range(0, days, reading_every_days), days]
        for number, state in enumerate(states)
    ]
    operating_hours = tuple(state.operated_by(end) for state in states)
    return History(midnight, dated(end), tuple(stops), tuple(readings), operating_hours)


class _Machine:
    """One machine's progress. `fails_at` and `service_at` are in its own operating hours."""

    def __init__(self, clock: Clock, fails_at: float, service_at: float) -> None:
        self.clock = clock
        self.due: dict[FailureMode | None, float] = {None: fails_at}  # Its own next failure, and each mode's.
        self.service_at = service_at
        self.runs = [(0.0, 0.0)]  # When each run began, and the hours operated before it.

    @property
    def fails_at(self) -> float:
        return min(self.due.values())

    def next_stop(self) -> float:
        began, operated = self.runs[-1]
        remaining = min(self.fails_at, self.service_at) - operated
        return max(began, self.clock.elapsed(self.clock.on_shift(began) + remaining))

    def operated_by(self, elapsed_hours: float) -> float:
        following = bisect_right(self.runs, (elapsed_hours, math.inf))
        began, operated = self.runs[following - 1]
        operated += self.clock.on_shift(elapsed_hours) - self.clock.on_shift(began)
        return float(min(operated, self.runs[following][1]) if following < len(self.runs) else operated)


def _draw(rng: np.random.Generator, weights: Mapping[str, float]) -> str:
    cumulative = list(accumulate(weights.values()))
    return list(weights)[bisect_right(cumulative, rng.uniform(0, cumulative[-1]))]
