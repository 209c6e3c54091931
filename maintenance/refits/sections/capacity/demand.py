"""What each fleet will ask of the shop in each coming month."""

import logging
import math
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np
from celery.exceptions import SoftTimeLimitExceeded

from analytics.errors import NotEnoughData
from analytics.exposure import Spans
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats
from analytics.workshop import Demand, Scenario
from analytics.workshop.history import past_months, usually_idle
from analytics.workshop.jobs import fit_length
from analytics.workshop.scenario import LONGEST_WARM_UP_HOURS
from maintenance.localization.calendars import parts
from maintenance.refits.context import Context
from maintenance.refits.sections.capacity.months import Span, coming_year, last_year
from maintenance.refits.sections.capacity.workload import Workload, Workloads, amount
from maintenance.refits.sections.forecast.outlook import outlook

_YEARS_OF_PACE = 2
_WEEK_OF_WORK = 40.0

logger = logging.getLogger(__name__)


def read_scenario(workloads: Workloads) -> tuple[Scenario, tuple[str, ...]]:
    """Also says where each fleet's failure rate comes from: `forecast` or `past_rate`."""
    year = coming_year(workloads)
    demands, sources = zip(*(_read_demand(workload, year) for workload in workloads.fleets), strict=True)
    return Scenario(workloads.shop, demands, year.bounds), sources


def _read_demand(workload: Workload, year: Span) -> tuple[Demand, str]:
    """The simulator's rates are per working hour: a machine that runs for half its shift stops half as often.

    So a rate per operating hour is multiplied by the month's pace, which is operating hours ÷ working hours up.
    """
    context, jobs, whole = workload.context, workload.jobs, workload.whole_record
    repair = fit_length(jobs.repair_hours)
    service = fit_length(jobs.service_hours) if jobs.service_hours.any() else None
    usual = usually_idle(context.exposure, year.bounds[0] - LONGEST_WARM_UP_HOURS, year.bounds[-1])
    demand = Demand(
        machines=int(context.exposure.in_service.sum()),
        calendar=context.inputs.calendar,
        failure_rates=(),
        repair=repair,
        rate_error=1 / math.sqrt(jobs.failed.sum()),
        repair_error=repair.cv / math.sqrt(len(jobs.repair_hours)),
        machines_required=context.fleet.machines_required or None,
        downtime_cost_per_hour=amount(context.fleet.downtime_cost_per_hour),
    )
    if metered := whole.operating_hours[0] > NEGLIGIBLE_HOURS:
        hours, pace = whole.operating_hours[0], _usual_pace(workload, year)
    else:
        hours, pace = whole.up_hours[0], np.ones(len(year.starts))
    rates, planned = np.full(len(pace), jobs.failed.sum() / hours), np.zeros(len(pace), dtype=bool)
    if forecast := metered and _forecast(context):
        calendar = context.fleet.company.calendar
        periods = {parts(date.fromisoformat(each["start"]), calendar)[1]: each for each in forecast["periods"]}
        working = np.diff(demand.working(year.bounds[0], year.bounds[-1]).hours_until(year.bounds))
        up_hours = demand.machines * working * whole.up_hours[0] / whole.working_hours[0]
        for month, period in enumerate(periods[number] for number in year.numbers):
            if period["rate_per_hour"] is not None:
                rates[month] = period["rate_per_hour"] * jobs.failed.sum() / context.kpis.stoppages
            if period["hours_source"] == "planned" and up_hours[month]:
                planned[month] = True
                pace[month] = min(period["operating_hours"] / up_hours[month], 24 / demand.calendar.hours_per_day)
        demand = replace(demand, rate_error=max(forecast["rate_cv"] or 0, demand.rate_error))

    starts, ends = np.array(year.bounds[:-1]), np.array(year.bounds[1:])
    usual, still = usual.without(Spans.merged(starts[planned], ends[planned])), pace <= NEGLIGIBLE_HOURS
    idle = Spans.merged(np.append(usual.starts, starts[still]), np.append(usual.ends, ends[still]))
    demand = replace(
        demand,
        failure_rates=tuple((rates * pace).tolist()),
        service=service,
        service_rates=tuple((pace * (~jobs.failed).sum() / hours).tolist()) if service else (),
        idle=tuple(zip(idle.starts.tolist(), idle.ends.tolist(), strict=True)),
    )
    return demand, "forecast" if forecast else "past_rate"


def _usual_pace(workload: Workload, year: Span) -> Floats:
    """That of the same month in the last two years, or of all those months where it has hardly been observed."""
    span = last_year(workload.context, _YEARS_OF_PACE)
    months = past_months(workload.context.exposure, workload.jobs, span.bounds)
    known = months if months.operating_hours.any() and months.up_hours.any() else workload.whole_record
    operating, up = (
        np.bincount(span.numbers, each)[list(year.numbers)] for each in (months.operating_hours, months.up_hours)
    )
    overall = np.full(len(up), known.operating_hours.sum() / known.up_hours.sum())
    enough = up >= _WEEK_OF_WORK * workload.context.exposure.in_service.sum()
    return np.divide(operating, up, out=overall, where=enough & (known is months))


def _forecast(context: Context) -> dict[str, Any] | None:
    """The fleet's own section, or the same periods worked out afresh for a fleet that shares its workshop."""
    if section := context.results.get("forecast"):
        return section if section["status"] == "ok" else None
    try:
        return outlook(context)
    except NotEnoughData:
        return None
    except SoftTimeLimitExceeded:
        raise
    except Exception:
        # That fleet's own report falls back on its past rate then, and the two must agree.
        logger.exception("The forecast of fleet %s failed", context.fleet.code)
        return None
