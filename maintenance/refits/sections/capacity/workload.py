"""From records to what each fleet asks of its workshop."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS
from analytics.workshop import Demand, Shop
from analytics.workshop.jobs import Jobs, find_jobs
from maintenance.refits.context import Context

_LEAP_YEAR = np.arange("2004-01-01", "2005-01-01", dtype="datetime64[D]")


@dataclass(frozen=True)
class Workload:
    fleet: str
    demand: Demand
    jobs: Jobs


def read_workload(context: Context) -> Workload:
    """Stops are counted per working hour, not per meter hour: a machine used for half its shift stops half as often."""
    fleet, exposure, calendar = context.fleet, context.exposure, context.inputs.calendar
    machines = int(exposure.in_service.sum())
    if not machines:
        raise NotEnoughData("no_machines_in_service", "The fleet has no machine in service.")
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    jobs = find_jobs(exposure, context.repairs, context.inputs.workshop_calendar)
    working_hours, calendar_hours = _observed_hours(exposure)
    up_hours = working_hours - (context.kpis.lost_working_hours or 0)
    if up_hours <= NEGLIGIBLE_HOURS:
        raise NotEnoughData("no_working_time", "The records cover no working time.")
    demand = Demand(
        machines=machines,
        stop_rate=len(jobs.hours) / up_hours,
        mean_job_hours=float(jobs.hours.mean()),
        hours_per_day=calendar.hours_per_day,
        days_per_week=calendar.days_per_week,
        working_hours_per_year=calendar.hours_per_year * working_hours / calendar_hours,
        machines_required=fleet.machines_required or None,
        downtime_cost_per_hour=_amount(fleet.downtime_cost_per_hour),
        season_days=_season_days(calendar),
    )
    return Workload(fleet.code, demand, jobs)


def read_shop(fleets: Sequence[Context]) -> Shop:
    """A workshop with no hours of its own keeps those of the fleet that works longest."""
    workshop = fleets[0].fleet.workshop
    calendars = [context.inputs.workshop_calendar for context in fleets]
    longest = max(calendars, key=lambda calendar: calendar.hours_per_day * calendar.days_per_week)
    return Shop(
        bays=workshop.bays if workshop else None,
        hours_per_day=longest.hours_per_day,
        days_per_week=longest.days_per_week,
        open_hours_per_year=max(calendar.hours_per_year for calendar in calendars),
        bay_cost_per_hour=_amount(workshop.bay_cost_per_hour) if workshop else None,
    )


def _observed_hours(exposure: Exposure) -> tuple[float, float]:
    """All machines' working time while observed, stops included: without idle gaps, and with them."""
    working = sum(float(clock.working.hours_between(clock.start, clock.end)) for clock in exposure.clocks)
    return working, float(exposure.shifts.hours_between(exposure.windows.starts, exposure.windows.ends).sum())


def _season_days(calendar: WorkingCalendar) -> frozenset[int]:
    days = np.arange(len(_LEAP_YEAR))
    return frozenset((days[calendar.season.holds(_LEAP_YEAR)] if calendar.season else days).tolist())


def _amount(money: Decimal | None) -> float | None:
    return None if money is None else float(money)
