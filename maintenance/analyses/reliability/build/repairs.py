"""How long repairs take."""

import numpy as np

from analytics.errors import NotEnoughData
from analytics.kpis.repairs import RepairBasis, hours_so_far
from analytics.lifetimes.families import compare_supported
from maintenance.analyses.reliability.build import samples
from maintenance.analyses.reliability.result.samples import RepairTimes
from maintenance.refits.context import Context

FEWEST_REPAIRS = 3


def repair_times(context: Context) -> RepairTimes:
    repairs = context.repairs
    timed = context.exposure.log.stops.failed & (repairs.hours > 0)
    closed = repairs.hours[timed]
    if len(closed) < FEWEST_REPAIRS:
        raise NotEnoughData("too_few_timed", "Too few repair times.", repairs=len(closed), needed=FEWEST_REPAIRS)
    basis = RepairBasis(int(np.bincount(repairs.basis[timed]).argmax()))
    hours = np.append(closed, hours_so_far(context.exposure, context.inputs.workshop_calendar, basis))
    ended = np.arange(len(hours)) < len(closed)
    comparison = compare_supported(hours, ended)
    return RepairTimes(
        **dict(samples.distributions(comparison, hours, ended, context.rng)),
        mean_hours=closed.mean(),
        median_hours=float(np.median(closed)),
        p90_hours=float(np.quantile(closed, 0.9)),
        cv=closed.std(ddof=1) / closed.mean(),
        fitted_mean_hours=comparison.best.mean,
        repairs=len(closed),
        censored=len(hours) - len(closed),
        basis=basis.name.lower(),
    )
