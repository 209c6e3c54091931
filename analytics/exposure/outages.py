"""How long each stop kept its machine from working."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.log import Log
from analytics.exposure.meter import Meter
from analytics.exposure.spans import Spans

# Failures on so many later days show that a machine has worked. One or two may be jobs done while it waits.
_RUN_OF_FAILURES = 3


@dataclass(frozen=True, eq=False)
class Outages:
    """A row for each stop. The machine was down from `starts` to `ends`, which is infinite while the stop is `open`.

    Where the length is unknown, the stretch is the least that it can have been: the repair hours, or nothing.
    A `forgotten` stop was never closed, though its machine is known to have worked since.
    """

    starts: Floats
    ends: Floats
    downtime_hours: Floats  # Clock hours from stop to return; NaN if open, unknown or cut short.
    open: Flags
    forgotten: Flags
    same_day: Flags  # Has dates alone, and returned on the day that it stopped.
    cut_short: Flags  # The machine was retired before it returned, and the stop ends there.

    @property
    def length_unknown(self) -> Flags:
        return (np.isnan(self.downtime_hours) | self.same_day) & ~self.open & ~self.cut_short

    def take(self, rows: Flags) -> "Outages":
        return Outages(**{name: values[rows] for name, values in vars(self).items()})


def find_outages(log: Log, meters: list[Meter], shifts: Spans) -> Outages:
    stops = log.stops
    unclosed = np.isnan(stops.returned_at) & ~stops.return_unknown
    forgotten = worked_since(log, meters, unclosed)
    is_open = unclosed & ~forgotten

    downtime = stops.returned_at - stops.stopped_at
    # Two equal dates do not say that the stop took no time.
    same_day = stops.date_only & (downtime <= 0)
    downtime[same_day] = np.nan
    unknown = np.isnan(downtime) & ~is_open
    if (stops.date_only & (downtime > 0)).any():
        # But a mean of the longer stops alone would be far too high.
        downtime[same_day] = np.minimum(np.nan_to_num(stops.repair_hours[same_day]), 24)

    starts = stops.stopped_at.copy()
    # Hours counted from a date's midnight would fall before the shift, and cost nothing.
    starts[unknown & stops.date_only] = shifts.next_inside(starts[unknown & stops.date_only])
    ends = np.where(unknown, starts + np.nan_to_num(stops.repair_hours), stops.returned_at)
    ends[is_open] = np.inf

    for machine, career in log.careers.items():
        # Time parked or lent is no downtime, but a repair that was made in such time keeps its length.
        rows = (stops.machine == machine) & (downtime > 0) & ~career.off.holds(stops.stopped_at)
        downtime[rows] -= career.off.hours_between(stops.stopped_at[rows], stops.returned_at[rows])

    retired_at = log.retired_at[stops.machine]
    cut_short = (retired_at <= log.as_of) & (is_open | (stops.returned_at > retired_at)) | log.after_retirement
    ends[cut_short], downtime[cut_short] = np.maximum(retired_at, starts)[cut_short], np.nan
    return Outages(starts, ends, downtime, is_open & ~cut_short, forgotten, same_day, cut_short)


def worked_since(log: Log, meters: list[Meter], unclosed: Flags) -> Flags:
    """Unclosed stops that are followed by a rise of the meter or, unless confirmed, by a run of closed failures."""
    stops = log.stops
    worked = np.zeros(len(stops), dtype=bool)
    closed_failure = stops.failed & ~unclosed
    latest_stop = stops.stopped_at + np.where(stops.date_only, 23, 0)
    for row in np.flatnonzero(unclosed):
        following = slice(row, stops.machine.searchsorted(stops.machine[row], side="right"))
        failed_at = stops.stopped_at[following][closed_failure[following]]
        days = np.unique((failed_at[failed_at > latest_stop[row]] - stops.stopped_at[row]) // 24)
        run = len(days) >= _RUN_OF_FAILURES and not stops.confirmed[row]
        worked[row] = run or meters[stops.machine[row]].rose_after(latest_stop[row])
    return worked
