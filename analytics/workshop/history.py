"""What a fleet's records say of its past months, and of the days on which it stands idle."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.exposure import HOURS_PER_YEAR, Exposure, Spans
from analytics.exposure.arrays import Floats
from analytics.workshop.jobs import Jobs


@dataclass(frozen=True, eq=False)
class Months:
    """A value for each month. Hours are of all the machines together."""

    working_hours: Floats  # Observed and not idle, stops included.
    up_hours: Floats
    operating_hours: Floats
    failures: Floats
    services: Floats


def past_months(exposure: Exposure, jobs: Jobs, bounds: Sequence[float]) -> Months:
    hours = np.zeros((3, len(bounds)))
    for clock in exposure.clocks:
        worked = clock.working.hours_until(np.clip(bounds, clock.start, clock.end))
        hours += worked, clock.up.hours_until(worked), clock.operating_hours(bounds)
    counts = (np.histogram(jobs.stopped_at[kind], bounds)[0].astype(float) for kind in (jobs.failed, ~jobs.failed))
    return Months(*np.diff(hours), *counts)


def lost_hours(exposure: Exposure, jobs: Jobs, bounds: Sequence[float]) -> Floats:
    """The working hours that the jobs cost in each month. Overlapping orders lose time once."""
    lost = np.zeros(len(bounds))
    for clock, rows in zip(exposure.clocks, exposure.stop_rows, strict=True):
        starts, ends = (at[rows][jobs.orders[rows]] for at in (exposure.outages.starts, exposure.outages.ends))
        down = Spans.merged(clock.working.hours_until(starts), clock.working.hours_until(np.minimum(ends, clock.end)))
        lost += down.hours_until(clock.working.hours_until(bounds))
    return np.diff(lost)


def usually_idle(exposure: Exposure, closed: Spans, start: float, end: float) -> Spans:
    """The days to come on which the fleet stood idle in most of the years observed, its closures aside."""
    days = np.arange(start, end, 24.0)
    observed, idle = np.zeros((2, len(days)))
    if len(stood_idle := exposure.stood_idle):
        for years in range(1, math.ceil((end - exposure.windows.start) / HOURS_PER_YEAR) + 1):
            then = days - years * HOURS_PER_YEAR
            telling = closed.hours_between(then, then + 24) <= 12
            observed += telling & (then >= exposure.windows.start) & (then < exposure.windows.end)
            idle += telling & (stood_idle.hours_between(then, then + 24) > 12)
    chosen = days[2 * idle > observed]
    return Spans.merged(chosen, chosen + 24)
