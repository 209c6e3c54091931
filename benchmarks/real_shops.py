"""Shops with holds, field repairs and outside repairs

200 simulated shops of 6 to 60 machines, each with two years of records. They differ in MTBF (50 to 300 h), repairs
(mean 3 to 16 h), services, hours, season and prices. Up to 50% of the repairs in a bay are held, four in five of them
for parts (mean 2 to 8 days). Up to 70% of failures are repaired in the field, up to 10% outside in half of the shops,
and up to 25% are urgent. A third of the shops have bursts of failures, and a third a required number of machines.
Today's bays are too few, right or too many, a third each. The truth is `benchmarks/true_shop.py`, which shares no code
with the product.

Each log is stored in three ways: with the job card; with repair hours, stop, start and return; and with those three
times only. Release 0.1.0 and the finite-source formula, with its repairs stretched by working ÷ open hours, cannot read
a job card, so they get the repair hours in its place. "Jobs do wait" where a tenth of the log's jobs waited for a bay.

The best choice is the cheapest that keeps the required machines up 95% of the time, or the cheapest if none does. A
choice that misses a reachable requirement by over half a point is never within 2%, and its extra cost is at least the
price of the bays that it lacks. The first lever is judged among those with a price by true net saving, and among all by
true hours saved. To say that none pays is right if none saves over 1% of the year's cost.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.harness import Figure, installations
from benchmarks.releases import release
from benchmarks.shop_records import DAYS, WAYS, capacity_of
from benchmarks.shop_scores import Score, judge, usual_levers
from benchmarks.true_shop import CONFIDENCE, Change, Stop, TrueShop, Truth, World

SHOPS = 200
_TRUE_JOBS, _PILOT_JOBS = 50_000, 2_000
_PRODUCT, _RELEASE, _FORMULA = "Fleetcare", "0.1.0", "formula"


@dataclass(frozen=True)
class Case:
    number: int
    truth: Truth
    log: list[Stop]

    @property
    def shop(self) -> TrueShop:
        return self.truth.shop

    @property
    def jobs_wait(self) -> bool:
        return sum(stop.waited > 0 for stop in self.log) >= len(self.log) / 10


def make_case(number: int) -> Case:
    rng = np.random.default_rng(number)
    # One bay cannot be too few, so such a shop is drawn again.
    too_few, too_many, has_requirement = number % 3 == 0, number % 3 == 2, number // 3 % 3 == 0
    while True:
        shop, slack = _draw_shop(rng), int(rng.choice([-1, 0, 0, 1, 2]))
        best = 1
        for jobs in (_PILOT_JOBS, _TRUE_JOBS):
            truth = Truth(shop, jobs, number)
            if has_requirement:
                spared = int(np.searchsorted(truth.outcome(shop.machines).at_most_down, CONFIDENCE)) + slack
                truth = truth.given(machines_required=min(max(shop.machines - spared, 1), shop.machines))
            if (best := truth.best(best)) == 1 and too_few:
                break
        else:
            break
    fewer, more = max(round(best * rng.uniform(0.15, 0.4)), 1), max(round(best * rng.uniform(0.3, 1)), 1)
    today = best - too_few * fewer + too_many * more
    truth = truth.given(bays=today, machines_required=truth.shop.machines_required)
    truth.best(today)
    for lever, amount in usual_levers(truth, holds_recorded=True).items():
        if lever not in ("faster", "parts"):
            truth.outcome(today, Change(**{lever: amount}))
    return Case(number, truth, World(shop, DAYS, (number, 1)).stops(today))


def capacity(case: Case, way: str) -> dict[str, Any]:
    """Needs an open installation."""
    return capacity_of(case.shop, case.log, way)


def score(case: Case, section: dict[str, Any], way: str) -> Score:
    return judge(case.truth, section, holds_recorded=way == "card")


def by_formula(case: Case, way: str) -> dict[str, Any]:
    """The same rule on the finite-source queue, in the keys of a capacity section."""
    from analytics.workshop import finite_source

    shop, world = case.shop, World(case.shop, DAYS, ())
    worked, opened = world.working.shows, world.open.shows
    lost = sum(worked(stop.returned) - worked(stop.stopped) for stop in case.log)
    rate = len(case.log) / (shop.machines * world.working.total - lost)
    lengths = [
        opened(stop.returned) - opened(stop.started) if way == "times" or stop.job.place == "outside" else stop.job.work
        for stop in case.log
        if stop.returned < math.inf
    ]
    length = np.mean(lengths) * shop.work_hours * shop.work_days / (shop.open_hours * shop.open_days)
    queues = {bays: finite_source(shop.machines, bays, rate, 1 / length) for bays in range(1, 2 * shop.machines + 1)}

    def rank(bays: int) -> tuple[bool, float]:
        cost = bays * world.open.total * shop.bay_cost
        cost += queues[bays].machines_down * world.working.total * shop.downtime_cost
        return queues[bays].probability_at_least_up(shop.machines_required or 0) < CONFIDENCE, cost

    options = [{"bays": bays, "machines_down": queue.machines_down} for bays, queue in queues.items()]
    return {"status": "ok", "recommended_bays": min(queues, key=rank), "options": options}


def _draw_shop(rng: np.random.Generator) -> TrueShop:
    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    mtbf, repair, downtime_cost = between(50, 300), between(3, 16), round(30 * between(1, 10))
    hours, days, months = (int(rng.choice(each)) for each in ([8, 10, 12, 16, 20, 24], [5, 6, 7], [6, 12, 12]))
    return TrueShop(
        machines=round(between(6, 60)),
        mtbf_hours=mtbf,
        shape=rng.uniform(0.8, 1.6),
        repair_hours=repair,
        repair_cv=rng.uniform(0.7, 1.8),
        service_every_hours=250.0 if rng.random() < 0.5 else None,
        work_hours=hours,
        work_days=days,
        months=months,
        open_hours=int(rng.choice([each for each in (8, 8, 10, 12, 16, 24) if each <= hours])),
        open_days=int(rng.integers(5, days + 1)),
        bay_cost=30.0,
        downtime_cost=downtime_cost,
        held=rng.uniform(0, 0.5),
        parts_days=between(2, 8),
        in_field=rng.uniform(0, 0.7),
        field_hours=repair * rng.uniform(0.25, 0.75),
        outside=rng.uniform(0, 0.1) * (rng.random() < 0.5),
        outside_days=between(4, 14),
        urgent=rng.uniform(0, 0.25),
        offspring=rng.uniform(0.15, 0.4) * (rng.random() < 1 / 3),
        offspring_after_hours=mtbf * rng.uniform(0.03, 0.15),
        overtime_cost=round(30 * rng.uniform(1.25, 2)),
        # A machine that is down all year costs more than a spare in most shops, but not in all.
        spare_cost=round(downtime_cost * hours * days * 52 * months / 12 * between(0.3, 1.5), -2),
    )


def _by_release(case: Case) -> dict[str, dict[str, Any]]:
    return {way: capacity(case, way) for way in ("hours", "times")}


def _scores(case: Case, released: dict[str, dict[str, Any]]) -> dict[tuple[str, str], Score]:
    scores = {}
    for way in WAYS:
        sections = {
            _PRODUCT: capacity(case, way),
            _RELEASE: released.get(way, released["hours"]),
            _FORMULA: by_formula(case, way),
        }
        scores |= {(way, method): score(case, section, way) for method, section in sections.items()}
    return scores


def run(shops: int = SHOPS) -> Iterator[Figure]:
    with release("0.1.0") as old, installations(old.folder) as then, installations() as now:
        cases = list(now.map(make_case, range(shops)))
        scores = list(now.map(_scores, cases, list(then.map(_by_release, cases))))
    waiting = [each for case, each in zip(cases, scores, strict=True) if case.jobs_wait]
    for way, name in WAYS.items():
        for what, among, value, bounds in (
            ("within 2% of the least true cost", scores, lambda each: each.near_best, {"card": 0.95}),
            ("mean extra cost", scores, lambda each: each.extra_cost, {"hours": -0.03}),
            (f"the same where jobs do wait ({len(waiting)})", waiting, lambda each: each.extra_cost, {"times": -0.04}),
            ("a reachable requirement is missed", scores, lambda each: each.misses_requirement, {}),
            ("the stated range holds the best", scores, lambda each: each.range_holds_best, {"times": 0.9}),
            ("mean error of machines down, today", scores, lambda each: abs(each.down_error_today), {"card": -0.1}),
            ("the same at the advised bays", scores, lambda each: abs(each.down_error_advised), {"card": -0.1}),
            ("first lever right, by money", scores, lambda each: each.lever_by_money, dict.fromkeys(WAYS, 0.9)),
            ("first lever right, by hours", scores, lambda each: each.lever_by_hours, dict.fromkeys(WAYS, 0.9)),
        ):
            if among:
                yield _figure(f"With {name}: {what}", among, way, value, bounds.get(way))


def _figure(
    what: str,
    scores: Sequence[dict[tuple[str, str], Score]],
    way: str,
    value: Callable[[Score], float | None],
    bound: float | None,
) -> Figure:
    """A negative `bound` is the most that is allowed, and a positive one the least."""
    values = {method: [value(each[way, method]) for each in scores] for method in (_PRODUCT, _RELEASE, _FORMULA)}
    means = {method: float(np.mean(each)) for method, each in values.items() if None not in each}
    ours = means.pop(_PRODUCT)
    measured = f"{ours:.1%} ({', '.join(f'{method}: {mean:.1%}' for method, mean in means.items())})"
    if bound is None:
        return Figure(what, measured)
    if bound < 0:
        return Figure(what, measured, f"at most {-bound:.0%}", ours <= -bound)
    return Figure(what, measured, f"at least {bound:.0%}", ours >= bound)
