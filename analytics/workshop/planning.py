"""From fleets and their shop to options and a recommendation, by the finite-source queue.

Time is a fleet's working time, rates are constant, and fleets that share the shop are taken to work at once.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from scipy.special import bdtr

from analytics.workshop.choice import CONFIDENCE, Choice, Option, recommend
from analytics.workshop.finite import FiniteQueue, Source, shared_shop

_NO_WAIT = 1e-6
"""A mean wait, as a share of downtime, below which another bay changes nothing."""

_MOST_SPARES_PER_MACHINE = 10


@dataclass(frozen=True)
class Demand:
    """What one fleet asks of the shop. Stops are failures and services, per operating hour of one machine."""

    machines: int
    stop_rate: float
    mean_job_hours: float
    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    working_hours_per_year: float = 8760.0
    machines_required: int | None = None
    downtime_cost_per_hour: float | None = None


@dataclass(frozen=True)
class Shop:
    bays: int | None = None
    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    bay_cost_per_hour: float | None = None


@dataclass(frozen=True)
class Shortfall:
    """A requirement that no number of bays meets, and two remedies, each enough alone (None if it cannot be)."""

    best_p_required_up: float
    spare_machines: int | None
    shop_hours_per_day: int | None


@dataclass(frozen=True)
class Plan:
    """The shop's choice, and what each number of bays means for the first fleet. Costs are the whole shop's."""

    choice: Choice
    options: tuple[Option, ...]
    shortfall: Shortfall | None
    arrival_rate: float
    repair_rate: float


def plan(demands: Sequence[Demand], shop: Shop) -> Plan:
    """Choose the bays for all the fleets together: their costs add up, and every reachable requirement must hold."""
    sources = [Source(demand.machines, demand.stop_rate, 1 / _job_hours(demand, shop)) for demand in demands]
    shortfalls = [_shortfall(demand, shop) for demand in demands]
    required = [None if short else demand.machines_required for demand, short in zip(demands, shortfalls, strict=True)]
    queues = cache(lambda bays: shared_shop(sources, bays))

    def cost(bays: int) -> float | None:
        return _cost_per_year(demands, shop, bays, queues(bays))

    everything = []
    for bays in range(1, sum(demand.machines for demand in demands) + 1):
        everything.append(option := _option(bays, queues(bays), required, cost(bays)))
        if option.mean_wait_hours < _NO_WAIT * option.mean_downtime_hours and (
            option.p_required_up is None or option.meets_requirement
        ):
            break
    choice = recommend(everything)
    if shortfalls[0]:
        choice = replace(choice, requirement_met=False)
    elif not demands[0].machines_required:
        choice = replace(choice, requirement_met=None)

    # With fewer bays than are busy when nobody waits, the queue holds much of the fleet.
    busy_bays = sum(s.machines * s.failure_rate / (s.failure_rate + s.repair_rate) for s in sources)
    shown = set(range(max(1, min(math.floor(busy_bays), choice.bays - 1)), choice.bays + 3))
    if shop.bays:
        shown.add(shop.bays)
    options = tuple(_option(b, queues(b)[:1], [demands[0].machines_required], cost(b)) for b in sorted(shown))

    arrival_rate = sum(source.machines * source.failure_rate for source in sources)
    load = sum(source.machines * source.failure_rate / source.repair_rate for source in sources)
    return Plan(choice, options, shortfalls[0], arrival_rate, arrival_rate / load if load else sources[0].repair_rate)


def _option(bays: int, queues: Sequence[FiniteQueue], required: Sequence[int | None], cost: float | None) -> Option:
    """Fleets taken together: means are per stop, and the chance is that of the fleet that fares worst."""
    throughput = sum(queue.throughput for queue in queues)
    shares = [(queue.throughput / throughput if throughput else 1 / len(queues), queue) for queue in queues]
    chances = [queue.probability_at_least_up(count) for queue, count in zip(queues, required, strict=True) if count]
    return Option(
        bays=bays,
        machines_down=sum(queue.machines_down for queue in queues),
        mean_downtime_hours=sum(share * queue.mean_downtime for share, queue in shares),
        mean_wait_hours=sum(share * queue.mean_wait for share, queue in shares),
        p_required_up=min(chances, default=None),
        cost_per_year=cost,
    )


def _cost_per_year(demands: Sequence[Demand], shop: Shop, bays: int, queues: Sequence[FiniteQueue]) -> float | None:
    """Bays for each open hour plus downtime for each working hour. One without the other cannot be weighed."""
    downtime_costs = [
        queue.machines_down * demand.working_hours_per_year * demand.downtime_cost_per_hour
        for demand, queue in zip(demands, queues, strict=True)
        if demand.downtime_cost_per_hour is not None
    ]
    if shop.bay_cost_per_hour is None or not downtime_costs:
        return None
    return bays * shop.bay_cost_per_hour * shop.hours_per_day * shop.days_per_week * 365 / 7 + sum(downtime_costs)


def _job_hours(demand: Demand, shop: Shop) -> float:
    """The mean working time for which a job holds its bay.

    A shop that is open for less than the fleet works stretches jobs in proportion. One that is open for longer also
    works on them after the shift: the result is then exact for an exponential job that starts at any time in a shift.
    """
    mean, shift = demand.mean_job_hours, demand.hours_per_day
    open_hours = shop.hours_per_day * shop.days_per_week / demand.days_per_week
    if not (mean > 0 and shift > 0 and open_hours > 0):
        raise ValueError("Job hours, working hours and opening hours must be positive.")
    if open_hours <= shift:
        return mean * shift / open_hours
    ends_in_shift, ends_in_day = -math.expm1(-shift / mean), -math.expm1(-open_hours / mean)
    outlasts_first_shift = ends_in_shift * mean / shift
    return mean * (1 - outlasts_first_shift * (1 - math.exp((shift - open_hours) / mean) * ends_in_shift / ends_in_day))


def _shortfall(demand: Demand, shop: Shop) -> Shortfall | None:
    if not demand.machines_required:
        return None
    required = demand.machines_required

    def best(machines: int, shop: Shop) -> float:
        """With a bay for every machine they are independent, so the number down is binomial."""
        load = demand.stop_rate * _job_hours(demand, shop)
        return float(bdtr(machines - required, machines, load / (1 + load))) if machines >= required else 0.0

    if (chance := best(demand.machines, shop)) >= CONFIDENCE:
        return None
    spares = range(1, _MOST_SPARES_PER_MACHINE * required + 1)
    longer_days = range(math.floor(shop.hours_per_day) + 1, 25)
    return Shortfall(
        chance,
        next((count for count in spares if best(demand.machines + count, shop) >= CONFIDENCE), None),
        next((h for h in longer_days if best(demand.machines, replace(shop, hours_per_day=h)) >= CONFIDENCE), None),
    )
