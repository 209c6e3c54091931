"""The true yearly cost of a simulated workshop, by an event-driven simulator that shares no code with the product's."""

import heapq
import math
import random
from dataclasses import dataclass
from datetime import date, timedelta

SERVICE_HOURS = 2.0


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
    open_hours: int
    open_days: int
    bay_cost: float
    downtime_cost: float

    @property
    def scale_hours(self) -> float:
        return self.mtbf_hours / math.gamma(1 + 1 / self.shape)


class Truth:
    """Every machine has its own list of runs and jobs, which is the same whatever the number of bays."""

    def __init__(self, shop: TrueShop, jobs: int, seed: int) -> None:
        self._shop, self._seed = shop, seed
        rate = 1 / shop.mtbf_hours + 1 / (shop.service_every_hours or math.inf)
        a_year = shop.machines * rate * shop.work_hours * shop.work_days * 52 * shop.months / 12
        self._years = max(math.ceil(jobs / a_year), 2)
        days = [date(2001, 1, 1) + timedelta(days=day) for day in range(round(365.25 * self._years))]
        works = [day.weekday() < shop.work_days and day.month <= shop.months for day in days]
        opens = [day.weekday() < shop.open_days for day in days]
        # Whole hours on either clock fall on whole hours of the other, so a table by the hour converts exactly.
        self._open_at_work = _table(works, shop.work_hours, opens, shop.open_hours)
        self._work_at_open = _table(opens, shop.open_hours, works, shop.work_hours)
        self._work_hours, self._open_hours = sum(works) * shop.work_hours, sum(opens) * shop.open_hours
        draw = random.Random(seed)
        self._lives = [self._life(draw) for _ in range(shop.machines)]
        self._costs: dict[int, float] = {}

    def cost(self, bays: int) -> float:
        if bays not in self._costs:
            total = bays * self._open_hours * self._shop.bay_cost + self._lost_hours(bays) * self._shop.downtime_cost
            self._costs[bays] = total / self._years
        return self._costs[bays]

    def least_cost(self, start: int) -> float:
        """Walks downhill from `start`."""
        for step in (-1, 1):
            while start + step >= 1 and self.cost(start + step) < self.cost(start):
                start += step
        return self.cost(start)

    def _life(self, draw: random.Random) -> list[tuple[float, float]]:
        shop, scale, every = self._shop, self._shop.scale_hours, self._shop.service_every_hours or math.inf
        sigma = math.sqrt(math.log1p(shop.repair_cv**2))
        mu = math.log(shop.repair_hours) - sigma**2 / 2
        life, age, fails, due = [], 0.0, draw.weibullvariate(scale, shop.shape), every * draw.uniform(0.01, 1)
        while age < self._work_hours:
            if fails < due:
                life.append((fails - age, math.exp(draw.gauss(mu, sigma))))
                age, fails = fails, fails + draw.weibullvariate(scale, shop.shape)
            else:
                life.append((due - age, SERVICE_HOURS - 1e-7))
                age, due = due, due + every
        return life

    def _lost_hours(self, bays: int) -> float:
        to_open, to_work, end, closed = self._open_at_work, self._work_at_open, self._work_hours, self._open_hours
        lives = [iter(life) for life in self._lives]
        stops = sorted((*next(life), machine) for machine, life in enumerate(lives))
        free, lost = [0.0] * bays, 0.0
        while (stop := stops[0])[0] < end:
            stopped, job, machine = stop
            base, runs = to_open[int(stopped)]
            done = max(base + runs * (stopped % 1), free[0]) + job
            heapq.heapreplace(free, done)
            base, runs = to_work[int(done)] if done < closed else (end, False)
            back = base + runs * (done % 1)
            lost += back - stopped
            run, job = next(lives[machine], (math.inf, 0))
            heapq.heapreplace(stops, (back + run, job, machine))
        return lost


def _table(days: list[bool], hours: int, other_days: list[bool], other_hours: int) -> list[tuple[int, bool]]:
    """For each hour on one clock: what the other shows when it begins, and whether the other runs during it."""
    table, shown = [], 0
    for on, other_on in zip(days, other_days, strict=True):
        length = other_hours * other_on
        if on:
            table += [(shown + min(hour, length), hour < length) for hour in range(hours)]
        shown += length
    return table
