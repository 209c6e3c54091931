"""From when, and until when, each machine was observed."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats, rows_by_machine
from analytics.exposure.log import Log
from analytics.exposure.meter import Meter
from analytics.exposure.outages import Outages
from analytics.exposure.silence import longest_ordinary_gap

_ABSENCE_HOURS = 90 * 24.0
# A fleet's records have not ended after a shorter silence than the first, and have after a longer than the second.
_QUIET_HOURS, SILENCE_HOURS = 183 * 24.0, 365 * 24.0


@dataclass(frozen=True, eq=False)
class Windows:
    """The fleet's observation, and a row for each machine's. A machine that was never observed has an empty window."""

    start: float
    end: float
    log_ended: bool  # The last record is months old, and observation ends there.
    in_use: bool  # The fleet is known to be working still, however quiet.
    starts: Floats
    ends: Floats
    joined_late: Flags  # Has no stated start, and is counted from its own first record, well after the fleet's.
    left_early: Flags  # Is not retired, and is counted only to its own last record.


def find_windows(log: Log, meters: list[Meter], outages: Outages) -> Windows:
    """Stated dates hold, unless a stop precedes the start. Without them a machine is observed as long as its fleet.

    There are two exceptions. A machine whose records begin with a measure of its use is observed from then. And one
    is absent before its first or after its last record if that silence is months long, and far too long for its own
    rate of stops. A machine with few stops or none is never found absent, so its quiet time counts.

    The log includes the stops that were made in other fleets. Each window is cut to its machine's time in this one.
    """
    stops, readings = log.stops, log.readings
    first_stop = _by_machine(np.fmin, log.machines, stops.machine, stops.stopped_at)
    first_reading = _by_machine(np.fmin, log.machines, readings.machine, readings.at)
    stop_ends = np.fmax(np.fmax(stops.stopped_at, stops.repair_started_at), stops.returned_at)
    stop_ends = np.where(outages.cut_short, log.retired_at[stops.machine], stop_ends)
    last_stop = _by_machine(np.fmax, log.machines, stops.machine, stop_ends)
    # A date stands for the whole of its day.
    dated = stops.date_only & ~outages.cut_short
    last_day = _by_machine(np.fmax, log.machines, stops.machine[dated], stop_ends[dated] + 24)
    first_estimated, last_estimated = log.estimated_between
    driven = log.distances.take(~log.distances.on_stop)
    first_driven, last_driven = (
        _by_machine(end, log.machines, driven.machine, driven.at) for end in (np.fmin, np.fmax)
    )
    last_reading = _by_machine(np.fmax, log.machines, readings.machine, readings.at)
    first = np.fmin.reduce([first_stop, first_reading, first_estimated, first_driven])
    last = np.fmax.reduce([last_stop, last_reading, last_estimated, last_driven])

    arrives, leaves = _membership(log)

    def latest_here(times: Floats) -> float:
        return float(np.fmax.reduce(np.minimum(times, leaves), where=times >= arrives, initial=np.nan))

    log_ended = _has_ended(log, log.as_of - latest_here(last))
    last = np.fmax(last, last_day)
    end = latest_here(last) if log_ended else log.as_of
    earliest = np.fmin(first, log.observed_from)
    start = float(np.fmin.reduce(np.maximum(earliest, arrives), where=earliest < leaves, initial=end))

    unstated = np.isnan(log.observed_from)
    down = np.bincount(stops.machine[outages.open], minlength=log.machines) > 0
    before = np.where(unstated, first - start, 0)
    # Time in which the whole fleet has been silent, as between seasons, says nothing against one machine.
    after = np.where(np.isnan(log.retired_at) & ~down, np.fmin(end, latest_here(last)) - last, 0)
    limit = np.full(log.machines, np.inf)
    rows = rows_by_machine(stops.machine, log.machines)
    for machine in np.flatnonzero(np.fmax(before, after) > _ABSENCE_HOURS):
        limit[machine] = max(longest_ordinary_gap(np.diff(stops.stopped_at[rows[machine]]), 2), _ABSENCE_HOURS)
    metered = np.array([len(meter.at) > 1 for meter in meters], dtype=bool) & (first_reading == first)

    own_start = unstated & (metered | (first_estimated == first) | (first_driven == first) | (before > limit))
    starts = np.where(unstated, np.where(own_start, first, start), np.fmin(log.observed_from, first_stop))
    owned = ~log.after_retirement
    last_stopped = _by_machine(np.fmax, log.machines, stops.machine[owned], stops.stopped_at[owned])
    ends = np.fmax(np.fmin(np.where(after > limit, last, log.retired_at), end), last_stopped)
    ends = np.minimum(ends, leaves)
    joined_late, in_use = own_start & (before > 24) & (first > arrives), log.in_use and not log_ended
    starts, left_early = np.minimum(np.maximum(starts, arrives), ends), (after > limit) & (last < leaves)
    return Windows(start, end, log_ended, in_use, starts, ends, joined_late, left_early)


def _membership(log: Log) -> tuple[Floats, Floats]:
    """When each machine first joins the fleet, and when it leaves for good."""
    arrives, leaves = np.full(log.machines, -np.inf), np.full(log.machines, np.inf)
    for machine, career in log.careers.items():
        arrives[machine], leaves[machine] = career.member.starts[0], career.member.ends[-1]
    return arrives, leaves


def _has_ended(log: Log, silence: float) -> bool:
    """After a year. Unless the fleet is in use, also after half a year that outlasts its usual gaps or its log."""
    if not silence > _QUIET_HOURS:
        return False
    gaps = np.diff(
        np.sort(np.concatenate((log.stops.stopped_at, log.readings.at, log.distances.at[~log.distances.on_stop])))
    )
    ordinary = np.inf if log.in_use else min(longest_ordinary_gap(gaps, 1), gaps.sum())
    return bool(silence > min(ordinary, SILENCE_HOURS))


def _by_machine(choose: np.ufunc, machines: int, machine: np.ndarray, values: Floats) -> Floats:
    """The least or greatest value of each machine, from rows sorted by machine. NaN where it has none."""
    chosen = np.full(machines, np.nan)
    if len(machine):
        first_rows = np.flatnonzero(np.diff(machine, prepend=-1))
        chosen[machine[first_rows]] = choose.reduceat(values, first_rows)
    return chosen
