"""From fleets and their shop to options and a recommendation, by the finite-source queue.

Time is a fleet's working time, rates are constant, and fleets that share the shop work the same hours on the days when
both are in season.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from statistics import fmean
from typing import NamedTuple

from scipy.special import bdtr

from analytics.workshop.choice import CONFIDENCE, Choice, Option, recommend
from analytics.workshop.finite import FiniteQueue, SharedShop, Source

_NO_WAIT = 1e-6
"""A mean wait, as a share of downtime, below which another bay changes nothing."""

_MOST_SPARES_PER_MACHINE = 10


@dataclass(frozen=True)
class Demand:
    """What one fleet asks of the shop. Stops are failures and services, per working hour of a machine that is up."""

    machines: int
    stop_rate: float
    mean_job_hours: float
    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    working_hours_per_year: float = 8760.0
    machines_required: int | None = None
    downtime_cost_per_hour: float | None = None
    season_days: frozenset[int] = frozenset(range(366))  # Days of a leap year, from 0.

    def __post_init__(self) -> None:
        if not (self.mean_job_hours > 0 and self.hours_per_day > 0 and self.days_per_week > 0 and self.season_days):
            raise ValueError("Job hours, working hours and the season must all be longer than zero.")


@dataclass(frozen=True)
class Shop:
    bays: int | None = None
    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    open_hours_per_year: float = 8760.0
    bay_cost_per_hour: float | None = None

    def __post_init__(self) -> None:
        if not (self.hours_per_day > 0 and self.days_per_week > 0):
            raise ValueError("Opening hours must be longer than zero.")


@dataclass(frozen=True)
class Shortfall:
    """A requirement that no number of bays meets, and two remedies, each enough alone (None if it cannot be)."""

    best_p_required_up: float
    spare_machines: int | None
    shop_hours_per_day: int | None


@dataclass(frozen=True)
class Plan:
    """The shop's choice, and what each number of bays means for the first fleet. Costs are the whole shop's.

    The two rates are the whole shop's in its busiest season, for the textbook queues.
    """

    choice: Choice
    options: tuple[Option, ...]
    shortfall: Shortfall | None
    arrival_rate: float
    repair_rate: float


class _Period(NamedTuple):
    """One fleet's queue during a share of its working year in which the same fleets are in season."""

    fleet: int
    share: float
    queue: FiniteQueue


def plan(demands: Sequence[Demand], shop: Shop) -> Plan:
    """Choose the bays for all the fleets together: their costs add up, and every reachable requirement must hold."""
    sources = [Source(demand.machines, demand.stop_rate, 1 / _job_hours(demand, shop)) for demand in demands]
    shortfalls = [_shortfall(demand, shop) for demand in demands]
    asked = [demand.machines_required for demand in demands]
    reachable = [None if shortfall else count for count, shortfall in zip(asked, shortfalls, strict=True)]
    days_together = Counter(
        tuple(fleet for fleet, demand in enumerate(demands) if day in demand.season_days)
        for day in frozenset().union(*(demand.season_days for demand in demands))
    )
    shops = {fleets: SharedShop([sources[fleet] for fleet in fleets]) for fleets in days_together}

    @cache
    def year(bays: int) -> list[_Period]:
        return [
            _Period(fleet, days / len(demands[fleet].season_days), queue)
            for fleets, days in sorted(days_together.items())
            for fleet, queue in zip(fleets, shops[fleets].queues(bays), strict=True)
        ]

    def shop_option(bays: int) -> Option:
        return _option(bays, year(bays), reachable, _cost_per_year(demands, shop, bays, year(bays)))

    def own_option(bays: int) -> Option:
        own = [period for period in year(bays) if period.fleet == 0]
        return _option(bays, own, asked, shop_option(bays).cost_per_year)

    searched = []
    for bays in range(1, sum(demand.machines for demand in demands) + 1):
        searched.append(option := shop_option(bays))
        nobody_waits = option.mean_wait_hours < _NO_WAIT * option.mean_downtime_hours
        if nobody_waits and (option.p_required_up is None or option.meets_requirement):
            break
    choice = replace(recommend(searched), requirement_met=shortfalls[0] is None if asked[0] else None)

    def busy_bays(fleets: Sequence[int]) -> float:
        """When nobody waits. With fewer bays than this, the queue holds much of the fleet."""
        return sum(s.machines * s.failure_rate / (s.failure_rate + s.repair_rate) for s in (sources[f] for f in fleets))

    peak = max(sorted(days_together), key=busy_bays)
    fewest = max(1, min(math.floor(busy_bays(peak)), choice.bays - 1))
    shown = sorted({*range(fewest, choice.bays + 3), shop.bays or fewest})
    arrivals = [(sources[f].machines * sources[f].failure_rate, sources[f].repair_rate) for f in peak]
    arrival_rate, load = sum(rate for rate, _ in arrivals), sum(rate / repair for rate, repair in arrivals)
    repair_rate = arrival_rate / load if load else sources[0].repair_rate
    return Plan(choice, tuple(map(own_option, shown)), shortfalls[0], arrival_rate, repair_rate)


def _option(bays: int, periods: Sequence[_Period], required: Sequence[int | None], cost: float | None) -> Option:
    """Downtime and wait are means over stops. The chance is that of the fleet and period that fare worst."""
    stops = [share * queue.throughput for _, share, queue in periods]
    weights = stops if any(stops) else None
    chances = [queue.probability_at_least_up(count) for fleet, _, queue in periods if (count := required[fleet])]
    return Option(
        bays=bays,
        machines_down=sum(share * queue.machines_down for _, share, queue in periods),
        mean_downtime_hours=fmean([period.queue.mean_downtime for period in periods], weights),
        mean_wait_hours=fmean([period.queue.mean_wait for period in periods], weights),
        p_required_up=min(chances, default=None),
        cost_per_year=cost,
    )


def _cost_per_year(demands: Sequence[Demand], shop: Shop, bays: int, periods: Sequence[_Period]) -> float | None:
    """Bays for each open hour plus downtime for each working hour. One without the other cannot be weighed."""
    downtime_costs = [
        share * queue.machines_down * demands[fleet].working_hours_per_year * cost
        for fleet, share, queue in periods
        if (cost := demands[fleet].downtime_cost_per_hour) is not None
    ]
    if shop.bay_cost_per_hour is None or not downtime_costs:
        return None
    return bays * shop.bay_cost_per_hour * shop.open_hours_per_year + sum(downtime_costs)


def _job_hours(demand: Demand, shop: Shop) -> float:
    """The mean working time for which a job holds its bay.

    A shop that is open for less than the fleet works stretches jobs in proportion. One that is open for longer also
    works on them after the shift: the result is then exact for an exponential job that starts at any time in a shift.
    """
    mean, shift = demand.mean_job_hours, demand.hours_per_day
    open_hours = shop.hours_per_day * shop.days_per_week / demand.days_per_week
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
