"""A fleet's jobs, and for how many of the workshop's open hours each held a bay."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, Kind, Place, Spans, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats
from analytics.kpis.repairs import RepairBasis, RepairTimes
from analytics.workshop.job_cards import Cards, hours_on_hold, read_cards
from analytics.workshop.scenario import DatedBays
from analytics.workshop.work import JobLength

_MINUTE = 1 / 60
_COLUMNS = ("stopped_at", "returned_at", "hours", "failed", "from_downtime", "from_times", "date_only")
# A service of up to a quarter of an hour is a driver's check, and takes no bay.
CHECK_HOURS = 0.25
# Less than this beyond the repair hours is not worth giving up a bay for.
_SHORTEST_HOLD_HOURS = 1.0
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
    from_times: Flags  # Its hours are those from its start to its return, so they include any hold not recorded.
    date_only: Flags
    cards: Cards
    orders: Flags  # The rows of `log.stops` that make up the jobs.
    untimed_services: int  # Left out, because none of their kind has a known length.
    services_off_work: int  # Left out, because they were done while the fleet was not working.

    @property
    def in_bay(self) -> Flags:
        return self.cards.place == Place.BAY

    @property
    def repair_hours(self) -> Floats:
        return self._hours_of(self.failed)

    @property
    def service_hours(self) -> Floats:
        return self._hours_of(~self.failed)

    def _hours_of(self, kind: Flags) -> Floats:
        """Of those in a bay, or of all where none took one."""
        timed = kind & ~np.isnan(self.hours)
        return self.hours[timed & self.in_bay if self.hours[timed & self.in_bay].any() else timed]

    @classmethod
    def joined(cls, fleets: Sequence["Jobs"]) -> "Jobs":
        """One fleet's rows after another's."""
        cards = Cards(
            **{name: np.concatenate([vars(each.cards)[name] for each in fleets]) for name in vars(fleets[0].cards)}
        )
        columns = {name: np.concatenate([vars(each)[name] for each in fleets]) for name in _COLUMNS}
        return cls(cards=cards, orders=np.empty(0, dtype=bool), untimed_services=0, services_off_work=0, **columns)

    def handed_back(self, fleets: Sequence["Jobs"]) -> list["Jobs"]:
        """The fleets that were joined, with the hours and cards that these rows have now."""
        bounds = np.cumsum([0, *(len(each.hours) for each in fleets)])
        return [
            replace(
                each, hours=self.hours[a:b], cards=Cards(**{name: at[a:b] for name, at in vars(self.cards).items()})
            )
            for each, a, b in zip(fleets, bounds[:-1], bounds[1:], strict=True)
        ]


def find_jobs(exposure: Exposure, repairs: RepairTimes, workshop: WorkingCalendar) -> Jobs:
    """Failures, services and overhauls are jobs; other stops are not. Orders of one stoppage are one job.

    Active hours add up within a job, where an order of unknown length takes the mean of its kind. Downtimes overlap,
    so only the longest counts.
    """
    stops = exposure.log.stops
    planned = (stops.kind != Kind.OTHER) & ~stops.failed
    until = np.fmax(stops.returned_at, stops.stopped_at + np.fmax(24 * stops.date_only, _MINUTE))
    working = exposure.shifts.without(exposure.idle)
    off_work = planned & (working.hours_between(stops.stopped_at, until) <= NEGLIGIBLE_HOURS)
    is_job = stops.failed | (planned & ~off_work)
    from_downtime = is_job & (repairs.basis == RepairBasis.DOWNTIME)
    hours = np.where(is_job, repairs.hours, np.nan)
    opened = workshop.shifts(stops.stopped_at.min(), exposure.log.as_of)
    hours[from_downtime] = np.maximum(
        _open_hours(exposure, from_downtime, workshop) - hours_on_hold(exposure, opened)[from_downtime], 0
    )
    if not (hours[stops.failed] > NEGLIGIBLE_HOURS).any():
        raise NotEnoughData("no_repair_times", "No failure has a repair time or a time of return.")
    if (from_downtime & stops.date_only).any():
        # Leaving out those that were back on the same day would leave only the long ones.
        same_day = is_job & stops.date_only & (stops.returned_at == stops.stopped_at) & np.isnan(hours)
        hours[same_day] = _SAME_DAY_SHARE * workshop.hours_per_day_at(stops.stopped_at[same_day])
        from_downtime |= same_day
    timed = ~np.isnan(hours)
    for kind in np.unique(stops.kind[timed]):
        hours[is_job & (stops.kind == kind) & ~timed] = hours[(stops.kind == kind) & timed].mean()

    counted = ~np.isnan(hours)
    firsts = exposure.stoppages(counted)

    def any_order(flags: Flags) -> Flags:
        return np.logical_or.reduceat(flags & counted, firsts)

    active = np.add.reduceat(np.where(counted & ~from_downtime, hours, 0), firsts)
    down = np.maximum.reduceat(np.where(counted & from_downtime, hours, 0), firsts)
    jobs = Jobs(
        stopped_at=stops.stopped_at[firsts],
        returned_at=np.fmax.reduceat(np.where(counted & ~stops.date_only, stops.returned_at, np.nan), firsts),
        hours=np.where(any_order(timed), np.maximum(active, down), np.nan),
        failed=any_order(stops.failed),
        from_downtime=any_order(from_downtime & timed) & (down >= active),
        from_times=any_order(repairs.basis == RepairBasis.WORKSHOP_HOURS),
        date_only=any_order(stops.date_only),
        cards=read_cards(exposure, opened, counted, firsts),
        orders=counted,
        untimed_services=int((is_job & ~counted).sum()),
        services_off_work=int(off_work.sum()),
    )
    return replace(jobs, cards=_completed(jobs, opened))


def _completed(jobs: Jobs, opened: Spans) -> Cards:
    """With what the times add: open hours from start to return, beyond the repair hours, were a hold of some kind."""
    cards = jobs.cards
    beyond = np.nan_to_num(opened.hours_between(cards.started_at, jobs.returned_at) - jobs.hours)
    # After a recorded hold, the rest is the wait for a second turn.
    beyond = np.where(jobs.from_times | jobs.from_downtime | (cards.held > 0), 0, np.maximum(beyond, 0))
    long, check = beyond >= _SHORTEST_HOLD_HOURS, ~jobs.failed & (jobs.hours <= CHECK_HOURS)
    place = np.where(check, np.maximum(cards.place, Place.FIELD), cards.place)
    return replace(cards, place=place, unexplained_hold=beyond * long, unexplained=beyond * ~long)


def without_waiting(fleets: Sequence[Jobs], workshop: WorkingCalendar, bays: DatedBays) -> list[Jobs] | None:
    """Takes the wait out of downtimes, by working out when a bay came free for each job, first come, first served.

    None if the records do not fit that queue: over a tenth of the jobs that had to wait were back before their turn.
    """
    stopped, returned = (np.concatenate([getattr(jobs, at) for jobs in fleets]) for at in ("stopped_at", "returned_at"))
    rows = np.flatnonzero(~np.isnan(returned) & np.concatenate([jobs.in_bay for jobs in fleets]))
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
