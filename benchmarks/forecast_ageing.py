"""Forecasts for fleets that age

Simulated fleets (`synthetic.ageing`) of 5, 12 or 40 unlike machines, with 1.5 to 5 years of records and a mean MTBF of
100 or 300 h, fail by a power law of age. Half are new and half have worked 1,000 to 8,000 h; half have meters; half
have a season. The error is that of the next twelve months' total against its true expectation, and the bias is its
mean. "Unweighted" is the same forecast without the weighting of hours by wear.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import time, timedelta
from unittest.mock import patch

import numpy as np

from analytics.exposure import instant
from analytics.synthetic.ageing import END, HOURS_A_DAY, AgeingFleet, ageing_fleet
from benchmarks.harness import Figure, open_installation

FLEETS_EACH = 100
_SHAPES = (0.7, 1.0, 1.3, 1.6, 2.0, 3.0)


def run(fleets_each: int = FLEETS_EACH) -> Iterator[Figure]:
    open_installation()
    from maintenance.accounts.models import Company
    from maintenance.accounts.scoping import scope
    from maintenance.analyses.forecast.build import outlook
    from maintenance.records.models import Fleet
    from maintenance.refits.context import Context

    def errors(simulated: AgeingFleet) -> list[tuple[float, float, bool]]:
        context = Context(fleet, END - timedelta(microseconds=1))
        context.recorded = replace(context.recorded, log=replace(simulated.log, as_of=instant(context.as_of)))
        weighted = unweighted = outlook.coming_months(context)
        if weighted.wear:
            with patch.object(outlook, "_wear", return_value=None):
                unweighted = outlook.coming_months(context)
        rows = []
        for total in (weighted.total, unweighted.total):
            error = total.failures / simulated.expected_next_year - 1
            rows.append((error, abs(error), total.low <= simulated.failures_next_year <= total.high))
        return rows

    with scope(Company.objects.create(code="simulated", name="Simulated", simulated=True)):
        fleet = Fleet.objects.create(code="fleet", day_start=time(0), hours_per_day=HOURS_A_DAY, days_per_week=7)
        for group, shape in enumerate(_SHAPES):
            rows = [errors(_draw(np.random.default_rng([group, number]), shape)) for number in range(fleets_each)]
            (bias, size, held), (bias_before, size_before, held_before) = np.mean(rows, axis=0)
            measured = f"{bias:+.1%} (unweighted {bias_before:+.1%})"
            yield Figure(f"Shape {shape}: bias", measured, "within 10%", bool(abs(bias) < 0.1))
            yield Figure("The same: mean absolute error", f"{size:.1%} (unweighted {size_before:.1%})")
            measured = f"{held:.0%} (unweighted {held_before:.0%})"
            yield Figure("The same: years inside the 80% interval", measured, "at least 75%", bool(held >= 0.75))


def _draw(rng: np.random.Generator, shape: float) -> AgeingFleet:
    return ageing_fleet(
        rng,
        shape=shape,
        first_ages=rng.uniform(1000, 8000, rng.choice([5, 12, 40])) * rng.integers(2),
        years=rng.choice([1.5, 2, 3, 5]),
        mtbf_hours=rng.choice([100, 300]),
        metered=rng.random() < 0.5,
        season=rng.choice([0, 0.4]),
        unlike=0.25,
    )
