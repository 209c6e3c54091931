"""Today's money. Recorded amounts, and the KPIs that add them up, stay as they were typed."""

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.policy.prices import PriceLevel
from maintenance.records.models import PriceIndex
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start

# An index is published some months late.
_HARMLESS_GAP_HOURS = 120 * 24


def stated_prices(context: Context) -> PriceLevel | None:
    """None where the company has no rate of inflation, and its index too few rows to show a rise."""
    company = context.fleet.company
    rows = PriceIndex.objects.filter(starts_on__lte=context.as_of.date()).order_by("starts_on")
    if len(rows) < 2 and company.inflation_percent is None:
        return None
    at, index = [day_start(company, row.starts_on) for row in rows], [row.index for row in rows]
    return PriceLevel((company.inflation_percent or 0) / 100, np.array(at), np.array(index))


def todays_costs(context: Context) -> tuple[Floats, bool]:
    """Each stop's cost, and whether that differs from what was recorded. If it does, the report says so."""
    stops, level = context.exposure.log.stops, context.once(stated_prices)
    costs = stops.cost * level.growth(stops.stopped_at, context.exposure.log.as_of) if level else stops.cost
    if changed := not np.array_equal(costs, stops.cost, equal_nan=True):
        context.assume("todays_money")
    if level and context.fleet.company.inflation_percent is None and (stops.cost > 0).any():
        span = [stops.stopped_at[stops.cost > 0].min(), context.exposure.log.as_of]
        if level.outside_index(span).max() > _HARMLESS_GAP_HOURS:
            context.assume("price_index_falls_short")
    return costs, changed
