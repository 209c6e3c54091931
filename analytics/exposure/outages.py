"""How long each stop kept its machine from working."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.log import Log
from analytics.exposure.meter import Meter
from analytics.exposure.spans import Spans


@dataclass(frozen=True, eq=False)
class Outages:
    """A row for each stop. The machine was down from `starts` to `ends`, which is infinite while the stop is `open`.

    Where the length is unknown, the stretch is the least that it can have been: the repair hours, or nothing.
    A `forgotten` stop was never closed, though its machine is known to have worked since.
    """

    starts: Floats
    ends: Floats
    downtime_hours: Floats  # Clock hours from stop to return; NaN if open or unknown.
    open: Flags
    forgotten: Flags

    @property
    def length_unknown(self) -> Flags:
        return np.isnan(self.downtime_hours) & ~self.open


def find_outages(log: Log, meters: list[Meter], shifts: Spans) -> Outages:
    stops = log.stops
    unclosed = np.isnan(stops.returned_at) & ~stops.return_unknown
    forgotten = _worked_since(log, meters, unclosed)
    is_open = unclosed & ~forgotten

    downtime = stops.returned_at - stops.stopped_at
    # Two equal dates do not say that the stop took no time.
    downtime[stops.date_only & (downtime <= 0)] = np.nan
    unknown = np.isnan(downtime) & ~is_open

    starts = stops.stopped_at.copy()
    # Hours counted from a date's midnight would fall before the shift, and cost nothing.
    starts[unknown & stops.date_only] = shifts.next_inside(starts[unknown & stops.date_only])
    ends = np.where(unknown, starts + np.nan_to_num(stops.repair_hours), stops.returned_at)
    ends[is_open] = np.inf
    return Outages(starts, ends, downtime, is_open, forgotten)


def _worked_since(log: Log, meters: list[Meter], unclosed: Flags) -> Flags:
    """Unclosed stops that are followed by a closed failure of the same machine, or by a rise of its meter."""
    stops = log.stops
    if not unclosed.any():
        return unclosed
    closed_failure = stops.failed & ~unclosed
    last_failure = np.full(log.machines, -np.inf)
    np.maximum.at(last_failure, stops.machine[closed_failure], stops.stopped_at[closed_failure])
    latest_stop = stops.stopped_at + np.where(stops.date_only, 23, 0)
    worked = unclosed & (last_failure[stops.machine] > latest_stop)
    for row in np.flatnonzero(unclosed & ~worked):
        worked[row] = meters[stops.machine[row]].rose_after(latest_stop[row])
    return worked
