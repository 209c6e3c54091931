"""The workshop simulated again with other settings. It reads only the stored report, and fits nothing."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import NamedTuple, cast

from django.utils import timezone
from django.utils.translation import gettext as _

from analytics.errors import NotEnoughData
from analytics.workshop import Budget, Effort, Scenario
from analytics.workshop.planning import Planner
from maintenance.analyses.capacity.result import Capacity, FleetStaffing, YearOption
from maintenance.analyses.capacity.staffing import fleet_staffing
from maintenance.localization.templatetags.quantities import about
from maintenance.records import writing
from maintenance.records.changing_hours import DATED, change_hours, keep
from maintenance.records.models import Fleet, Workshop
from maintenance.refits.messages import reason_text
from maintenance.refits.parts import lacking
from maintenance.refits.types import Number, Result

LIMITS = {
    "bays": (1, 1000),
    "hours_per_day": (0.1, 24),
    "repair_hours": (0.01, 1000),
    "machines": (1, 1000),
    "machines_required": (0, 1000),
    "bay_cost_per_hour": (0, 10**12),
    "downtime_cost_per_hour": (0, 10**12),
}
MOST_JOBS_A_YEAR = 50_000
_MOST_WORK = 50_000_000  # A few seconds.

_OF_WORKSHOP = ("bays", "hours_per_day", "bay_cost_per_hour")
_OF_FLEET = ("machines_required", "downtime_cost_per_hour")
Changes = Mapping[str, float | Decimal]


class Declined(ValueError):
    """Its text is for the user."""


class Settings(Result):
    """One for each name in LIMITS."""

    bays: int | None
    hours_per_day: float
    repair_hours: float
    machines: int
    machines_required: int | None
    bay_cost_per_hour: Number
    downtime_cost_per_hour: Number


class Tried(NamedTuple):
    settings: Settings
    staffing: FleetStaffing
    option: YearOption | None  # For the bays asked about.


def settings_of(capacity: Capacity) -> Settings:
    shop, demand = capacity.inputs.scenario.shop, capacity.inputs.scenario.demands[capacity.inputs.fleet]
    return Settings(
        bays=shop.bays,
        hours_per_day=shop.calendar.hours_per_day,
        repair_hours=round(demand.repair.mean_hours, 2) or 0.01,
        machines=demand.machines,
        machines_required=demand.machines_required,
        bay_cost_per_hour=shop.bay_cost_per_hour,
        downtime_cost_per_hour=demand.downtime_cost_per_hour,
    )


def what_if(capacity: Capacity, changes: Changes) -> Tried:
    """The recommendation with `changes`, which the caller has held to LIMITS."""
    settings, inputs = Settings.of(settings_of(capacity), **changes), capacity.inputs
    scenario = inputs.scenario.with_fleet(
        inputs.fleet,
        machines=settings.machines,
        machines_required=settings.machines_required or None,
        downtime_cost_per_hour=settings.downtime_cost_per_hour,
    )
    shop = replace(scenario.shop, bays=settings.bays, bay_cost_per_hour=settings.bay_cost_per_hour)
    scenario = replace(scenario, shop=shop)
    if settings.hours_per_day != shop.calendar.hours_per_day:
        scenario = scenario.with_opening(shop.calendar.with_hours(lambda _day: settings.hours_per_day))
    if settings.repair_hours != settings_of(capacity).repair_hours:
        scenario = _with_repair_hours(scenario, capacity, settings.repair_hours)
    if scenario.jobs > MOST_JOBS_A_YEAR:
        sentence = _(
            "That is about %(jobs)s jobs a year, and a what-if can take %(most)s. Try fewer machines, or change the "
            "settings themselves and let the refit work it out."
        )
        raise Declined(sentence % {"jobs": about(scenario.jobs, 3), "most": about(MOST_JOBS_A_YEAR)})
    effort = replace(Effort.of(scenario, most_jobs=0), budget=Budget(_MOST_WORK))
    try:
        planner = Planner(scenario, effort, inputs.seed)
        staffing = fleet_staffing(planner, inputs.fleet, [month.start for month in capacity.months])
    except NotEnoughData as lack:
        raise Declined(reason_text(lacking(lack))) from None
    return Tried(settings, staffing, staffing.option(settings.bays or staffing.recommended_bays))


def _with_repair_hours(scenario: Scenario, capacity: Capacity, hours: float) -> Scenario:
    """Where the records give only downtime, the figure says how much of it is work, and the rest is still lost."""
    fleet = capacity.inputs.fleet
    demand = scenario.demands[fleet]
    factor = hours / demand.repair.mean_hours
    if capacity.repair_basis == "repair_time":
        return scenario.with_demand(fleet, demand.with_faster_repairs(factor))
    unsure = scenario.bay_time_range if capacity.shared_with else (1.0, 1.0)
    return replace(scenario.with_demand(fleet, demand.with_bay_time(factor)), bay_time_range=unsure)


def save(fleet: Fleet, changes: Changes, since: date | None = None, *, always: bool = False) -> bool:
    """Stores those that are settings, under the usual rules, and says whether there were any. Raises Undatable."""
    of_shop = {name: changes[name] for name in _OF_WORKSHOP if name in changes}
    of_fleet: dict[str, object] = {name: changes[name] for name in _OF_FLEET if name in changes}
    with writing.batch():
        if of_shop:
            shop = fleet.workshop or Workshop(code=fleet.code)
            writing.save(_with(shop, {name: value for name, value in of_shop.items() if name not in DATED}))
            of_fleet |= {} if fleet.workshop_id else {"workshop": shop}
        if of_fleet:
            writing.save(_with(fleet, of_fleet))
        if fleet.workshop and (dated := {name: cast(float, of_shop[name]) for name in of_shop if name in DATED}):
            if "hours_per_day" in dated and not always:
                since = since or timezone.localdate()  # Also where the workshop has so far kept its fleet's hours.
            schedules = change_hours(fleet.workshop, dated, since, always=always)
            writing.save(fleet.workshop)
            keep(schedules)
    return bool(of_shop or of_fleet)


def _with(record: Fleet | Workshop, values: Mapping[str, object]) -> Fleet | Workshop:
    for name, value in values.items():
        setattr(record, name, value)
    return record
