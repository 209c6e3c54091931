"""The parts that a fleet has used, and what it will need of each."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
from django.db import connection
from django.db.models import FloatField
from django.db.models.functions import Cast

from analytics.exposure.arrays import Floats
from analytics.policy.part_use import PartUses, Year, demands, recorded_since
from analytics.policy.part_waits import waits_by_part
from analytics.policy.shelf import PartDemand
from maintenance.accounts.scoping import scope
from maintenance.analyses.forecast.build.outlook import coming_months
from maintenance.analyses.forecast.result import Forecast
from maintenance.records.membership import ever_in, fleets_ever
from maintenance.records.models import Fleet
from maintenance.records.models.job_cards import PartUse
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.inputs.columns import read_columns
from maintenance.refits.parts import part

_FLEETS_KEPT = 32


@dataclass(frozen=True, eq=False)
class Lines:
    """Parts are numbered by their ids."""

    uses: PartUses
    unit_price: Floats  # As it was typed, or NaN.


@dataclass(frozen=True, eq=False)
class FleetUse:
    lines: Lines
    used_at: Floats  # Of each line.
    since: float
    year: Year
    demands: dict[int, PartDemand]
    waits: dict[int, Floats]
    downtime_cost_per_hour: float
    log_is_old: bool


def read_lines(context: Context) -> Lines:
    with scope(context.fleet.company):
        lines = PartUse.unscoped.filter(event__machine__in=ever_in([context.fleet.pk]), quantity__gt=0)
        price = Cast("unit_price", FloatField())
        read = read_columns(lines, key="event_id", part="part_id", quantity="quantity", price=price)
    keys = context.exposure.log.stops.key
    rows = np.flatnonzero(np.isin(read["key"], keys))
    rows = rows[np.lexsort((read["part"][rows], read["key"][rows]))]
    order = keys.argsort()
    stop = order[keys[order].searchsorted(read["key"][rows])]
    return Lines(PartUses(stop, read["part"][rows].astype(np.intp), read["quantity"][rows]), read["price"][rows])


def fleet_use(context: Context) -> FleetUse | None:
    """None if the fleet has no part on record."""
    exposure, lines = context.exposure, context.once(read_lines)
    if not len(lines.uses.stop):
        return None
    since, year = recorded_since(exposure, lines.uses), _coming_year(context)
    return FleetUse(
        lines,
        exposure.log.stops.stopped_at[lines.uses.stop],
        since,
        year,
        demands(exposure, lines.uses, year, since),
        waits_by_part(exposure, lines.uses),
        float(context.fleet.downtime_cost_per_hour or 0),
        context.log_is_old,
    )


def sharers(context: Context, own: FleetUse) -> list[FleetUse]:
    """The other fleets that use some of the same parts. One whose records have ended draws on the shelf no more."""
    with scope(context.fleet.company):
        its_parts = PartUse.unscoped.filter(event__machine__in=ever_in([context.fleet.pk])).values("part")
        machines = PartUse.objects.filter(part__in=its_parts).values("event__machine")
        others = fleets_ever(machines).exclude(pk=context.fleet.pk).select_related("company", "workshop")
        # A transaction sees its own writes before it revises the fleet.
        read = _use_of.__wrapped__ if connection.in_atomic_block else _use_of
        found = [read(other, other.revision, context.as_of) for other in others.order_by("pk")]
    return [each for each in found if each and (own.log_is_old or not each.log_is_old)]


@lru_cache(maxsize=_FLEETS_KEPT)
def _use_of(fleet: Fleet, _revision: str, as_of: datetime) -> FleetUse | None:
    """Kept, because each fleet of a workshop asks about all the others."""
    return fleet_use(Context(fleet, as_of))


def _coming_year(context: Context) -> Year:
    company = context.fleet.company
    with scope(company):
        forecast = context.result(Forecast) if Forecast.key in context.sections else part(coming_months, context)
    if not forecast:
        return Year.at_its_pace(context.exposure, day_start(company, context.today))
    months = forecast.periods
    bounds = np.array([day_start(company, day) for day in (months[0].start, *(month.end for month in months))])
    figures = np.array([(month.operating_hours, month.failures, month.rate_cv) for month in months], dtype=float)
    return Year.forecast(context.exposure, bounds, *figures.T)
