"""What each stretch of a stop was spent on."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from analytics.exposure import Exposure, Kind, Place, Reason, Spans
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers


class Cause(IntEnum):
    """Where two stops overlap, the one whose cause comes first has the time."""

    PARTS = 0
    OTHER_HOLDS = 1
    OUTSIDE = 2
    WORK = 3
    WAITING_FOR_BAY = 4
    SHOP_CLOSED = 5
    UNKNOWN = 6


@dataclass(frozen=True, eq=False)
class Stretches:
    """A row for each. `work` and `rest` have a column for the workshop's open hours, and one for its closed hours.

    Repair hours say how much of a stretch was work, and not when. So `work` is a share, and `rest` the cause of the
    remainder.
    """

    stop: Integers  # Its row in `log.stops`, or -1 if it began in another fleet.
    machine: Integers
    starts: Floats
    ends: Floats
    work: Floats
    rest: Integers

    @classmethod
    def of_one_cause(
        cls, stop: Integers, machine: Integers, starts: Floats, ends: Floats, cause: Integers
    ) -> "Stretches":
        return cls(stop, machine, starts, ends, np.zeros((len(stop), 2)), np.column_stack((cause, cause)))

    @classmethod
    def joined(cls, *parts: "Stretches") -> "Stretches":
        return cls(**{name: np.concatenate([vars(each)[name] for each in parts]) for name in vars(parts[0])})

    def take(self, rows: Integers) -> "Stretches":
        return Stretches(**{name: values.take(rows, axis=0) for name, values in vars(self).items()})

    @property
    def precedence(self) -> Floats:
        """The lowest goes first. Of two jobs under way, that is the one with more work."""
        return np.where(self.work.any(axis=1), Cause.WORK - self.work[:, 0] / 2, self.rest[:, 0])


def find_stretches(exposure: Exposure, open_hours: Spans) -> Stretches:
    """They cover each outage up to the end of observation, and those of one stop do not overlap."""
    held, machine = exposure.held, exposure.log.stops.machine
    holds = Stretches.of_one_cause(held.stop, machine[held.stop], held.starts, held.ends, _hold_cause(held.reason))
    brought_in = [each for number in exposure.brought_in for each in _brought_in(exposure, number)]
    return Stretches.joined(holds, *_not_held(exposure, open_hours), *brought_in)


def _hold_cause(reason: Integers) -> Integers:
    return np.where(reason == Reason.PARTS, Cause.PARTS, Cause.OTHER_HOLDS)


def _not_held(exposure: Exposure, open_hours: Spans) -> tuple[Stretches, Stretches]:
    """The stretches before each repair started, and those after."""
    stops, outages, held = exposure.log.stops, exposure.outages, exposure.held
    ends = np.maximum(np.minimum(outages.ends, exposure.log.as_of), outages.starts)
    started = ~np.isnan(stops.repair_started_at) & ~stops.date_only
    begins = np.clip(np.where(started, stops.repair_started_at, outages.starts), outages.starts, ends)
    begins = np.where(_not_yet_started(exposure), ends, np.where(outages.length_unknown, outages.starts, begins))

    # A stop is free from its start and from the end of each hold, until the next hold or its own end.
    rows = np.arange(len(stops))
    stop = np.sort(np.append(rows, held.stop), kind="stable")
    since = np.append(outages.starts, held.ends)[np.append(rows, held.stop).argsort(kind="stable")]
    until = np.append(held.starts, ends)[np.append(held.stop, rows).argsort(kind="stable")]
    middle = np.clip(begins[stop], since, until)

    field = stops.place == Place.FIELD
    # A field repair of under a day that starts or ends while the workshop is closed does not keep its hours.
    short, keeps_hours = np.flatnonzero(field & (ends - begins <= 24)), np.ones(len(stops), dtype=bool)
    keeps_hours[short] = open_hours.holds(begins[short]) | ~started[short]
    keeps_hours[short] &= open_hours.holds(ends[short] - NEGLIGIBLE_HOURS) | outages.open[short]
    waits = np.column_stack(
        (np.where(field, Cause.UNKNOWN, Cause.WAITING_FOR_BAY), np.where(keeps_hours, Cause.SHOP_CLOSED, Cause.UNKNOWN))
    )
    before = Stretches(stop, stops.machine[stop], since, middle, np.zeros((len(stop), 2)), waits[stop])
    resumed = since > begins[stop]
    work, rest = _under_way(exposure, open_hours, stop, (middle, until), resumed, started, keeps_hours)
    after = Stretches(stop, before.machine, middle, until, work, rest)
    outside = stops.place[stop] == Place.OUTSIDE
    for stretches in (before, after):
        stretches.work[outside], stretches.rest[outside] = 0, Cause.OUTSIDE
    return before, after


def _not_yet_started(exposure: Exposure) -> Flags:
    """An open job with no start is waiting, unless this log's finished jobs mostly have no start either."""
    stops, is_open = exposure.log.stops, exposure.outages.open
    jobs, no_start = stops.kind != Kind.OTHER, np.isnan(stops.repair_started_at)
    finished = jobs & stops.failed & ~is_open
    usual = 2 * (finished & no_start).sum() <= finished.sum()
    return jobs & is_open & no_start & ~stops.date_only & usual


def _under_way(
    exposure: Exposure,
    open_hours: Spans,
    stop: Integers,
    bounds: tuple[Floats, Floats],
    resumed: Flags,
    started: Flags,
    keeps_hours: Flags,
) -> tuple[Floats, Integers]:
    """Repair hours fill the open hours before the first hold, then those after it, and then the closed hours.

    Open hours that are left over were a hold of some kind or, after a recorded hold, a second wait for a bay.
    """
    stops, outages = exposure.log.stops, exposure.outages
    clock = bounds[1] - bounds[0]
    opened = open_hours.hours_between(*bounds)
    # Nor does a repair that was done wholly while it was closed.
    any_time = (~keeps_hours | (np.bincount(stop, opened, len(stops)) <= NEGLIGIBLE_HOURS) & ~outages.open)[stop]
    opened = np.where(any_time, clock, opened)
    first, later, closed = (
        np.bincount(stop, each).astype(float)[stop] for each in (opened * ~resumed, opened * resumed, clock - opened)
    )
    hours = np.where(outages.length_unknown, np.inf, np.where(outages.open, np.nan, stops.repair_hours))[stop]
    started, stated = started[stop], ~np.isnan(hours)
    hours = np.where(stated, hours, (first + later) * started)

    def share(worked: Floats, of: Floats) -> Floats:
        return np.clip(worked / np.maximum(of, NEGLIGIBLE_HOURS), 0, 1) * (worked > NEGLIGIBLE_HOURS)

    in_open = np.where(resumed, share(hours - first, later), share(hours, first))
    in_open = np.where(started, in_open, share(hours, first + later))
    queues_again = resumed & (stops.place[stop] == Place.BAY)
    idle = np.where(started, np.where(queues_again, Cause.WAITING_FOR_BAY, Cause.OTHER_HOLDS), Cause.UNKNOWN)
    timed = started | stated & ~stops.date_only[stop] & (stops.place[stop] == Place.BAY)
    in_closed = np.where(any_time, in_open, share(hours - first - later, closed))
    shut = np.where(any_time, idle, np.where(timed, Cause.SHOP_CLOSED, Cause.UNKNOWN))
    return np.column_stack((in_open, in_closed)), np.column_stack((idle, shut))


def _brought_in(exposure: Exposure, machine: int) -> list[Stretches]:
    """Another fleet's workshop keeps other hours, so only the holds and the outside repairs are known."""
    down, holds = exposure.brought_in[machine], exposure.log.holds
    theirs = exposure.log.elsewhere.take(exposure.log.elsewhere.machine == machine)
    returns = np.fmin(theirs.returned_at, exposure.log.as_of)
    hold, stop = np.nonzero(holds.key[:, None] == theirs.key)
    outside = theirs.place == Place.OUTSIDE
    spans = {Cause.UNKNOWN: down, Cause.OUTSIDE: Spans.merged(theirs.stopped_at[outside], returns[outside])}
    for cause in (Cause.PARTS, Cause.OTHER_HOLDS):
        its = _hold_cause(holds.reason[hold]) == cause
        spans[cause] = Spans.merged(holds.starts[hold][its], np.fmin(holds.ends[hold], returns[stop])[its])
    found = []
    for cause, each in spans.items():
        within = each.within(down.without(Spans(np.array([exposure.log.as_of]), np.array([np.inf]))))
        ones = np.ones(len(within), dtype=np.intp)
        found.append(Stretches.of_one_cause(-ones, machine * ones, within.starts, within.ends, cause * ones))
    return found
