"""Active repair time: the hours of work on a stop, without the waiting."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from analytics.exposure import Exposure, Spans, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers


class RepairBasis(IntEnum):
    """What a repair time rests on, best first. Downtime includes waiting, so it is only an upper bound."""

    REPAIR_HOURS = 0
    WORKSHOP_HOURS = 1
    DOWNTIME = 2
    UNKNOWN = 3


@dataclass(frozen=True, eq=False)
class RepairTimes:
    """A row for each stop. Hours are NaN while it is open, or where nothing says how long it took."""

    hours: Floats
    basis: Integers
    same_day: Flags  # Nothing is known but that it took under a day, in a log where others took longer.

    @property
    def hours_for_means(self) -> Floats:
        """Without the same-day repairs a mean would be of the long ones only."""
        return np.where(self.same_day, 0, self.hours)


def repair_times(exposure: Exposure, workshop: WorkingCalendar) -> RepairTimes:
    """The recorded repair hours, else the workshop's open hours from repair start to return, else the downtime.

    Recorded holds are taken off the last two. A repair done wholly outside opening hours, as in the field at night,
    takes its clock hours.
    """
    stops, outages = exposure.log.stops, exposure.outages
    in_shop = stops.returned_at - stops.repair_started_at
    in_shop[stops.date_only & (in_shop <= 0)] = np.nan
    timed = ~np.isnan(in_shop) & np.isnan(stops.repair_hours)
    if timed.any():
        starts, ends = stops.repair_started_at[timed], stops.returned_at[timed]
        shifts = workshop.shifts(starts.min(), ends.max())
        open_hours = shifts.hours_between(starts, ends) - _held(exposure, stops.repair_started_at, shifts)[timed]
        clock_hours = np.maximum(in_shop - _held(exposure, stops.repair_started_at), 0)[timed]
        in_shop[timed] = np.where(open_hours > NEGLIGIBLE_HOURS, open_hours, clock_hours)

    down = np.maximum(outages.downtime_hours - _held(exposure, stops.stopped_at), 0)
    choices = np.array([stops.repair_hours, in_shop, down, np.full(len(stops), np.nan)])
    usable = ~np.isnan(choices) & ~outages.open & ~outages.cut_short
    same_day = outages.same_day & usable[RepairBasis.DOWNTIME] & ~usable[: RepairBasis.DOWNTIME].any(axis=0)
    usable[RepairBasis.DOWNTIME] &= ~same_day
    usable[RepairBasis.UNKNOWN] = True
    basis = usable.argmax(axis=0)
    return RepairTimes(choices[basis, np.arange(len(stops))], basis, same_day)


def hours_so_far(exposure: Exposure, workshop: WorkingCalendar, basis: RepairBasis) -> Floats:
    """Of the open repairs, which are censored. Hours of work, which are entered at the end, cannot be known of them."""
    stops, end = exposure.log.stops, exposure.windows.end
    since = stops.stopped_at if basis == RepairBasis.DOWNTIME else stops.repair_started_at
    rows = stops.failed & exposure.outages.open & (since < end)
    if basis == RepairBasis.REPAIR_HOURS or not rows.any():
        return np.empty(0)
    shifts = Spans(since[rows].min(keepdims=True), np.array([end]))
    if basis != RepairBasis.DOWNTIME:
        shifts = workshop.shifts(since[rows].min(), end)
    hours = shifts.hours_between(since[rows], end) - _held(exposure, since, shifts)[rows]
    return hours[hours > NEGLIGIBLE_HOURS]


def _held(exposure: Exposure, since: Floats, within: Spans | None = None) -> Floats:
    """Each stop's hours on hold after its own instant in `since`."""
    held = exposure.held
    starts = np.minimum(np.fmax(held.starts, since[held.stop]), held.ends)
    hours = held.ends - starts if within is None else within.hours_between(starts, held.ends)
    return np.bincount(held.stop, hours, len(since)).astype(float)
