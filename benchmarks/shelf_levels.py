"""What the advised shelf levels serve.

Each of 200 simulated fleets has 4 to 30 machines, one to four years of records and twelve parts, from one that a
machine needs once in 30 years to one that it needs twice a year. Lead times run from 2 to 90 days, and a third of the
parts are used several at a time. A third of the fleets work for one season, and a third have a season with three
times the failures. Half have prices. The product advises from the records. A true shelf, which shares no code with it,
then meets 40 more years of jobs, and orders again whatever each job takes. A part that the records never show gets no
promise, and is not counted.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from benchmarks.harness import Figure, open_installation

Floats = NDArray[np.float64]
_END = datetime(2025, 1, 1, tzinfo=UTC)
_PARTS, _YEARS_AHEAD, _TARGET = 12, 40, 0.03
_PATTERNS = ("steady", "one season", "busy season")


@dataclass(frozen=True)
class _Truth:
    pattern: str
    machines: int
    years: int
    priced: bool
    days: Floats  # Each day's share of a year's failures.
    jobs_a_year: Floats
    lead_days: Floats
    most_at_once: NDArray[np.int64]

    def times(self, rng: np.random.Generator, a_year: float, years: int) -> Floats:
        """In days. Machines work from 06:00 to 18:00."""
        count = rng.poisson(a_year * years)
        days = 365 * rng.integers(years, size=count) + rng.choice(365, count, p=self.days)
        return np.sort(days + rng.uniform(0.25, 0.75, count))

    def jobs(self, rng: np.random.Generator, part: int, years: int) -> list[tuple[float, int]]:
        times = self.times(rng, self.jobs_a_year[part], years)
        return list(zip(times.tolist(), rng.integers(1, self.most_at_once[part] + 1, len(times)).tolist(), strict=True))


def _truth(rng: np.random.Generator, number: int) -> _Truth:
    pattern, machines = _PATTERNS[number % 3], int(rng.integers(4, 31))
    summer = (np.arange(365) >= 135) & (np.arange(365) < 258)  # 16 May to 15 September.
    days = {"steady": np.ones(365), "one season": 1.0 * summer, "busy season": 1.0 + 2 * summer}[pattern]
    rates, leads = (np.exp(rng.uniform(np.log(low), np.log(high), _PARTS)) for low, high in ((1 / 30, 2), (2, 90)))
    most = np.where(rng.random(_PARTS) < 1 / 3, rng.integers(2, 9, _PARTS), 1)
    years, priced = int(rng.integers(1, 5)), bool(number % 2)
    return _Truth(pattern, machines, years, priced, days / days.sum(), machines * rates, leads.round(), most)


def _served(jobs: list[tuple[float, int]], level: int, lead_days: float) -> int:
    """Stock below zero is owed to earlier jobs."""
    stock, served = level, 0
    ordered: deque[tuple[float, int]] = deque()
    for day, quantity in jobs:
        while ordered and ordered[0][0] <= day:
            stock += ordered.popleft()[1]
        served += stock >= quantity
        stock -= quantity
        ordered.append((day + lead_days, quantity))
    return served


def _advised(rng: np.random.Generator, truth: _Truth, code: str) -> list[tuple[int, int, float, int]]:
    """For each part that is to be kept: its number, its level, the promise, and the jobs on record."""
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.analyses.policy.shelf import advise
    from maintenance.records.models import Event, Fleet, Machine
    from maintenance.records.models.job_cards import Part, PartUse
    from maintenance.refits.context import Context

    company, start = Company.objects.create(code=code, name=code), _END - timedelta(days=365 * truth.years)
    with scope(company):
        season = {"season_start": date(2024, 5, 16), "season_end": date(2024, 9, 15)}
        fleet = Fleet.objects.create(
            code=code,
            day_start=datetime.min.time().replace(hour=6),
            hours_per_day=12,
            days_per_week=7,
            downtime_cost_per_hour=20 if truth.priced else None,
            **(season if truth.pattern == "one season" else {}),
        )
        machines = [
            Machine.objects.create(code=f"M{n}", fleet=fleet, observed_from=start) for n in range(truth.machines)
        ]
        prices = [Decimal(round(10 ** rng.uniform(1.5, 4.5))) if truth.priced else None for _ in range(_PARTS)]
        parts = [
            Part.objects.create(code=str(number), lead_days=lead, unit_price=price)
            for number, (lead, price) in enumerate(zip(truth.lead_days, prices, strict=True))
        ]
        jobs = [(part, *job) for number, part in enumerate(parts) for job in truth.jobs(rng, number, truth.years)]
        days = [*(day for _part, day, _quantity in jobs), *truth.times(rng, 2 * truth.machines, truth.years)]
        times = [start + timedelta(minutes=round(1440 * day)) for day in days]
        stops = Event.objects.bulk_create(
            Event(company=company, machine=machines[n], stopped_at=at, returned_at=at + timedelta(hours=2))
            for at, n in zip(times, rng.integers(truth.machines, size=len(times)), strict=True)
        )
        PartUse.objects.bulk_create(
            PartUse(company=company, event=stop, part=part, quantity=quantity)
            for stop, (part, _day, quantity) in zip(stops, jobs, strict=False)
        )
        advice = [each for each in advise(Context(fleet, _END)) if each.keep]
    return [(int(e.part.code), e.keep, e.shelf.served(e.keep), len(e.demand.quantities)) for e in advice]


def run(fleets: int = 200) -> Iterator[Figure]:
    from django.db import transaction

    open_installation()
    rows, patterns = [], []
    for number in range(fleets):
        rng = np.random.default_rng(number)
        truth = _truth(rng, number)
        with transaction.atomic():
            advice = _advised(rng, truth, f"simulated-{number}")
        for part, level, promise, seen in advice:
            jobs = truth.jobs(rng, part, _YEARS_AHEAD)
            served = _served(jobs, level, truth.lead_days[part])
            rows.append((number, len(jobs), promise * len(jobs), served, seen, truth.most_at_once[part], truth.priced))
            patterns.append(truth.pattern)
    fleet, needed, promised, found, seen_in, most, priced = np.array(rows).T
    groups = {
        "All parts": needed >= 0,
        "Parts seen in up to 3 jobs": seen_in <= 3,
        "Parts seen in 30 jobs or more": seen_in >= 30,
        "Parts used several at a time": most > 1,
        "Levels chosen by cost": priced > 0,
        "Levels chosen to serve 95%": priced == 0,
        **{f"Fleets, {pattern}": np.array(patterns) == pattern for pattern in _PATTERNS},
    }
    for name, its in groups.items():
        promise, share = (each[its].sum() / needed[its].sum() for each in (promised, found))
        measured = f"{share:.1%} against {promise:.1%}"
        yield Figure(f"{name}: served, against promised", measured, "Within 3 points", abs(share - promise) <= _TARGET)
    group = np.unique(fleet, return_inverse=True)[1]
    gaps = np.bincount(group, found - promised) / np.bincount(group, needed)
    measured = f"{np.mean(abs(gaps) <= _TARGET):.1%}; {np.mean(gaps < -_TARGET):.1%} fall further short"
    yield Figure("Fleets whose own shelf is within 3 points of its promise", measured)
