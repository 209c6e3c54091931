"""The jobs that a fleet may bring to the shop in many simulated years, drawn before the bays are known.

Each machine is offered stops as a Poisson process in its working time, and takes those that find it up. That is exactly
the finite-source process, and it lets every number of bays face the very same offers.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analytics.exposure import Spans
from analytics.exposure.arrays import Flags, Floats, Integers, running_total
from analytics.workshop.scenario import Demand, Scenario
from analytics.workshop.work import SHORTEST_HOURS


@dataclass(frozen=True, eq=False)
class Offers:
    """A row for each year, in order of time. Rows are padded with offers at the end of the last month."""

    at: Floats
    worked: Floats  # `at` on the scale of `working.hours_until`.
    month: Integers  # From 1. The warm-up is 0, and padding is one more than the last.
    machine: Integers
    failed: Flags
    job_hours: Floats
    working: Spans


def draw_offers(scenario: Scenario, fleet: int, seed: int, years: int, cases: int) -> Offers:
    """Year y belongs to plausible case y mod `cases`. Each kind of draw has its own stream of random numbers."""
    demand = scenario.demands[fleet]
    order, gaps, machines, kinds, repairs, services = np.random.default_rng([seed, fleet]).spawn(6)
    rate_factor, repair_factor = case_factors(demand, years, cases, order)
    bounds = (scenario.bounds[0] - scenario.warm_up_hours, *scenario.bounds)
    working = demand.working(bounds[0], bounds[-1])
    worked_by = working.hours_until(bounds)
    rates, failure_rates = (np.append(each[0], each) for each in (demand.job_rates, demand.failure_rates))
    expected_by = running_total(demand.size * rates * np.diff(worked_by))

    most = expected_by[-1] * rate_factor.max()
    shape = (math.ceil(most + 5 * math.sqrt(most)) + 3, years)
    expected = np.ascontiguousarray(gaps.standard_exponential(shape).cumsum(axis=0).T) / rate_factor
    expected = np.ascontiguousarray(expected[:, : (expected.min(axis=0) < expected_by[-1]).sum() + 1])
    shape = (expected.shape[1], years)
    month = np.searchsorted(expected_by[1:], expected, side="right")
    worked = np.interp(expected, expected_by, worked_by)
    at = np.where(month < len(rates), instant_after(working, worked), bounds[-1])

    hours = demand.repair.draw(repairs, shape).T * repair_factor
    failed = np.ones(month.shape, dtype=bool)
    if demand.service:
        failed = kinds.random(shape).T * np.append(rates, 0)[month] < np.append(failure_rates, 0)[month]
        hours = np.where(failed, hours, demand.service.draw(services, shape).T)
    machine = machines.integers(demand.size, size=shape).T
    hours = np.ascontiguousarray(np.maximum(hours, SHORTEST_HOURS))
    return Offers(at, worked, month, machine, np.ascontiguousarray(failed), hours, working)


def instant_after(spans: Spans, hours: Floats) -> Floats:
    """The inverse of `spans.hours_until`."""
    if not len(spans):
        return np.zeros_like(hours)
    instants = np.column_stack((spans.starts, spans.ends)).ravel()
    return np.interp(hours, running_total(spans.ends - spans.starts).repeat(2)[1:-1], instants)


def case_factors(demand: Demand, years: int, cases: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """A column of factors on each year's rates, and one on its repair times."""
    rate, repair = _cases(demand, cases, rng)
    return rate[np.arange(years) % cases, None], repair[np.arange(years) % cases, None]


def _cases(demand: Demand, cases: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Factors on the rates and on repair time, each of mean 1, whose product is at even quantiles of its lognormal."""
    error = math.hypot(demand.rate_error, demand.repair_error)
    scores = rng.permutation(ndtri((np.arange(cases) + 0.5) / cases))
    if not error or cases == 1:
        return np.ones(cases), np.ones(cases)
    rate, repair = (
        np.exp(scores / scores.std() * part**2 / error) for part in (demand.rate_error, demand.repair_error)
    )
    rate /= rate.mean()
    return rate, repair / (rate * repair).mean()
