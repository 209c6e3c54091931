"""The scenario to simulate, from each fleet's records, settings and forecast."""

from dataclasses import replace
from typing import Literal

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import instant
from analytics.exposure.arrays import NEGLIGIBLE_HOURS
from analytics.recurrence.branching import Branching
from analytics.workshop import Bursts, Demand, Scenario
from analytics.workshop.demand import Ahead, demand_of
from analytics.workshop.history import Months
from analytics.workshop.scenario import LONGEST_WARM_UP_HOURS
from maintenance.analyses.capacity.build.months import MonthSpan, last_years
from maintenance.analyses.capacity.build.workload import Workload, Workloads, amount
from maintenance.analyses.forecast.build.outlook import coming_months
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.reliability.build.observed import of_records
from maintenance.localization.calendars import parts
from maintenance.refits.context import Context
from maintenance.refits.parts import part

_YEARS_OF_PACE = 2
_MOST_SET_OFF = 0.9
RateSource = Literal["forecast", "past_rate"]


def read_scenario(workloads: Workloads, year: MonthSpan) -> tuple[Scenario, tuple[RateSource, ...]]:
    """Also says where each fleet's failure rate comes from."""
    demands, sources = zip(*(_read_demand(workload, year) for workload in workloads.fleets), strict=True)
    # The scenario is stored with the report, so its calendars keep only the time that is simulated.
    span = year.bounds[0] - LONGEST_WARM_UP_HOURS, year.bounds[-1], instant(workloads.fleets[0].context.as_of)
    shop = replace(workloads.shop, calendar=workloads.shop.calendar.between(*span))
    demands = tuple(replace(demand, calendar=demand.calendar.between(*span)) for demand in demands)
    return Scenario(shop, demands, year.bounds, workloads.unseen.bay_time_range), sources


def _read_demand(workload: Workload, year: MonthSpan) -> tuple[Demand, RateSource]:
    context, whole = workload.context, workload.whole_record
    ahead = _ahead(context, year) if whole.operating_hours[0] > NEGLIGIBLE_HOURS else None
    demand = replace(
        demand_of(context.exposure, workload.jobs, whole, last_years(context, _YEARS_OF_PACE), year, ahead),
        machines_required=context.fleet.machines_required or None,
        downtime_cost_per_hour=amount(context.fleet.downtime_cost_per_hour),
        bursts=_bursts(context, whole),
    )
    return demand, "forecast" if ahead else "past_rate"


def _bursts(context: Context, whole: Months) -> Bursts | None:
    """Where the reliability route found them. Their delay goes from operating hours to working hours."""
    try:
        fit = context.once(of_records).model.route.fit
    except NotEnoughData:
        return None
    if not (fit and isinstance(fit.process, Branching)):
        return None
    slower = whole.up_hours[0] / whole.operating_hours[0]
    return Bursts(min(fit.process.branching_ratio, _MOST_SET_OFF), float(fit.process.decay_hours * slower))


def _ahead(context: Context, year: MonthSpan) -> Ahead | None:
    """From the fleet's own section, or the same months worked out afresh for another fleet of the workshop."""
    forecast = context.result(Forecast) if Forecast.key in context.sections else part(coming_months, context)
    if not forecast:
        return None
    by_number = {parts(period.start, context.fleet.company.calendar)[1]: period for period in forecast.periods}
    periods = [by_number[number] for number in year.numbers]
    return Ahead(
        np.array([period.rate_per_hour for period in periods], dtype=float),
        np.array([period.operating_hours if period.hours_source == "planned" else np.nan for period in periods]),
        forecast.rate_cv or 0,
    )
