"""The jobs that took a bay, and for how many of the workshop's open hours."""

from dataclasses import dataclass

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, Kind, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats
from analytics.kpis.repairs import RepairBasis, RepairTimes


@dataclass(frozen=True, eq=False)
class Jobs:
    """`hours` has one value for each stoppage. The counts are of work orders."""

    hours: Floats
    timed_repairs: int
    from_downtime: int
    left_out: int  # Services or overhauls, when none of their kind has a known length.


def find_jobs(exposure: Exposure, repairs: RepairTimes, workshop: WorkingCalendar) -> Jobs:
    """Failures, services and overhauls take a bay; other stops do not. Orders of one stoppage are one job.

    An order of unknown length takes the mean of its kind. Active hours add up within a job; downtimes overlap, so
    only the longest counts.
    """
    stops = exposure.log.stops
    in_bay = stops.kind != Kind.OTHER
    from_downtime = in_bay & (repairs.basis == RepairBasis.DOWNTIME)
    hours = repairs.hours.copy()
    hours[from_downtime] = _open_hours(exposure, from_downtime, workshop)
    timed = ~np.isnan(hours)
    if not (hours[stops.failed] > NEGLIGIBLE_HOURS).any():
        raise NotEnoughData("no_repair_times", "No failure has a repair time or a time of return.")
    for kind in np.unique(stops.kind[timed]):
        hours[(stops.kind == kind) & ~timed] = hours[(stops.kind == kind) & timed].mean()

    counted = in_bay & ~np.isnan(hours)
    firsts = exposure.stoppages(counted)
    active = np.add.reduceat(np.where(counted & ~from_downtime, hours, 0), firsts)
    down = np.maximum.reduceat(np.where(from_downtime, hours, 0), firsts)
    return Jobs(
        hours=np.maximum(active, down),
        timed_repairs=int((timed & stops.failed).sum()),
        from_downtime=int(from_downtime.sum()),
        left_out=int((in_bay & ~counted).sum()),
    )


def _open_hours(exposure: Exposure, chosen: Flags, workshop: WorkingCalendar) -> Floats:
    """Nights in a closed shop are not work. A stop wholly outside opening hours was mended elsewhere, and is whole."""
    starts, ends = exposure.log.stops.stopped_at[chosen], exposure.log.stops.returned_at[chosen]
    if not len(starts):
        return starts
    open_hours = workshop.shifts(starts.min(), ends.max()).hours_between(starts, ends)
    return np.where(open_hours > NEGLIGIBLE_HOURS, open_hours, ends - starts)
