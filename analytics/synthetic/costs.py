"""Repair bills with known wear and inflation."""

from collections.abc import Sequence

import numpy as np

from analytics.exposure import HOURS_PER_YEAR, Exposure, Log, Readings, Stops, WorkingCalendar, measure
from analytics.policy.machines import Purchase

HOURS_A_YEAR = 2000.0
_START = 50 * HOURS_PER_YEAR
_BILLS_A_YEAR = 20
_PRICE = 100_000.0


def billed_fleet(
    rng: np.random.Generator, first_ages: Sequence[float], years: float, exponent: float, inflation: float
) -> tuple[Exposure, list[Purchase]]:
    """Machines that were bought new and work evenly. The same draws give the same fleet at any inflation.

    In today's money a machine costs 100,000, and its repairs to an age of h hours cost about 100,000 ×
    (h ÷ 10,000)^exponent. The log standard deviation is 0.8 between bills, and 0.2 between machines.
    """
    ages, end = np.asarray(first_ages, dtype=float), _START + years * HOURS_PER_YEAR
    machine = np.repeat(np.arange(len(ages)), rng.poisson(_BILLS_A_YEAR * years, len(ages)))
    year = rng.uniform(0, years, len(machine))
    per_hour = _PRICE * exponent * ((ages[machine] + year * HOURS_A_YEAR) / 10_000) ** (exponent - 1) / 10_000
    luck = rng.lognormal(-0.32, 0.8, len(machine)) * rng.lognormal(0, 0.2, len(ages))[machine]
    costs = per_hour * HOURS_A_YEAR / _BILLS_A_YEAR * luck * (1 + inflation) ** (year - years)
    at, each = _START + year * HOURS_PER_YEAR, np.arange(len(ages))
    readings = Readings.of(
        np.tile(each, 2), np.repeat([_START, end], len(ages)), [*ages, *(ages + years * HOURS_A_YEAR)]
    )
    stops = Stops.of(machine, at, returned_at=at, cost=costs)
    log = Log(end, np.full(len(ages), _START), np.full(len(ages), np.nan), stops, readings)
    owned = years + ages / HOURS_A_YEAR
    purchases = [Purchase("", _PRICE / (1 + inflation) ** each, end - each * HOURS_PER_YEAR) for each in owned]
    return measure(log, WorkingCalendar()), purchases
