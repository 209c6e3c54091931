"""The KPIs that a table without dates can give."""

import numpy as np

from analytics.exposure.arrays import Flags
from analytics.kpis import maintainability
from analytics.kpis.failure_rate import mtbf_interval
from maintenance.records.undated import Jobs, UndatedTable
from maintenance.refits.kpi_types import FleetKpis, FleetMaintainability, RepairsByBasis

_LEVEL = 0.95


def table_kpis(table: UndatedTable) -> FleetKpis:
    totals, hours = table.totals, None
    counted = stoppages = totals.failures
    if times := table.times:
        # A failure that opens a machine's record has no hours before it, and is not among the times.
        hours, counted = sum(times.hours), sum(times.failed)
        stoppages -= sum(failed and not length for length, failed in zip(times.hours, times.failed, strict=True))
    elif table.survey:
        hours = sum(table.survey.hours)
    low, high = mtbf_interval(hours or 0, counted, _LEVEL)
    jobs = table.jobs or Jobs([], [], {})
    work = _maintainability(jobs)
    timed = sum(length is not None and not service for length, service in zip(jobs.hours, jobs.service, strict=True))
    planned = totals.services + totals.overhauls
    known = vars(totals) | {
        "stoppages": stoppages,
        "backlog": 0,
        "operating_hours": hours,
        "hours_source": "table" if hours else None,
        "mtbf_hours": hours / counted if hours and counted else None,
        "mtbf_low_hours": low,
        "mtbf_high_hours": high,
        "confidence_level": _LEVEL,
        "failure_rate_per_hour": counted / hours if hours else None,
        "mttr_hours": work.mean_repair_hours,
        "mttr_basis": "repair_hours" if timed else None,
        "mttr_is_upper_bound": False,
        "repairs_by_basis": RepairsByBasis(repair_hours=timed, workshop_hours=0, downtime=0),
        "availability_is_upper_bound": False,
        "cost_per_operating_hour": totals.cost / hours if hours and totals.cost is not None else None,
        "preventive_share": planned / (planned + totals.failures) if planned else None,
        "maintainability": work,
    }
    unknown = dict.fromkeys(name for name, field in FleetKpis.model_fields.items() if field.is_required())
    return FleetKpis.model_validate(unknown | known)


def _maintainability(jobs: Jobs) -> FleetMaintainability:
    hours, service = np.array(jobs.hours, dtype=float), np.array(jobs.service, dtype=bool)
    subsystem = np.unique(jobs.labels.get("subsystem", [""] * len(hours)), return_inverse=True)[1]

    def of(chosen: Flags) -> maintainability.Maintainability:
        repairs, services = ((hours[rows], subsystem[rows]) for rows in (chosen & ~service, chosen & service))
        return maintainability.Maintainability.of(repairs, services)

    def by(name: str) -> list[dict[str, object]]:
        labels = np.array(jobs.labels.get(name, []))
        return [vars(of(labels == label)) | {name: label or None} for label in np.unique(labels).tolist()]

    everything = np.ones(len(hours), dtype=bool)
    return FleetMaintainability.of(of(everything), by_model=by("model"), by_subsystem=by("subsystem"))
