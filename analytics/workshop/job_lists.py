"""Each machine's jobs in many simulated years, drawn before the bays are known.

A machine that is up stops when its share of the expected jobs has grown by the next gap, whose mean is 1. That is the
finite-source process, with the month's rate in each month.
"""

import math
from typing import NamedTuple

import numpy as np

from analytics.exposure import Spans
from analytics.exposure.arrays import Flags, Floats, running_total
from analytics.workshop.arrivals import case_factors
from analytics.workshop.scenario import Demand, Scenario
from analytics.workshop.work import SHORTEST_HOURS, Pause

_SPARE_DEVIATIONS = 4


class Pace(NamedTuple):
    """A machine's working hours and expected jobs, were it never down, as the warm-up and each month begin."""

    working: Spans
    worked: Floats
    expected: Floats
    failure_share: float


class JobLists(NamedTuple):
    """By machine, year and job. A list is longer than any year needs, and its last gap is infinite."""

    gap: Floats
    failed: Flags
    urgent: Flags
    bay_hours: Floats  # 0 for a job that takes no bay.
    first_turn: Floats  # The share of those hours that comes before its hold; 1 with no hold.
    hold_hours: Floats
    away_hours: Floats  # Open hours after its last turn in a bay. With no bay, its whole length.
    clock_ratio: Floats  # For a job whose length is in working hours; 0 for the others.


def pace_of(scenario: Scenario, fleet: int) -> Pace:
    demand, bounds = scenario.demands[fleet], (scenario.bounds[0] - scenario.warm_up_hours, *scenario.bounds)
    working = demand.working(bounds[0], bounds[-1])
    worked = working.hours_until(bounds)
    jobs, failures = (np.append(each[0], each) * np.diff(worked) for each in (demand.job_rates, demand.failure_rates))
    return Pace(working, worked, running_total(jobs), failures.sum() / jobs.sum() if jobs.any() else 1.0)


def draw_lists(demand: Demand, pace: Pace, years: int, cases: int, seed: list[int]) -> JobLists:
    """Each kind of draw has its own stream, so that a change to one kind leaves the others as they were."""
    order, *streams = np.random.default_rng(seed).spawn(16)
    rate_factor, repair_factor = case_factors(demand, years, cases, order)
    gaps, bursts, kinds, repairs, services, places, urgency, *for_pauses = streams
    most = pace.expected[-1] * rate_factor.max()
    set_off = demand.bursts.share * pace.failure_share if demand.bursts else 0.0
    spread = math.sqrt(most * (1 + set_off) / (1 - set_off))
    shape = (demand.size, years, math.ceil(most + _SPARE_DEVIATIONS * spread) + 3)

    gap = gaps.standard_exponential(shape) / rate_factor
    if demand.bursts:
        short = min(demand.bursts.hours * pace.expected[-1] / max(pace.worked[-1], 1), 1)
        gap *= np.where(bursts.random(shape) < set_off, short, (1 - set_off * short) / (1 - set_off))
    gap[..., -1] = np.inf

    failed, hours = np.ones(shape, dtype=bool), demand.repair.draw(repairs, shape) * repair_factor
    if demand.service:
        failed = kinds.random(shape) < pace.failure_share
        hours = np.where(failed, hours, demand.service.draw(services, shape))

    def paused(pause: Pause | None, among: Flags, rng: np.random.Generator) -> Floats:
        if pause is None:
            return np.zeros(shape)
        chances, lengths = rng.spawn(2)
        return pause.length.draw(lengths, shape) * (among & (chances.random(shape) < pause.share))

    held = paused(demand.holds, failed, for_pauses[0])
    away = paused(demand.delay, failed, for_pauses[1]) + paused(demand.service_delay, ~failed, for_pauses[2])
    hours, clock_ratio, place = np.maximum(hours, SHORTEST_HOURS), np.zeros(shape), places.random(shape)
    # The two shares of the failures are counted from opposite ends, so they cannot overlap.
    routes = ((demand.field, failed, place), (demand.outside, failed, 1 - place), (demand.checks, ~failed, place))
    for (route, among, chance), rng in zip(routes, for_pauses[3:], strict=False):
        if route:
            chosen = among & (chance < route.share)
            away[chosen] = route.length.draw(rng, (int(chosen.sum()),))
            hours[chosen], held[chosen], clock_ratio[chosen] = 0, 0, 0 if route.in_open_hours else route.clock_ratio
    urgent = failed & (urgency.random(shape) < demand.urgent_share if demand.urgent_share else False)
    return JobLists(gap, failed, urgent, hours, np.where(held > 0, demand.work_before_hold, 1), held, away, clock_ratio)
