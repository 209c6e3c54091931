"""Active repair time: the hours of work on a stop, without the waiting."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from analytics.exposure import Exposure, WorkingCalendar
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

    A repair done wholly outside opening hours, as in the field at night, takes its clock hours.
    """
    stops, outages = exposure.log.stops, exposure.outages
    in_shop = stops.returned_at - stops.repair_started_at
    in_shop[stops.date_only & (in_shop <= 0)] = np.nan
    timed = ~np.isnan(in_shop) & np.isnan(stops.repair_hours)
    if timed.any():
        starts, ends = stops.repair_started_at[timed], stops.returned_at[timed]
        open_hours = workshop.shifts(starts.min(), ends.max()).hours_between(starts, ends)
        in_shop[timed] = np.where(open_hours > NEGLIGIBLE_HOURS, open_hours, in_shop[timed])

    choices = np.array([stops.repair_hours, in_shop, outages.downtime_hours, np.full(len(stops), np.nan)])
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
    since = since[stops.failed & exposure.outages.open & (since < end)]
    if basis == RepairBasis.REPAIR_HOURS or not len(since):
        return np.empty(0)
    if basis == RepairBasis.DOWNTIME:
        return end - since
    hours = workshop.shifts(since.min(), end).hours_between(since, np.full(len(since), end))
    return hours[hours > 0]
