"""The cost of the recommended number of bays

200 simulated fleets of 5 to 100 machines, each with two years of records. They differ in MTBF (40 to 400 h), Weibull
shape (0.8 to 1.6), lognormal repairs (mean 2 to 16 h, CV 0.7 to 1.8), services, working hours, opening hours, season
and costs (an hour down costs 1 to 10 bay-hours). None has a requirement, so the best choice is the cheapest. Each
method sees only the records. The true cost of its choice comes from `benchmarks/true_shop.py`, which shares no code
with the product. M/M/1 takes the bays as one server that many times as fast, as the tractor study does.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from analytics import synthetic, workshop
from analytics.exposure import Kind, Log, Readings, Stops, instant
from analytics.workshop.search import formula_bays
from benchmarks.harness import Figure, open_installation
from benchmarks.shop_records import DAYS, START, store_settings
from benchmarks.true_shop import SERVICE_HOURS, TrueShop, Truth

if TYPE_CHECKING:
    from maintenance.refits.context import Context

FLEETS = 200
_TRUE_JOBS = 20_000
_PRODUCT = "Fleetcare"


def run() -> Iterator[Figure]:
    open_installation()
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.analyses.capacity.build.demand import read_scenario
    from maintenance.analyses.capacity.build.months import coming_year
    from maintenance.analyses.capacity.build.workload import read_workloads

    excess = defaultdict(list)
    with scope(Company.objects.create(code="simulated", name="Simulated", simulated=True)):
        for number in range(FLEETS):
            rng = np.random.default_rng(number)
            shop = draw_shop(rng)
            workloads = read_workloads([record(shop, rng, f"fleet-{number}")])
            scenario, _sources = read_scenario(workloads, coming_year(workloads))
            choices = {_PRODUCT: workshop.plan(scenario, workshop.Effort.of(scenario), number).choice.bays}
            truth = Truth(shop, _TRUE_JOBS, number)
            costs = {method: truth.cost(bays) for method, bays in (choices | _by_formulas(scenario)).items()}
            least = min(truth.cost(truth.best(choices[_PRODUCT])), *costs.values())
            for method, cost in costs.items():
                excess[method].append(cost / least - 1)
    for method, values in excess.items():
        share = float(np.mean(np.array(values) <= 0.02))
        measured = f"{share:.1%} (mean excess {np.mean(values):.1%}, worst {max(values):.0%})"
        target = ("at least 90%", share >= 0.9) if method == _PRODUCT else ()
        yield Figure(f"Within 2% of the least true cost: {method}", measured, *target)


def draw_shop(rng: np.random.Generator) -> TrueShop:
    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    return TrueShop(
        machines=round(between(5, 100)),
        mtbf_hours=between(40, 400),
        shape=rng.uniform(0.8, 1.6),
        repair_hours=between(2, 16),
        repair_cv=rng.uniform(0.7, 1.8),
        service_every_hours=250.0 if rng.random() < 0.5 else None,
        work_hours=int(rng.choice([8, 10, 16, 20, 24])),
        work_days=int(rng.choice([5, 6, 7])),
        months=int(rng.choice([6, 12, 12])),
        open_hours=int(rng.choice([8, 10, 16, 24])),
        open_days=int(rng.choice([5, 6, 7])),
        bay_cost=30.0,
        downtime_cost=round(30 * between(1, 10)),
    )


def record(shop: TrueShop, rng: np.random.Generator, code: str, *, in_full: bool = False) -> "Context":
    """The records go straight to the refit, since storing them would take longer than all the rest.

    `in_full` adds repair hours and meter readings.
    """
    from maintenance.refits.context import Context

    load = shop.repair_hours / shop.mtbf_hours * shop.work_hours * shop.work_days / (shop.open_hours * shop.open_days)
    bays = math.ceil(shop.machines * load / (1 + load) * rng.uniform(0.8, 2))
    history = synthetic.fleet(
        rng,
        machines=shop.machines,
        start=START,
        days=DAYS,
        shape=shop.shape,
        scale_hours=shop.scale_hours,
        mean_repair_hours=shop.repair_hours,
        repair_cv=shop.repair_cv,
        bays=bays,
        work=synthetic.Shifts(shop.work_hours, 0, range(shop.work_days), range(1, shop.months + 1)),
        shop=synthetic.Shifts(shop.open_hours, 0, range(shop.open_days)),
        service_every_hours=shop.service_every_hours,
        service_hours=SERVICE_HOURS,
        reading_every_days=28 if in_full else DAYS,
    )
    fleet = store_settings(replace(shop, bays=bays), code)
    times = {
        name: [instant(at) if (at := getattr(stop, name)) else np.nan for stop in history.stops]
        for name in ("stopped_at", "repair_started_at", "returned_at")
    }
    kinds = [Kind[stop.kind.upper()] for stop in history.stops]
    stops = Stops.of([stop.machine for stop in history.stops], kind=kinds, **times)
    context = Context(fleet, history.end - timedelta(seconds=1))
    log = Log(instant(context.as_of), np.full(shop.machines, instant(START)), np.full(shop.machines, np.nan), stops)
    if in_full:
        hours = [stop.repair_hours or np.nan for stop in history.stops]
        stops = Stops.of([stop.machine for stop in history.stops], kind=kinds, repair_hours=hours, **times)
        read = [(each.machine, instant(each.at), each.meter_hours) for each in history.readings[: -shop.machines]]
        log = replace(log, stops=stops, readings=Readings.of(*zip(*read, strict=True)))
    context.recorded = replace(context.recorded, log=log)
    return context


def _by_formulas(scenario: workshop.Scenario) -> dict[str, int]:
    """Each formula's cheapest number of bays, from the same fitted rates and the same costs."""
    [demand], [hours] = scenario.demands, scenario.working_hours
    rate, load = (float(np.average(each, weights=hours)) for each in (demand.job_rates, demand.loads))

    def cheapest(down: dict[int, float | None]) -> int:
        bay_cost = scenario.open_hours.sum() * scenario.shop.bay_cost_per_hour
        down_cost = hours.sum() * demand.downtime_cost_per_hour
        return min((bays * bay_cost + each * down_cost, bays) for bays, each in down.items() if each is not None)[1]

    counts, shared = (
        range(1, demand.machines + 1),
        workshop.SharedShop([workshop.Source(demand.size, rate, rate / load)]),
    )
    return {
        "finite-source formula": cheapest({bays: shared.queues(bays)[0].machines_down for bays in counts}),
        "finite-source formula, repairs stretched by working ÷ open hours": formula_bays(scenario, range(12)),
        "M/M/1": cheapest(
            {bays: workshop.mm1(demand.size * rate, bays * rate / load).machines_down for bays in counts}
        ),
    }
