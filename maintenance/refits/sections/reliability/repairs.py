"""How long repairs take."""

import numpy as np

from analytics.errors import NotEnoughData
from analytics.kpis.repairs import RepairBasis
from maintenance.refits.context import Context
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability import samples
from maintenance.refits.sections.reliability.fleet import CURVE_POINTS

FEWEST_REPAIRS = 3


def repair_times(context: Context) -> Part:
    """The mean, median and CV are those of the closed repairs themselves, whatever distribution fits them."""
    repairs = context.repairs
    timed = context.exposure.log.stops.failed & (repairs.hours > 0)
    closed = repairs.hours[timed]
    if len(closed) < FEWEST_REPAIRS:
        raise NotEnoughData("too_few_timed", "Too few repair times.", repairs=len(closed), needed=FEWEST_REPAIRS)
    basis = RepairBasis(int(np.bincount(repairs.basis[timed]).argmax()))
    hours = np.append(closed, _hours_so_far(context, basis))
    ended = np.arange(len(hours)) < len(closed)
    comparison = samples.compare(hours, ended)
    return samples.distributions(comparison, hours, ended, context.rng, CURVE_POINTS) | {
        "mean_hours": closed.mean(),
        "median_hours": np.median(closed),
        "p90_hours": np.quantile(closed, 0.9),
        "cv": closed.std(ddof=1) / closed.mean(),
        "fitted_mean_hours": comparison.best.mean,
        "repairs": len(closed),
        "censored": len(hours) - len(closed),
        "basis": basis.name.lower(),
    }


def _hours_so_far(context: Context, basis: RepairBasis) -> np.ndarray:
    """Open repairs are censored. Hours of work, which are entered at the end, cannot be known of them."""
    exposure = context.exposure
    stops, end = exposure.log.stops, exposure.windows.end
    since = stops.stopped_at if basis == RepairBasis.DOWNTIME else stops.repair_started_at
    since = since[stops.failed & exposure.outages.open & (since < end)]
    if basis == RepairBasis.REPAIR_HOURS or not len(since):
        return np.empty(0)
    if basis == RepairBasis.DOWNTIME:
        return end - since
    open_hours = context.inputs.workshop_calendar.shifts(since.min(), end)
    hours = open_hours.hours_between(since, np.full(len(since), end))
    return hours[hours > 0]
