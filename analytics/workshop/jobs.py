"""The jobs that took a bay, and for how many of the workshop's open hours."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, Kind, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats
from analytics.kpis.repairs import RepairBasis, RepairTimes
from analytics.workshop.scenario import DatedBays
from analytics.workshop.work import JobLength

_MINUTE = 1 / 60
_MOST_OUT_OF_TURN = 0.1
_FEWEST_FOR_A_SHAPE = 10
# A job that starts at any time of day, and is known to end on that day, takes a third of it on average.
_SAME_DAY_SHARE = 1 / 3


@dataclass(frozen=True, eq=False)
class Jobs:
    """A row for each stoppage. What is not recorded is NaN, as is the return of a job that has only dates."""

    stopped_at: Floats
    returned_at: Floats
    hours: Floats
    failed: Flags
    from_downtime: Flags  # Its hours include any wait for a bay.
    date_only: Flags
    orders: Flags  # The rows of `log.stops` that make up the jobs.
    untimed_services: int  # Left out, because none of their kind has a known length.
    services_off_work: int  # Left out, because they were done while the fleet was not working.

    @property
    def repair_hours(self) -> Floats:
        return self.hours[self.failed & ~np.isnan(self.hours)]

    @property
    def service_hours(self) -> Floats:
        return self.hours[~self.failed & ~np.isnan(self.hours)]


def find_jobs(exposure: Exposure, repairs: RepairTimes, workshop: WorkingCalendar) -> Jobs:
    """Failures, services and overhauls take a bay; other stops do not. Orders of one stoppage are one job.

    Active hours add up within a job, where an order of unknown length takes the mean of its kind. Downtimes overlap,
    so only the longest counts.
    """
    stops = exposure.log.stops
    planned = (stops.kind != Kind.OTHER) & ~stops.failed
    until = np.fmax(stops.returned_at, stops.stopped_at + np.fmax(24 * stops.date_only, _MINUTE))
    working = exposure.shifts.without(exposure.idle)
    off_work = planned & (working.hours_between(stops.stopped_at, until) <= NEGLIGIBLE_HOURS)
    in_bay = stops.failed | (planned & ~off_work)
    from_downtime = in_bay & (repairs.basis == RepairBasis.DOWNTIME)
    hours = np.where(in_bay, repairs.hours, np.nan)
    hours[from_downtime] = _open_hours(exposure, from_downtime, workshop)
    if not (hours[stops.failed] > NEGLIGIBLE_HOURS).any():
        raise NotEnoughData("no_repair_times", "No failure has a repair time or a time of return.")
    if (from_downtime & stops.date_only).any():
        # Leaving out those that were back on the same day would leave only the long ones.
        same_day = in_bay & stops.date_only & (stops.returned_at == stops.stopped_at) & np.isnan(hours)
        hours[same_day] = _SAME_DAY_SHARE * workshop.hours_per_day_at(stops.stopped_at[same_day])
        from_downtime |= same_day
    timed = ~np.isnan(hours)
    for kind in np.unique(stops.kind[timed]):
        hours[in_bay & (stops.kind == kind) & ~timed] = hours[(stops.kind == kind) & timed].mean()

    counted = ~np.isnan(hours)
    firsts = exposure.stoppages(counted)

    def any_order(flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags & counted, firsts)

    active = np.add.reduceat(np.where(counted & ~from_downtime, hours, 0), firsts)
    down = np.maximum.reduceat(np.where(counted & from_downtime, hours, 0), firsts)
    return Jobs(
        stopped_at=stops.stopped_at[firsts],
        returned_at=np.fmax.reduceat(np.where(counted & ~stops.date_only, stops.returned_at, np.nan), firsts),
        hours=np.where(any_order(timed), np.maximum(active, down), np.nan),
        failed=any_order(stops.failed),
        from_downtime=any_order(from_downtime & timed) & (down >= active),
        date_only=any_order(stops.date_only),
        orders=counted,
        untimed_services=int((in_bay & ~counted).sum()),
        services_off_work=int(off_work.sum()),
    )


def without_waiting(fleets: Sequence[Jobs], workshop: WorkingCalendar, bays: DatedBays) -> list[Jobs] | None:
    """Takes the wait out of downtimes, by working out when a bay came free for each job, first come, first served.

    None if the records do not fit that queue: over a tenth of the jobs that had to wait were back before their turn.
    """
    stopped, returned = (np.concatenate([getattr(jobs, at) for jobs in fleets]) for at in ("stopped_at", "returned_at"))
    rows = np.flatnonzero(~np.isnan(returned))
    if not len(rows):
        return None
    rows = rows[np.lexsort((returned[rows], stopped[rows]))]
    opened = workshop.shifts(stopped[rows].min(), returned[rows].max())
    arrivals, ends = opened.hours_until(stopped[rows]).tolist(), opened.hours_until(returned[rows]).tolist()
    changes = [(float(opened.hours_until(since)), count) for since, count in reversed(bays)]
    free, waits, out_of_turn = [0.0], np.zeros(len(stopped)), 0
    for row, arrival, end in zip(rows, arrivals, ends, strict=True):
        if end <= arrival:
            continue
        while changes and changes[-1][0] <= max(arrival, free[0]):
            since, count = changes.pop()
            free = sorted([*free, *[since] * (count - len(free))])[-count:]  # The first bays to come free are closed.
        if end < free[0] - _MINUTE:
            out_of_turn += 1
        else:
            waits[row] = max(heapq.heapreplace(free, max(end, free[0])) - arrival, 0)
    if out_of_turn > _MOST_OUT_OF_TURN * (out_of_turn + np.count_nonzero(waits)):
        return None
    by_fleet = np.split(waits, np.cumsum([len(jobs.hours) for jobs in fleets])[:-1])
    return [
        replace(jobs, hours=np.where(jobs.from_downtime, np.maximum(jobs.hours - wait, _MINUTE), jobs.hours))
        for jobs, wait in zip(fleets, by_fleet, strict=True)
    ]


def fit_length(hours: Floats) -> JobLength:
    """The likelier of lognormal and gamma, with the sample's own mean and spread, on which a queue depends most.

    The spread of a few jobs says little, so it is drawn toward the exponential's by the weight of one job.
    """
    mean = float(hours.mean())
    cv = float(np.sqrt((((hours / mean - 1) ** 2).sum() + 1) / len(hours)))
    positive = hours[hours > NEGLIGIBLE_HOURS]
    if len(positive) >= _FEWEST_FOR_A_SHAPE:
        try:
            if lifetimes.compare(positive, families=("gamma", "lognormal")).best.family == "lognormal":
                return JobLength(mean, cv, "lognormal")
        except NotEnoughData:
            pass  # All of one length, for which the family does not matter.
    return JobLength(mean, cv, "gamma")


def _open_hours(exposure: Exposure, chosen: Flags, workshop: WorkingCalendar) -> Floats:
    """Nights in a closed shop are not work, nor are months off season, in which nobody is in a hurry.

    A stop wholly outside opening hours was mended elsewhere, and is whole. One wholly off season has no known length.
    """
    starts, ends = exposure.log.stops.stopped_at[chosen], exposure.log.stops.returned_at[chosen]
    if not len(starts):
        return starts
    season = exposure.calendar.season
    open_hours, season_hours = (
        replace(calendar, season=season)
        .shifts(starts.min(), ends.max())
        .without(exposure.idle)
        .hours_between(starts, ends)
        for calendar in (workshop, WorkingCalendar(time_zone=workshop.time_zone))
    )
    elsewhere = np.where((season_hours > NEGLIGIBLE_HOURS) | (ends == starts), season_hours, np.nan)
    return np.where(open_hours > NEGLIGIBLE_HOURS, open_hours, elsewhere)
