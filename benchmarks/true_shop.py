"""What really happens in a simulated workshop, by an event-driven simulator that shares no code with the product's.

A job waits for a bay, urgent ones first and the others in order of arrival. A hold gives up the bay, and the job joins
the queue again when it ends. Field repairs take no bay, but their mechanics keep the shop's hours. An outside repair
takes so many days, whatever the hours. A machine ages and fails only while it works.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

FIRST_DAY = date(2023, 1, 1)
SERVICE_HOURS = 2.0
CONFIDENCE = 0.95
_HOLD_REASONS = {"parts": 0.8, "people": 0.08, "approval": 0.07, "transport": 0.05}
_OTHER_HOLD_DAYS = 1.0
_HOLD_CV, _OUTSIDE_CV = 1.0, 0.6


@dataclass(frozen=True)
class TrueShop:
    """The fleet and the shop start their day at the same hour, and their week on Monday."""

    machines: int
    mtbf_hours: float
    shape: float
    repair_hours: float
    repair_cv: float
    service_every_hours: float | None
    work_hours: int
    work_days: int
    months: int  # The season is this many months from 1 January.
    open_hours: float
    open_days: int
    bay_cost: float
    downtime_cost: float
    held: float = 0  # The share of repairs in a bay.
    parts_days: float = 0
    in_field: float = 0  # The share of failures, as are `outside` and `urgent`.
    field_hours: float = 0
    outside: float = 0
    outside_days: float = 0
    urgent: float = 0
    offspring: float = 0  # The failures that each sets off, on average.
    offspring_after_hours: float = 0
    overtime_cost: float | None = None
    spare_cost: float | None = None
    machines_required: int | None = None
    bays: int | None = None  # Today's.

    @property
    def scale_hours(self) -> float:
        return self.mtbf_hours / math.gamma(1 + 1 / self.shape)


class Change(NamedTuple):
    """The levers, by their names in the report."""

    bay: int = 0
    hours: float = 0
    days: int = 0
    spare: int = 0
    faster: float = 0
    parts: float = 0


class Job(NamedTuple):
    run: float  # Operating hours since the machine's last stop.
    kind: str
    place: str
    urgent: bool
    work: float  # Open hours, or clock hours outside.
    before_hold: float  # The share of the work.
    hold: float  # Clock hours.
    reason: str
    rarity: float  # A shelf that serves this share of needs has the part.


@dataclass
class Stop:
    """Times are clock hours from the first day, and infinite if they lie beyond the simulation."""

    machine: int
    job: Job
    stopped: float
    waited: float = 0  # Open hours, before the repair started.
    started: float = math.inf
    held: float = math.inf
    resumed: float = math.inf
    returned: float = math.inf


@dataclass(frozen=True)
class Outcome:
    """Of a mean year."""

    machines_down: float
    lost_hours: float
    bay_hours: float
    at_most_down: tuple[float, ...]  # Shares of working time, without a season's first month, which starts fresh.


class Clock:
    """Counts so many hours from the start of each day that is on."""

    def __init__(self, on: np.ndarray, hours: float) -> None:
        self.hours, self.total = hours, float(on.sum() * hours)
        self._days = (24.0 * np.flatnonzero(on)).tolist()
        self._before, self._on = (hours * (on.cumsum() - on)).tolist(), on.tolist()

    def shows(self, time: float) -> float:
        if time >= 24 * len(self._on):
            return self.total
        day, hour = int(time // 24), time % 24
        return self._before[day] + (hour if hour < self.hours else self.hours) * self._on[day]

    def reaches(self, shown: float) -> float:
        return self._days[int(shown // self.hours)] + shown % self.hours if shown < self.total else math.inf


class World:
    """Every machine has its own list of runs and jobs, which is the same whatever is changed in the shop."""

    def __init__(self, shop: TrueShop, days: int, seed: tuple[int, ...]) -> None:
        self._shop, self._seed = shop, seed
        dates = np.datetime64(FIRST_DAY) + np.arange(days)
        self._weekday = (FIRST_DAY.weekday() + np.arange(days)) % 7
        self._month = dates.astype("datetime64[M]").astype(int) % 12 + 1
        self._works = (self._weekday < shop.work_days) & (self._month <= shop.months)
        self.working, self.open = Clock(self._works, shop.work_hours), self._opening(Change())
        self._lives: dict[int, list[Job]] = {}

    def stops(self, bays: int) -> list[Stop]:
        stops: list[Stop] = []
        self._simulate(bays, Change(), self.open, stops)
        return stops

    def outcome(self, bays: int, change: Change) -> Outcome:
        shop, years, bays = self._shop, len(self._works) / 365.25, bays + change.bay
        opening = self._opening(change) if change.hours or change.days else self.open
        went, came = self._simulate(bays, change, opening)
        times = np.array([0, *went, *came, self.working.total])
        order = times.argsort(kind="stable")
        down = np.array([0] + [1] * len(went) + [-1] * len(came) + [0])[order].cumsum()[:-1]
        times, sizes = times[order], np.arange(shop.machines + change.spare + 1)
        hours = np.bincount(down, np.diff(times), len(sizes))
        settled = ((self._month > 1) | (shop.months == 12))[self._works].cumsum()
        passed = np.interp(times / shop.work_hours, np.arange(len(settled) + 1), np.append(0, settled))
        return Outcome(
            machines_down=float(hours @ sizes / self.working.total),
            lost_hours=float(hours @ np.maximum(sizes - change.spare, 0) / years),
            bay_hours=bays * opening.total / years,
            at_most_down=tuple((np.bincount(down, np.diff(passed), len(sizes)).cumsum() / settled[-1]).tolist()),
        )

    def _opening(self, change: Change) -> Clock:
        return Clock(self._weekday < self._shop.open_days + change.days, min(self._shop.open_hours + change.hours, 24))

    def _simulate(
        self, bays: int, change: Change, opening: Clock, log: list[Stop] | None = None
    ) -> tuple[list[float], list[float]]:
        """The working hours at which machines went down and came back. Events are ordered on the shop's clock."""
        machines = range(self._shop.machines + change.spare)
        lives: list[Iterator[Job]] = [iter(self._life(machine)) for machine in machines]
        worked, works_until, opened, opens_until = (
            self.working.shows,
            self.working.reaches,
            opening.shows,
            opening.reaches,
        )
        went: list[float] = []
        came: list[float] = []
        # Open hours, rank, clock hours, machine. A bay is freed (0) before urgent jobs (1) and others (2) arrive.
        events: list[tuple[float, int, float, int]] = []
        queues: dict[int, deque[int]] = {1: deque(), 2: deque()}
        # For each machine: its rank, the work up to its hold or its end, the hold, and the work after it.
        tasks = [(2, 0.0, 0.0, 0.0)] * len(machines)
        stops: dict[int, Stop] = {}
        pace, end = 1 - change.faster, self.working.total

        def work_until_a_bay_is_needed(machine: int, now: float) -> None:
            for job in lives[machine]:
                run, kind, place, urgent, work, before_hold, hold, reason, rarity = job
                if (now := now + run) >= end:
                    return
                went.append(now)
                arrives = opened(stopped := works_until(now))
                if log is not None:
                    stops[machine] = Stop(machine, job, stopped)
                    log.append(stops[machine])
                if place == "bay":
                    work *= pace if kind == "failure" else 1
                    rank = 1 if urgent else 2
                    if hold and (reason != "parts" or rarity >= change.parts):
                        tasks[machine] = rank, work * before_hold, hold, work * (1 - before_hold)
                    else:
                        tasks[machine] = rank, work, 0, 0
                    heappush(events, (arrives, rank, stopped, machine))
                    return
                done = arrives + work * pace if place == "field" else opened(opens_until(arrives) + work)
                came.append(now := worked(returned := opens_until(done)))
                if log is not None:
                    stops[machine].started, stops[machine].returned = opens_until(arrives), returned

        for machine in machines:
            work_until_a_bay_is_needed(machine, 0)
        free = bays
        while events:
            now, rank, _since, machine = heappop(events)
            if now >= opening.total:
                break
            if rank:
                queues[rank].append(machine)
            else:
                free += 1
                rank, _work, hold, rest = tasks[machine]
                time = opens_until(now)
                if hold:
                    tasks[machine] = rank, rest, 0, 0
                    heappush(events, (resumes := opened(time + hold), rank, time + hold, machine))
                    if log is not None:
                        stops[machine].held, stops[machine].resumed = time, opens_until(resumes)
                else:
                    if log is not None:
                        stops[machine].returned = time
                    came.append(back := worked(time))
                    work_until_a_bay_is_needed(machine, back)
            if free and (queue := queues[1] or queues[2]):
                free, machine = free - 1, queue.popleft()
                heappush(events, (now + tasks[machine][1], 0, 0, machine))
                if log is not None and (stop := stops[machine]).started == math.inf:
                    stop.started, stop.waited = opens_until(now), now - opened(stop.stopped)
        return went, came

    def _life(self, machine: int) -> list[Job]:
        if machine not in self._lives:
            self._lives[machine] = _draw_life(self._shop, self.working.total, (*self._seed, machine))
        return self._lives[machine]


def _draw_life(shop: TrueShop, hours: float, seed: tuple[int, ...]) -> list[Job]:
    rng = np.random.default_rng(seed)
    gaps = rng.weibull(shop.shape, int(1.2 * hours / shop.mtbf_hours) + 50)
    generations = [(gaps * shop.scale_hours / (1 - shop.offspring)).cumsum()]
    while len(parents := generations[-1].repeat(rng.poisson(shop.offspring, len(generations[-1])))):
        generations.append(parents + rng.exponential(shop.offspring_after_hours, len(parents)))
    failures, every = np.concatenate(generations), shop.service_every_hours
    ages = np.append(failures, np.arange(every * rng.uniform(0.01, 1), hours, every) if every else [])
    order = ages.argsort()[: (ages < hours).sum()]
    failed, count = order < len(failures), len(order)

    def lognormal(cv: float) -> np.ndarray:
        variance = math.log1p(cv**2)
        return rng.lognormal(-variance / 2, math.sqrt(variance), count)

    where = np.where(failed, rng.random(count), 1)
    in_field, in_bay = where < shop.in_field, where >= shop.in_field + shop.outside
    repair = np.where(in_field, shop.field_hours, shop.repair_hours) * lognormal(shop.repair_cv)
    work = np.where(in_field | in_bay, repair, 24 * shop.outside_days * lognormal(_OUTSIDE_CV))
    reason = rng.choice(list(_HOLD_REASONS), count, p=list(_HOLD_REASONS.values()))
    hold = 24 * np.where(reason == "parts", shop.parts_days, _OTHER_HOLD_DAYS) * lognormal(_HOLD_CV)
    columns = (
        np.diff(ages[order], prepend=0),
        np.where(failed, "failure", "service"),
        np.where(in_bay, "bay", np.where(in_field, "field", "outside")),
        failed & (rng.random(count) < shop.urgent),
        np.where(failed, work, SERVICE_HOURS - 1e-7),  # So that one which ends at closing time is not back next day.
        rng.uniform(0.1, 0.7, count),
        hold * (failed & in_bay & (rng.random(count) < shop.held)),
        reason,
        rng.random(count),
    )
    return list(map(Job._make, zip(*(column.tolist() for column in columns), strict=True)))


@dataclass
class Truth:
    """The long run of about `jobs` jobs. Outcomes are simulated when first asked for, and a pickle keeps them."""

    shop: TrueShop
    jobs: int
    seed: int
    _outcomes: dict[tuple[int, Change], Outcome] = field(default_factory=dict, repr=False)
    _world: World | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_world": None}

    def given(self, *, bays: int | None = None, machines_required: int | None = None) -> "Truth":
        """Neither changes an outcome, so those that are known stay."""
        return replace(self, shop=replace(self.shop, bays=bays, machines_required=machines_required))

    def outcome(self, bays: int, change: Change = Change()) -> Outcome:  # noqa: B008  It is immutable.
        key = bays + change.bay, change._replace(bay=0)
        if key not in self._outcomes:
            if self._world is None:
                shop = self.shop
                rate = 1 / shop.mtbf_hours + 1 / (shop.service_every_hours or math.inf)
                a_year = shop.machines * rate * shop.work_hours * shop.work_days * 52 * shop.months / 12
                self._world = World(shop, round(365.25 * max(math.ceil(self.jobs / a_year), 2)), (self.seed, 0))
            self._outcomes[key] = self._world.outcome(*key)
        return self._outcomes[key]

    def cost(self, bays: int) -> float:
        outcome = self.outcome(bays)
        return outcome.bay_hours * self.shop.bay_cost + outcome.lost_hours * self.shop.downtime_cost

    def required_up(self, bays: int) -> float:
        return self.outcome(bays).at_most_down[self.shop.machines - (self.shop.machines_required or 0)]

    @property
    def reachable(self) -> bool:
        """There is a requirement, and a bay for every machine would meet it."""
        return bool(self.shop.machines_required) and self.required_up(self.shop.machines) >= CONFIDENCE

    def best(self, start: int) -> int:
        """The cheapest number of bays that meets a reachable requirement, by walking from `start`."""
        for step in (-1, 1):
            while start + step >= 1 and self.cost(start + step) < self.cost(start):
                start += step
        while self.reachable and self.required_up(start) < CONFIDENCE:
            start += 1
        return start

    def hours_saved(self, bays: int, change: Change) -> float:
        return self.outcome(bays).lost_hours - self.outcome(bays, change).lost_hours

    def net_saving(self, bays: int, change: Change) -> float:
        """Of one lever. Faster work and parts on the shelf have no price here."""
        shop, more = self.shop, self.outcome(bays, change).bay_hours - self.outcome(bays).bay_hours
        price = more * (shop.bay_cost if change.bay else shop.overtime_cost) + change.spare * shop.spare_cost
        return self.hours_saved(bays, change) * shop.downtime_cost - price
