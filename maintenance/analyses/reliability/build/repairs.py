"""How long repairs take."""

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure.arrays import Floats
from analytics.kpis.repairs import RepairBasis, hours_so_far
from analytics.lifetimes.describing import describe
from analytics.lifetimes.families import compare_supported
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.records.undated import Jobs
from maintenance.refits.context import Context, Draft, TableContext

FEWEST_REPAIRS = 3
_MOST_GROUPS = 200


def repair_times(context: Context) -> RepairTimes:
    repairs = context.repairs
    timed = context.exposure.log.stops.failed & (repairs.hours > 0)
    closed = repairs.hours[timed]
    _require_repairs(len(closed), "too_few_timed")
    basis = RepairBasis(int(np.bincount(repairs.basis[timed]).argmax()))
    return _fitted(closed, hours_so_far(context.exposure, context.inputs.workshop_calendar, basis), basis, context.rng)


def from_table(context: TableContext) -> RepairTimes | None:
    """A section of its own, where there are no times between failures for it to stand beside."""
    table = context.table
    return of_jobs(table.jobs, context) if table.jobs and table.times is None else None


def of_jobs(jobs: Jobs, draft: Draft) -> RepairTimes:
    hours = np.array(jobs.hours, dtype=float)
    timed = (hours > 0) & ~np.array(jobs.service, dtype=bool)
    _require_repairs(int(timed.sum()), "too_few_jobs")
    groups = {}
    for name, texts in jobs.labels.items():
        labels, place = np.unique(np.array(texts)[timed], return_inverse=True)
        if 1 < len(labels) <= _MOST_GROUPS:
            groups[name] = {label: describe(hours[timed][place == at]) for at, label in enumerate(labels.tolist())}
    if jobs.grouped:
        draft.assume("repairs_grouped")
    return RepairTimes.of(_fitted(hours[timed], np.empty(0), RepairBasis.REPAIR_HOURS, draft.rng), groups=groups)


def _require_repairs(count: int, reason: str) -> None:
    if count < FEWEST_REPAIRS:
        raise NotEnoughData(reason, "Too few repair times.", repairs=count, needed=FEWEST_REPAIRS)


def _fitted(closed: Floats, still_open: Floats, basis: RepairBasis, rng: np.random.Generator) -> RepairTimes:
    hours = np.append(closed, still_open)
    ended = np.arange(len(hours)) < len(closed)
    comparison = compare_supported(hours, ended)
    return RepairTimes(
        **dict(samples.distributions(comparison, hours, ended, rng)),
        mean_hours=closed.mean(),
        median_hours=float(np.median(closed)),
        p90_hours=float(np.quantile(closed, 0.9)),
        cv=closed.std(ddof=1) / closed.mean(),
        fitted_mean_hours=comparison.best.mean,
        repairs=len(closed),
        censored=len(hours) - len(closed),
        basis=basis.name.lower(),
    )
