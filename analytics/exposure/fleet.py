"""A whole fleet's exposure: each machine's window, stops and clock."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers, rows_by_machine
from analytics.exposure.calendar import WorkingCalendar
from analytics.exposure.clock import Clock, Usage, build_clock
from analytics.exposure.idle import find_idle_gaps
from analytics.exposure.instants import HOURS_PER_YEAR
from analytics.exposure.intervals import Intervals, cut_intervals, first_orders
from analytics.exposure.log import Log
from analytics.exposure.meter import Meter
from analytics.exposure.outages import Outages, find_outages
from analytics.exposure.spans import Spans
from analytics.exposure.windows import Windows, find_windows


@dataclass(frozen=True, eq=False)
class Exposure:
    """What `measure` found. Masks over stops follow the rows of `log.stops`."""

    log: Log
    calendar: WorkingCalendar
    windows: Windows
    outages: Outages
    shifts: Spans  # The calendar's working time, idle gaps included.
    idle: Spans
    clocks: tuple[Clock, ...]

    @cached_property
    def stop_rows(self) -> list[slice]:
        """Each machine's rows in `log.stops`."""
        return rows_by_machine(self.log.stops.machine, self.log.machines)

    @cached_property
    def stop_age_hours(self) -> Floats:
        """The machine's age at each stop."""
        at = self.log.stops.stopped_at
        ages = [clock.age_hours(at[rows]) for clock, rows in zip(self.clocks, self.stop_rows, strict=True)]
        return np.concatenate([np.empty(0), *ages])

    @property
    def in_service(self) -> Flags:
        """The machines that were still observed when the fleet's observation ended, and are not retired."""
        return (self.windows.ends >= self.windows.end) & ~(self.log.retired_at <= self.log.as_of)

    def stoppages(self, stops: Flags | None = None) -> Integers:
        """The first row of each stoppage among the chosen stops, which are the failures by default."""
        chosen = self.log.stops.failed if stops is None else stops
        return first_orders(self.log.stops, self.outages, chosen, self.calendar.local_time)

    def intervals(self, stops: Flags | None = None, machines: Flags | None = None) -> Intervals:
        """Intervals between the chosen stops (the failures by default) of the chosen machines (all by default)."""
        chosen = np.ones(self.log.machines, dtype=bool) if machines is None else machines
        return cut_intervals(self.log.stops, self.stoppages(stops), self.stop_age_hours, self.clocks, chosen)


def measure(log: Log, calendar: WorkingCalendar) -> Exposure:
    """Turns records into operating hours, from meters where it can, else from estimates, else from the calendar."""
    meters = [Meter.read(log.readings, rows) for rows in rows_by_machine(log.readings.machine, log.machines)]
    recorded = np.concatenate((log.observed_from, log.stops.stopped_at, log.readings.at, log.estimated_between[0]))
    earliest = float(np.fmin.reduce(recorded, initial=log.as_of))
    shifts = calendar.shifts(earliest, log.as_of)
    outages = find_outages(log, meters, shifts)
    windows = find_windows(log, meters, outages)
    stop_rows = rows_by_machine(log.stops.machine, log.machines)

    def up_time(machine: int, working: Spans) -> Spans:
        """When the machine was not stopped, in its window or between its readings, on the scale of working hours."""
        rows, read_at = stop_rows[machine], meters[machine].at
        down = Spans.merged(working.hours_until(outages.starts[rows]), working.hours_until(outages.ends[rows]))
        bounds = (windows.starts[machine], windows.ends[machine], *read_at[:1], *read_at[-1:])
        return down.outside(*working.hours_until((min(bounds), max(bounds))))

    up = [up_time(machine, shifts) for machine in range(log.machines)]
    gaps = Spans(np.empty(0), np.empty(0))
    if calendar.season is None:
        gaps = find_idle_gaps(log.stops, outages, windows, shifts, up)
    down_since = np.full(log.machines, np.inf)
    np.minimum.at(down_since, log.stops.machine[outages.open], outages.starts[outages.open])
    usages = _usages(log, calendar)

    clocks = []
    used = np.zeros(len(gaps), dtype=bool)
    working_without = {used.tobytes(): shifts}
    for machine, meter in enumerate(meters):
        window = float(windows.starts[machine]), float(windows.ends[machine])
        working = shifts
        if len(gaps):
            # A meter that was read on both sides of a gap knows better than the gap does.
            idle = (gaps.starts < window[1]) & (gaps.ends > window[0]) & ~meter.covers(gaps.starts, gaps.ends)
            if idle.tobytes() not in working_without:
                working_without[idle.tobytes()] = shifts.without(Spans(gaps.starts[idle], gaps.ends[idle]))
            working = working_without[idle.tobytes()]
            used |= idle
        machine_up = up[machine] if working is shifts else up_time(machine, working)
        clocks.append(build_clock(window, working, machine_up, meter, usages[machine], shifts, down_since[machine]))
    return Exposure(log, calendar, windows, outages, shifts, Spans(gaps.starts[used], gaps.ends[used]), tuple(clocks))


def _usages(log: Log, calendar: WorkingCalendar) -> defaultdict[int, list[Usage]]:
    """Each machine's estimates, earliest first, so that the later one holds where two overlap."""
    usages: defaultdict[int, list[Usage]] = defaultdict(list)
    for estimate in sorted(log.estimates, key=lambda each: each.start):
        if estimate.per_year:
            # It states the machine's hours, so a longer week of the fleet's spreads them thinner.
            since, yearly = calendar.yearly_hours_since()
            bounds = np.clip(np.append(since, np.inf), estimate.start, estimate.end).tolist()
            stretches = zip(bounds[:-1], bounds[1:], yearly.tolist(), strict=True)
            usages[estimate.machine] += [
                Usage(start, end, estimate.hours / hours)
                for start, end, hours in stretches
                if hours > 0 and end > start
            ]
        elif (hours := calendar.shifts(estimate.start, estimate.end).hours) > 0:
            usages[estimate.machine].append(Usage(estimate.start, estimate.end, estimate.hours / hours))
    return usages


def yearly_hours(exposure: Exposure) -> float:
    """A machine's hours a year, at its pace in the last year of the records and with the shifts of the next.

    A last year that was nearly idle, as when a stray record follows a log's real end, gives way to the whole record.
    """
    windows = exposure.windows

    def pace(start: float) -> float:
        operated = sum(clock.hours_by_source(start, windows.end).sum() for clock in exposure.clocks)
        starts, ends = (np.clip(at, start, windows.end) for at in (windows.starts, windows.ends))
        working = exposure.shifts.hours_between(starts, ends).sum()
        return float(operated / working) if working > 0 else 0.0

    recent, overall = pace(windows.end - HOURS_PER_YEAR), pace(windows.start)
    calendar = exposure.calendar
    ahead = calendar.shifts(windows.end, windows.end + HOURS_PER_YEAR).hours if calendar.varies else 0
    return (recent if recent >= overall / 4 else overall) * (ahead or calendar.hours_per_year)
