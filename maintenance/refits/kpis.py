"""A fleet's KPIs, from its records as they are now."""

from collections.abc import Mapping
from datetime import date, datetime

import numpy as np

from analytics.exposure import instant, moment
from analytics.exposure.arrays import Integers
from analytics.kpis import Downtime, maintainability_of, split_downtime, summarise
from maintenance.records.models import Fleet
from maintenance.refits.context import Context
from maintenance.refits.inputs import day_start
from maintenance.refits.kpi_cache import worked_out
from maintenance.refits.kpi_types import FleetKpis, FleetMaintainability, ModelMaintainability, SubsystemMaintainability


def current_kpis(fleet: Fleet, start: datetime | date | None = None, end: datetime | date | None = None) -> FleetKpis:
    """The KPIs of a period, or of the whole record.

    Dates are local days, and both are included. An end that is a datetime is not. Raises ValueError if the period ends
    before it starts.
    """
    return worked_out(fleet, period_kpis, *period_bounds(fleet, start, end))


def period_bounds(fleet: Fleet, start: datetime | date | None, end: datetime | date | None) -> tuple[float, float]:
    return _bound(fleet, start, -np.inf), _bound(fleet, end, np.inf, days_later=1)


def period_kpis(context: Context, start: float = -np.inf, end: float = np.inf) -> FleetKpis:
    exposure, stops = context.exposure, context.inputs.log.stops
    figures = context.kpis if (start, end) == (-np.inf, np.inf) else summarise(exposure, context.repairs, start, end)
    begun = (stops.stopped_at >= start) & (stops.stopped_at < end)

    def by_group(groups: Integers, names: Mapping[int, str]) -> list[tuple[str | None, object]]:
        rows = [
            (names.get(group) or None, maintainability_of(exposure, context.repairs, begun & (groups == group)))
            for group in np.unique(groups[begun]).tolist()
        ]
        rows.sort(key=lambda row: (-row[1].repairs, -row[1].services, row[0] or ""))
        return [(name, jobs) for name, jobs in rows if jobs.repairs or jobs.services]

    models, model_of = np.unique([machine.model for machine in context.inputs.machines], return_inverse=True)
    by_model = by_group(model_of[stops.machine], dict(enumerate(models.tolist())))
    by_subsystem = by_group(stops.subsystem, context.inputs.subsystems)
    maintainability = FleetMaintainability.of(
        figures.maintainability,
        by_model=[ModelMaintainability.of(jobs, model=name) for name, jobs in by_model],
        by_subsystem=[SubsystemMaintainability.of(jobs, subsystem=name) for name, jobs in by_subsystem],
    )
    causes = None if figures.lost_working_hours is None else context.once(downtime).by_cause(start, end)
    observed = observed_part(context, start, end)
    return FleetKpis.of(figures, maintainability=maintainability, downtime_by_cause=causes, **observed)


def downtime(context: Context) -> Downtime:
    return split_downtime(context.exposure, context.inputs.workshop_calendar)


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
