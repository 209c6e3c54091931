"""Months in which a whole fleet stood idle, found from its silence."""

import numpy as np

from analytics.exposure.arrays import Floats, running_total
from analytics.exposure.log import Stops
from analytics.exposure.outages import Outages
from analytics.exposure.silence import longest_ordinary_gap
from analytics.exposure.spans import Spans
from analytics.exposure.windows import Windows

_SHORTEST_IDLE_HOURS = 21 * 24.0


def find_idle_gaps(stops: Stops, outages: Outages, windows: Windows, shifts: Spans, up: list[Spans]) -> Spans:
    """Gaps of three weeks or more with no failure in the fleet, which are far too long for its failure rate.

    A gap is measured in the working hours of the machines that were observed and not stopped (`up`, on the scale of
    `shifts.hours_until`), so a long repair, or a time when the fleet was small, is not taken for idleness.
    Only failures end a gap: machines are serviced out of season. In a fleet that is in use and has never stood idle,
    the silence since the last failure is good news.
    """
    failed = stops.failed
    bounds = np.unique(np.concatenate(([windows.start, windows.end], stops.stopped_at[failed])))
    long = np.diff(bounds) >= _SHORTEST_IDLE_HOURS
    if not long.any() or not up:
        return Spans(np.empty(0), np.empty(0))
    worked = shifts.hours_until(bounds)
    entries, exits = np.concatenate([each.starts for each in up]), np.concatenate([each.ends for each in up])
    gaps = np.diff(_hours_since(entries, worked) - _hours_since(exits, worked)).round(3)
    idle = np.flatnonzero(long & (gaps > longest_ordinary_gap(gaps, len(gaps))))
    if windows.in_use and idle.tolist() == [len(gaps) - 1]:
        idle = idle[:0]

    starts, ends = bounds[idle], bounds[idle + 1]
    for index, start in enumerate(starts):
        # The fleet worked until its last failure was put right, unless that repair was left for the idle months.
        last = failed & (stops.stopped_at == start)
        returns = np.where(stops.date_only[last], start + 24, outages.ends[last])
        starts[index] = returns.max(where=returns < start + _SHORTEST_IDLE_HOURS / 3, initial=start)
    return Spans(starts, ends)


def _hours_since(marks: Floats, at: Floats) -> Floats:
    """For each of `at`, the sum of the time since every earlier mark."""
    marks = np.sort(marks)
    earlier = np.searchsorted(marks, at)
    return earlier * at - running_total(marks)[earlier]
