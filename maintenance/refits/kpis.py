"""A fleet's KPIs, from its records as they are now."""

from datetime import date, datetime
from typing import Any

import numpy as np

from analytics.exposure import instant, moment
from analytics.kpis import Kpis, Maintainability, maintainability_of, summarise
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.kpi_cache import worked_out
from maintenance.refits.plain import plain

# Kpis and Maintainability are here for the API's schema.
__all__ = ["Kpis", "Maintainability", "current_kpis", "observed_part", "period_bounds", "period_kpis"]


def current_kpis(
    fleet: Fleet, start: datetime | date | None = None, end: datetime | date | None = None
) -> dict[str, Any]:
    """The KPIs of a period, or of the whole record, as JSON values.

    Dates are local days, and both are included. An end that is a datetime is not. Raises ValueError if the period ends
    before it starts.
    """
    return worked_out(fleet, period_kpis, *period_bounds(fleet, start, end))


def period_bounds(fleet: Fleet, start: datetime | date | None, end: datetime | date | None) -> tuple[float, float]:
    return _bound(fleet, start, -np.inf), _bound(fleet, end, np.inf, days_later=1)


def period_kpis(context: Context, start: float = -np.inf, end: float = np.inf) -> dict[str, Any]:
    """The fields of `analytics.kpis.Kpis`, the part of the period that was observed, and maintainability by group."""
    exposure, stops = context.exposure, context.inputs.log.stops
    whole = (start, end) == (-np.inf, np.inf)
    figures = plain(context.kpis if whole else summarise(exposure, context.repairs, start, end))
    figures |= observed_part(context, start, end)

    begun = (stops.stopped_at >= start) & (stops.stopped_at < end)
    models, model_of = np.unique([machine.model for machine in context.inputs.machines], return_inverse=True)
    for label, groups, names in (
        ("model", model_of[stops.machine], dict(enumerate(models.tolist()))),
        ("subsystem", stops.subsystem, context.inputs.subsystems),
    ):
        rows = [
            {label: names.get(group) or None}
            | plain(maintainability_of(exposure, context.repairs, begun & (groups == group)))
            for group in np.unique(groups[begun]).tolist()
        ]
        rows.sort(key=lambda row: (-row["repairs"], -row["services"], row[label] or ""))
        figures["maintainability"][f"by_{label}"] = [row for row in rows if row["repairs"] or row["services"]]
    return figures


def observed_part(context: Context, start: float, end: float) -> dict[str, str | None]:
    first, last = max(start, context.exposure.windows.start), min(end, context.exposure.windows.end)
    return {
        key: moment(at).astimezone(context.fleet.company.zone).isoformat() if first < last else None
        for key, at in (("observed_from", first), ("observed_to", last))
    }


def _bound(fleet: Fleet, when: datetime | date | None, default: float, days_later: int = 0) -> float:
    if when is None:
        return default
    return instant(when) if isinstance(when, datetime) else day_start(fleet.company, when, days_later)
