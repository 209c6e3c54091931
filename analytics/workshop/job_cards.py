"""What a job did besides holding a bay: where it was done, and how long it was on hold."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure import Exposure, Place, Reason, Spans
from analytics.exposure.arrays import Flags, Floats, Integers

_ROUNDING_HOURS = 0.25


@dataclass(frozen=True, eq=False)
class Cards:
    """A row for each job. Hours are the shop's open hours, unless they say otherwise."""

    place: Integers
    urgent: Flags
    started_at: Floats
    held_before: Floats  # Before the work began, so with no second turn in the queue.
    held: Floats  # After it began.
    held_for_parts: Floats  # Of the two together.
    first_turn: Floats  # From the start to the first hold, where that is recorded.
    lost_hours: Floats  # The fleet's working hours from stop to return.
    open_hours: Floats  # From stop to return.
    back_while_open: Flags
    unexplained_hold: Floats  # What the times show beyond the repair hours, with the wait for a second turn.
    unexplained: Floats  # Time out of a bay that is only known to be neither work nor a wait for one.


def hours_on_hold(exposure: Exposure, opened: Spans) -> Floats:
    """For each stop."""
    held = exposure.held
    return np.bincount(held.stop, opened.hours_between(held.starts, held.ends), len(exposure.log.stops)).astype(float)


def read_cards(exposure: Exposure, opened: Spans, counted: Flags, firsts: Integers) -> Cards:
    """A job is the `counted` stops from one of `firsts` to the next. It takes a bay if any of them does."""
    stops, held = exposure.log.stops, exposure.held
    job = np.searchsorted(firsts, held.stop, side="right") - 1
    own = counted[held.stop] & (job >= 0)
    job, starts, ends, reason = job[own], held.starts[own], held.ends[own], held.reason[own]
    timed = counted & ~stops.date_only
    started = np.fmin.reduceat(np.where(timed, stops.repair_started_at, np.nan), firsts)
    returned = np.fmax.reduceat(np.where(timed, stops.returned_at, np.nan), firsts)

    def total(hours: Floats) -> Floats:
        return np.bincount(job, hours, len(firsts)).astype(float)

    begins = np.where(np.isnan(started[job]), starts, np.clip(started[job], starts, ends))
    before, after = opened.hours_between(starts, begins), opened.hours_between(begins, ends)
    first_hold = np.full(len(firsts), np.nan)
    np.fmin.at(first_hold, job[after > 0], begins[after > 0])
    return Cards(
        place=np.minimum.reduceat(np.where(counted, stops.place, max(Place)), firsts),
        urgent=np.logical_or.reduceat(stops.urgent & counted, firsts),
        started_at=started,
        held_before=total(before),
        held=total(after),
        held_for_parts=total((before + after) * (reason == Reason.PARTS)),
        first_turn=opened.hours_between(started, first_hold),
        lost_hours=exposure.shifts.without(exposure.idle).hours_between(stops.stopped_at[firsts], returned),
        open_hours=opened.hours_between(stops.stopped_at[firsts], returned),
        back_while_open=opened.hours_between(returned - _ROUNDING_HOURS, returned + _ROUNDING_HOURS) > 0,
        unexplained_hold=np.zeros(len(firsts)),
        unexplained=np.zeros(len(firsts)),
    )
