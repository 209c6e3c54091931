"""Which numbers of bays are worth simulating."""

from collections.abc import Collection, Sequence

import numpy as np

from analytics.workshop.choice import CONFIDENCE, SHORT_WAIT
from analytics.workshop.finite import SharedShop, Source
from analytics.workshop.scenario import Scenario

_PROBES = 3


def formula_bays(scenario: Scenario, months: Sequence[int], waived: Collection[int] = ()) -> int:
    """The rule's choice by the finite-source queue, as if each week's open hours were spread over its working hours."""
    shop = scenario.shop
    hours = scenario.working_hours[:, list(months)].sum(axis=1)
    sources, fleets = [], []
    for fleet, demand in enumerate(scenario.demands):
        rate, load = (float(each[list(months)].mean()) for each in (demand.bay_rates, demand.loads))
        if hours[fleet] and rate:
            weeks = [each.hours_per_day * each.days_per_week for each in (demand.calendar, shop.calendar)]
            sources.append(Source(demand.size, rate, rate / load * weeks[1] / weeks[0]))
            fleets.append((demand, hours[fleet], None if fleet in waived else demand.machines_required))
    if not sources:
        return 1
    shared = SharedShop(sources)
    costed = shop.bay_cost_per_hour is not None and any(d.downtime_cost_per_hour is not None for d, _, _ in fleets)
    bay_cost = (shop.bay_cost_per_hour or 0) * scenario.open_hours[list(months)].sum()
    previous = np.inf
    for bays in range(1, scenario.machines + 1):
        pairs = list(zip(fleets, shared.queues(bays), strict=True))
        wait = max(queue.mean_wait / (queue.mean_downtime - queue.mean_wait) for _, queue in pairs)
        chances = [queue.probability_at_least_up(required) for (_, _, required), queue in pairs if required]
        if min(chances, default=1) < CONFIDENCE and wait > SHORT_WAIT**2:
            continue
        cost = bays * bay_cost + sum(q.machines_down * h * (d.downtime_cost_per_hour or 0) for (d, h, _), q in pairs)
        if costed and cost >= previous:
            return bays - 1
        if (not costed and (chances or wait < SHORT_WAIT)) or wait < SHORT_WAIT**3:
            return bays
        previous = cost
    return scenario.machines


def around(choice: int, tried: Collection[int]) -> set[int]:
    """What to try next, until both neighbours of a choice are known to be no better.

    That is enough, because cost has one minimum, and more bays never lengthen the wait or lower the chance.
    """
    wanted: set[int] = set()
    if choice > 1 and choice - 1 not in tried:
        below = max((count for count in tried if count < choice), default=choice // 2)
        wanted |= {*np.linspace(max(below, 1), choice - 1, _PROBES + 1).round().astype(int).tolist(), choice - 1}
    if choice + 1 not in tried:
        above = min((count for count in tried if count > choice), default=choice + max(choice // 2, _PROBES))
        wanted |= set(np.linspace(choice + 1, above, _PROBES + 1).round().astype(int).tolist())
    return wanted - set(tried)
