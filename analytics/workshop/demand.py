"""What a fleet will ask of the shop in each coming month, from its records and its forecast."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analytics.exposure import Exposure
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats
from analytics.exposure.closures import closures
from analytics.exposure.presence import machines_ahead
from analytics.exposure.spans import Spans
from analytics.workshop.detours import with_detours
from analytics.workshop.history import Months, past_months, usually_idle
from analytics.workshop.jobs import Jobs, fit_length
from analytics.workshop.scenario import LONGEST_WARM_UP_HOURS, Demand

_WEEK_OF_WORK = 40.0


@dataclass(frozen=True)
class Span:
    """A run of whole months."""

    numbers: tuple[int, ...]  # Each one's place in the year, from 1.
    bounds: tuple[float, ...]  # One more than the months.


@dataclass(frozen=True, eq=False)
class Ahead:
    """A forecast by month. NaN where it gives no rate, or no hours are planned."""

    stoppages_per_hour: Floats
    planned_hours: Floats
    rate_cv: float


def demand_of(exposure: Exposure, jobs: Jobs, whole: Months, past: Span, year: Span, ahead: Ahead | None) -> Demand:
    """The simulator's rates are per working hour: a machine that runs for half its shift stops half as often.

    So a rate per operating hour is multiplied by the month's pace, which is operating hours ÷ working hours up.
    """
    repair, failures = fit_length(jobs.repair_hours), jobs.failed.sum()
    service = fit_length(jobs.service_hours) if jobs.service_hours.any() else None
    closed = closures(exposure)
    usual = usually_idle(exposure, closed, year.bounds[0] - LONGEST_WARM_UP_HOURS, year.bounds[-1])
    demand = Demand(int(exposure.in_service.sum()), exposure.calendar, (), repair)
    if whole.operating_hours[0] > NEGLIGIBLE_HOURS:
        hours, pace = whole.operating_hours[0], _usual_pace(exposure, jobs, closed, past, year)
    else:
        hours, pace = whole.up_hours[0], np.ones(len(year.numbers))
    # A machine that is planned to come, go or stand by changes the load as its share of the fleet.
    pace = pace * machines_ahead(exposure, np.array(year.bounds)) / demand.machines
    rates, planned = np.full(len(pace), failures / hours), np.zeros(len(pace), dtype=bool)
    if ahead:
        working = np.diff(demand.working(year.bounds[0], year.bounds[-1]).hours_until(year.bounds))
        up_hours = demand.machines * working * whole.up_hours[0] / whole.working_hours[0]
        forecast = ahead.stoppages_per_hour * failures / len(exposure.stoppages())
        rates, planned = np.where(np.isnan(forecast), rates, forecast), ~np.isnan(ahead.planned_hours) & (up_hours != 0)
        most = 24 / demand.calendar.hours_per_day_at(np.add(year.bounds[:-1], year.bounds[1:]) / 2)
        pace[planned] = np.minimum(ahead.planned_hours[planned] / up_hours[planned], most[planned])

    starts, ends = np.array(year.bounds[:-1]), np.array(year.bounds[1:])
    usual, still = usual.without(Spans.merged(starts[planned], ends[planned])), pace <= NEGLIGIBLE_HOURS
    idle = Spans.union(usual, Spans(starts[still], ends[still]))
    demand = replace(
        demand,
        failure_rates=tuple((rates * pace).tolist()),
        service=service,
        service_rates=tuple((pace * (~jobs.failed).sum() / hours).tolist()) if service else (),
        idle=tuple(zip(idle.starts.tolist(), idle.ends.tolist(), strict=True)),
        rate_error=max(ahead.rate_cv if ahead else 0, 1 / math.sqrt(failures)),
        repair_error=repair.cv / math.sqrt(len(jobs.repair_hours)),
    )
    return with_detours(demand, jobs)


def _usual_pace(exposure: Exposure, jobs: Jobs, closed: Spans, past: Span, year: Span) -> Floats:
    """That of the same month in the past, or of all those months where it has hardly been observed."""

    def while_open(bounds: tuple[float, ...]) -> Months:
        months = past_months(exposure, jobs, bounds)
        if not len(closed):
            return months
        within = np.clip(np.array(bounds)[:, None], closed.starts, closed.ends)
        standing = sum(
            clock.up.hours_until(clock.working.hours_until(np.clip(within, clock.start, clock.end))).sum(axis=1)
            for clock in exposure.clocks
        )
        return replace(months, up_hours=(months.up_hours - np.diff(standing)).round(6))

    known = months = while_open(past.bounds)
    if not (months.operating_hours.any() and months.up_hours.any()):
        known = while_open((exposure.windows.start, exposure.windows.end + NEGLIGIBLE_HOURS))
    operating, up = (
        np.bincount(past.numbers, each)[list(year.numbers)] for each in (months.operating_hours, months.up_hours)
    )
    overall = np.full(len(up), known.operating_hours.sum() / max(known.up_hours.sum(), NEGLIGIBLE_HOURS))
    enough = up >= _WEEK_OF_WORK * exposure.in_service.sum()
    return np.divide(operating, up, out=overall, where=enough & (known is months))
