"""What a log without job cards still shows: how many of its jobs took a bay, and for how much of their time.

The recorded jobs are put through the bays of the time, at their own arrivals, under many guesses at the share that took
a bay and at the longest that one held it. Each guess is weighed by how well it gives back the recorded waits.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analytics.exposure import Place, WorkingCalendar
from analytics.exposure.arrays import Flags, Floats, running_total
from analytics.workshop.bays import Bays
from analytics.workshop.jobs import Jobs
from analytics.workshop.scenario import DatedBays
from analytics.workshop.work import SHORTEST_HOURS

_FEWEST_JOBS, _MOST_JOBS = 20, 2500
_GUESSES = 768
_FEWEST_WAITS = 10  # So many, each given back by the replay, leave no room for anything unseen.
_LEAST_SHARE = 0.15
# A wait shorter than this, or than this share of the mean wait, is rounding or a walk across the yard.
_SHORT_HOURS, _SHORT_SHARE = 0.1, 0.15
# How far apart, on the log scale, the mean waits and the counts of waits may be in a long log.
_WAIT_SPREAD, _COUNT_SPREAD = 0.15, 0.05
_PLAUSIBLE = (0.025, 0.975)
# A bay too few costs far more than one too many, so the load that is planned for is high among the plausible ones.
_PLANNED_FOR = 0.8


@dataclass(frozen=True)
class Unseen:
    """What was fitted. With the defaults, the records agree with the bays as they stand."""

    no_bay_share: float = 0.0
    longest_hours: float | None = None  # In a bay, for a job that has no repair hours.
    bay_time_range: tuple[float, float] = (1.0, 1.0)


def fit_unseen(
    fleets: Sequence[Jobs], workshop: WorkingCalendar, bays: DatedBays, seed: int
) -> tuple[list[Jobs], Unseen]:
    """The jobs, with the time that was not spent in a bay set apart."""
    trace = _Trace(Jobs.joined(fleets), workshop, bays)
    jobs, found = trace.jobs, Unseen()
    if trace.started.sum() >= _FEWEST_JOBS:
        jobs, found = _fitted(trace, np.random.default_rng(seed))
    elif (trace.replayed & ~jobs.from_downtime).sum() >= _FEWEST_JOBS:
        jobs = _with_rest_unexplained(trace)
    return jobs.handed_back(fleets), found


def share_that_bays_allow(fleets: Sequence[Jobs], workshop: WorkingCalendar, bays: int) -> float:
    """Of the open hours from stop to return, the most that can have been work in so many bays."""
    jobs = Jobs.joined(fleets)
    timed = ~np.isnan(jobs.returned_at) & jobs.in_bay
    if not timed.any():
        return 1.0
    times = np.append(jobs.stopped_at[timed], jobs.returned_at[timed])
    order = times.argsort(kind="stable")
    under_way = np.repeat([1, -1], timed.sum())[order].cumsum()[:-1]
    hours = np.diff(workshop.shifts(times.min(), times.max()).hours_until(times[order]))
    return float(np.minimum(under_way, bays) @ hours / (under_way @ hours)) if under_way @ hours else 1.0


class _Trace:
    """All of a shop's jobs on its open hours. The latest of those that may have taken a bay are `replayed`."""

    def __init__(self, jobs: Jobs, workshop: WorkingCalendar, bays: DatedBays) -> None:
        self.jobs, cards = jobs, jobs.cards
        opened = workshop.shifts(jobs.stopped_at.min(), np.fmax.reduce(jobs.returned_at, initial=jobs.stopped_at.max()))
        self.arrives, self.starts, self.ends = map(
            opened.hours_until, (jobs.stopped_at, cards.started_at, jobs.returned_at)
        )
        self.waits = np.maximum(self.starts - self.arrives - cards.held_before, 0)
        self.timed = jobs.in_bay & ~np.isnan(jobs.hours) & ~np.isnan(jobs.returned_at)
        self.replayed = self.timed & (
            jobs.stopped_at >= np.sort(jobs.stopped_at[self.timed])[-_MOST_JOBS:].min(initial=np.inf)
        )
        self.started = self.replayed & ~np.isnan(self.waits)
        since, counts = map(np.array, zip(*bays, strict=True))
        self.bays = counts[since.searchsorted(jobs.stopped_at, side="right") - 1]

    @cached_property
    def free_shop_waits(self) -> Floats:
        """Of the jobs that found fewer machines down than there are bays. Whatever they waited for, it was no bay."""
        at = self.jobs.stopped_at
        down = np.sort(at[self.timed]).searchsorted(at) - np.sort(self.jobs.returned_at[self.timed]).searchsorted(
            at, "right"
        )
        waits = self.waits[self.started & (down < self.bays)]
        return waits if len(waits) >= 5 else np.zeros(1)

    def replay(self, in_bay: Flags, hours: Floats) -> Floats:
        """The first waits, first come, first served. Rows are the replayed jobs, and columns the guesses."""
        cards, rows = self.jobs.cards, np.flatnonzero(self.replayed)
        again = rows[((cards.held + cards.unexplained_hold)[rows] > 0) & self.started[rows]]
        part = np.ones(len(self.waits))
        part[again] = 0.5
        # Its second wait is not recorded, and is taken to have been like its first.
        pause = cards.held + cards.unexplained_hold
        back = self.ends - self.jobs.hours / 2 - np.minimum(self.waits, pause)
        at, turns = np.append((self.arrives + cards.held_before)[rows], back[again]), np.append(rows, again)
        shop, waits = Bays(int(self.bays.max()), in_bay.shape[1]), np.zeros(in_bay.shape)
        places = {count: shop.places(np.full(in_bay.shape[1], count)) for count in np.unique(self.bays).tolist()}
        places_in_rows = rows.searchsorted(turns)
        for turn in np.lexsort((self.starts[turns], at)).tolist():
            row, own = turns[turn], places_in_rows[turn]
            start = np.maximum(shop.free_at(places[self.bays[row]]), at[turn])
            shop.take(np.where(in_bay[own], start + hours[own] * part[row], -1))
            if turn < len(rows):
                waits[own] = (start - at[turn]) * in_bay[own]
        return waits


def _fitted(trace: _Trace, rng: np.random.Generator) -> tuple[Jobs, Unseen]:
    jobs, seen, lead = trace.jobs, trace.started, float(trace.free_shop_waits.mean())
    cappable = trace.timed & jobs.from_times
    if (jobs.cards.place == Place.FIELD).any() and not cappable.any():
        return _with_waits_apart(jobs, trace, lead), Unseen()

    short = max(_SHORT_HOURS, _SHORT_SHARE * trace.waits[seen].mean(), float(np.quantile(trace.free_shop_waits, 0.95)))
    waited = trace.waits > short
    # The first guess is that nothing is unseen.
    shares = np.append(1, np.minimum(rng.uniform(_LEAST_SHARE, 1.2, _GUESSES - 1), 1))
    caps = np.full(_GUESSES, np.inf)
    if cappable.any():
        ranks = rng.uniform(0.2, 1.1, _GUESSES - 1)
        caps[1:] = np.where(ranks < 1, np.quantile(jobs.hours[cappable], np.minimum(ranks, 1)), np.inf)
    rows, passed_by = np.flatnonzero(trace.replayed), _passed_the_queue(trace, waited, short)

    # A job takes a bay under the guesses whose share is above its mark.
    marks = np.where(waited, 0, np.where(passed_by, 1 - 1e-9, rng.random(len(waited))))
    in_bay = marks[rows, None] < shares
    hours = np.minimum(jobs.hours[rows, None], np.where(cappable[rows, None], caps, np.inf))
    waits = trace.replay(in_bay, hours)[seen[rows]]
    weights = _agreement(waits + lead, trace.waits[seen], short)
    loads = np.maximum((hours * in_bay).sum(axis=0), SHORTEST_HOURS)
    order = loads.argsort()
    places = running_total(weights[order])[1:].searchsorted(weights.sum() * np.array([_PLANNED_FOR, *_PLAUSIBLE]))
    planned, low, high = loads[order[np.minimum(places, _GUESSES - 1)]]
    if weights[0] >= weights.max() / 2 or waits[:, 0].mean() + lead <= trace.waits[seen].mean():
        # With repair hours, nothing suggests that less was work. Without them, a shop where nobody waits may hide much.
        exact = waited.sum() >= _FEWEST_WAITS and abs(waits[:, 0] - trace.waits[seen]).mean() <= short
        least = min(low / loads[0], 1) if cappable.any() and weights[0] >= weights.max() / 2 and not exact else 1.0
        return _with_waits_apart(jobs, trace, lead), Unseen(bay_time_range=(float(least), 1.0))
    best = int(np.argmax(weights * np.exp(-((np.log(loads / planned) / 0.03) ** 2) / 2)))
    took_bay = (marks < shares[best]) | ~trace.timed
    work = np.where(cappable, np.minimum(jobs.hours, caps[best]), jobs.hours)
    cards = replace(
        jobs.cards,
        place=np.where(took_bay, jobs.cards.place, Place.FIELD),
        unexplained=jobs.cards.unexplained + np.nan_to_num(jobs.hours - work),
    )
    capped = bool((work < jobs.hours)[took_bay].any())
    found = Unseen(
        float(1 - took_bay[trace.timed].mean()),
        float(caps[best]) if capped else None,
        (float(min(low / loads[best], 1)), float(max(high / loads[best], 1))),
    )
    return _with_waits_apart(replace(jobs, hours=np.where(took_bay, work, jobs.hours), cards=cards), trace, lead), found


def _passed_the_queue(trace: _Trace, waited: Flags, short: float) -> Flags:
    """The jobs that started at once while an earlier one went on waiting. They cannot have needed a bay."""
    queued = trace.timed & waited
    joined, left = np.sort((trace.starts - trace.waits)[queued] + short), np.sort(trace.starts[queued])
    return (
        trace.timed
        & (trace.waits <= short)
        & (joined.searchsorted(trace.arrives) > left.searchsorted(trace.starts + short))
    )


def _agreement(replayed: Floats, recorded: Floats, short: float) -> Floats:
    """Each guess's likelihood against the best one's, from the mean wait and the number of jobs that waited."""
    count = (recorded > short).sum() + 2
    least = 2 * short / len(recorded) + _SHORT_HOURS / 10
    by_mean = np.log((replayed.mean(axis=0) + least) / (recorded.mean() + least)) ** 2 / (3 / count + _WAIT_SPREAD**2)
    by_count = np.log(((replayed > short).sum(axis=0) + 2) / count) ** 2 / (1.5 / count + _COUNT_SPREAD**2)
    misfit = by_mean + by_count
    # Where even the best guess fits badly, the others are not ruled out as firmly as the spreads would say.
    return np.asarray(np.exp((misfit.min() - misfit) / 2 / max(misfit.min() / 2, 1)))


def _with_waits_apart(jobs: Jobs, trace: _Trace, lead: float) -> Jobs:
    """The simulator adds the wait for a second turn itself, and does not add a wait that was not for a bay."""
    cards, in_bay = jobs.cards, jobs.in_bay & trace.timed
    holds = cards.unexplained_hold[in_bay & (cards.unexplained_hold > 0)]
    queueing = max(float(trace.waits[trace.started & in_bay].mean()) - lead, 0) if (trace.started & in_bay).any() else 0
    kept = max(1 - queueing / holds.mean(), 0.2) if len(holds) else 1.0
    cards = replace(
        cards, unexplained_hold=cards.unexplained_hold * kept, unexplained=cards.unexplained + lead * in_bay
    )
    return replace(jobs, cards=cards)


def _with_rest_unexplained(trace: _Trace) -> Jobs:
    """With repair hours but no start, what is left after the work and the replayed waits was spent out of a bay."""
    jobs, cards = trace.jobs, trace.jobs.cards
    hours, waits = jobs.hours[trace.replayed, None], np.zeros(len(jobs.hours))
    waits[trace.replayed] = trace.replay(np.ones(hours.shape, dtype=bool), hours)[:, 0]
    known = trace.timed & ~jobs.from_downtime
    rest = np.where(known, np.maximum(trace.ends - trace.arrives - jobs.hours - cards.held - cards.held_before, 0), 0)
    recent = known & trace.replayed
    share = max(1 - waits[recent].sum() / rest[recent].sum(), 0) if rest[recent].any() else 0.0
    return replace(jobs, cards=replace(cards, unexplained=cards.unexplained + rest * share))
