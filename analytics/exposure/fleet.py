"""A whole fleet's exposure: each machine's window, stops and clock."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers, rows_by_machine
from analytics.exposure.calendar import WorkingCalendar
from analytics.exposure.careers import FOREVER
from analytics.exposure.clock import Clock
from analytics.exposure.holds import Held, find_holds
from analytics.exposure.instants import HOURS_PER_YEAR
from analytics.exposure.intervals import Intervals, cut_intervals, first_orders
from analytics.exposure.log import Log
from analytics.exposure.odometer import Odometer
from analytics.exposure.outages import Outages
from analytics.exposure.spans import Spans
from analytics.exposure.windows import Windows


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
    lives: tuple[Clock, ...]  # The same, with the hours run in other fleets and on loan.
    brought_in: Mapping[int, Spans]  # By machine, the outages that began in other fleets.
    odometers: tuple[Odometer, ...] = ()
    by_distance: frozenset[int] = frozenset()  # The machines whose hours follow their odometers.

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

    @cached_property
    def held(self) -> Held:
        return find_holds(self.log, self.outages)

    @cached_property
    def members(self) -> Flags:
        """The machines that are not in another fleet now."""
        return self.log.made_here(np.arange(self.log.machines), np.full(self.log.machines, self.log.as_of))

    @cached_property
    def in_service(self) -> Flags:
        """The members that were observed to the end, and are neither retired nor parked or lent for good."""
        serving = (self.windows.ends >= self.windows.end) & ~(self.log.retired_at <= self.log.as_of) & self.members
        for machine in self.log.careers:
            serving[machine] &= self.expected_at_work(machine).ends.max(initial=-np.inf) > self.log.as_of
        return serving

    @cached_property
    def standstill(self) -> Spans:
        """When the fleet had machines, and all were parked or lent."""
        if not self.log.careers:
            return Spans.union()
        held, working = [], []
        for machine, (start, end) in enumerate(zip(self.windows.starts, self.windows.ends, strict=True)):
            stays = end >= self.windows.end and not self.log.retired_at[machine] <= self.log.as_of
            window = Spans.merged(np.array([start]), np.array([FOREVER if stays else end]))
            career = self.log.careers.get(machine)
            held.append(window.within(career.member) if career else window)
            working.append(window.within(career.at_work) if career else window)
        return Spans.union(*held).without(Spans.union(*working))

    @property
    def stood_idle(self) -> Spans:
        """The idle gaps, and the standstills so far."""
        return Spans.union(self.idle, self.standstill.without(Spans(np.array([self.windows.end]), np.array([FOREVER]))))

    def counted(self, machine: int) -> Spans:
        """Of a machine with a career: the time that shows how much it is used. A standstill shows an off-season."""
        career = self.log.careers[machine]
        return Spans.union(career.at_work, career.member.within(self.standstill))

    def expected_at_work(self, machine: int) -> Spans:
        """Of a machine with a career. A standstill with no planned end is an off-season, and not the fleet's end."""
        career, endless = self.log.careers[machine], self.standstill.ends >= FOREVER
        lasting = Spans(self.standstill.starts[endless], self.standstill.ends[endless])
        return Spans.union(career.at_work, career.member.within(lasting))

    def observed(self, start: float, end: float) -> Flags:
        """The machines that were in the fleet, and observed, at some time between the two instants."""
        observed = (self.windows.starts < end) & (self.windows.ends > start)
        for machine, career in self.log.careers.items():
            within = np.clip((start, end), self.windows.starts[machine], self.windows.ends[machine])
            observed[machine] &= career.member.hours_between(*within) > 0
        return observed

    def scheduled_hours(self, shifts: Spans, start: float = -np.inf) -> float:
        """The machine-hours of these shifts, from `start` on, in which machines were observed and assigned to work."""
        starts, ends = (np.clip(at, start, self.windows.end) for at in (self.windows.starts, self.windows.ends))
        hours = shifts.hours_between(starts, ends)
        for machine in self.log.careers:
            hours[machine] = shifts.within(self.counted(machine)).hours_between(starts[machine], ends[machine])
        return float(hours.sum())

    def stoppages(self, stops: Flags | None = None) -> Integers:
        """The first row of each stoppage among the chosen stops, which are the failures by default."""
        chosen = self.log.stops.failed if stops is None else stops
        return first_orders(self.log.stops, self.outages, chosen, self.calendar.local_time)

    def intervals(self, stops: Flags | None = None, machines: Flags | None = None) -> Intervals:
        """Intervals between the chosen stops (the failures by default) of the chosen machines (all by default)."""
        chosen = np.ones(self.log.machines, dtype=bool) if machines is None else machines
        return cut_intervals(self.log.stops, self.stoppages(stops), self.stop_age_hours, self.clocks, chosen)


def yearly_hours(exposure: Exposure) -> float:
    """A machine's hours a year, at its pace in the last year of the records and with the shifts of the next.

    A last year that was nearly idle, as when a stray record follows a log's real end, gives way to the whole record.
    """
    windows = exposure.windows

    def pace(start: float) -> float:
        operated = sum(clock.hours_by_source(start, windows.end).sum() for clock in exposure.clocks)
        working = exposure.scheduled_hours(exposure.shifts, start)
        return float(operated / working) if working > 0 else 0.0

    recent, overall = pace(windows.end - HOURS_PER_YEAR), pace(windows.start)
    calendar = exposure.calendar
    ahead = calendar.shifts(windows.end, windows.end + HOURS_PER_YEAR).hours if calendar.varies else 0
    return (recent if recent >= overall / 4 else overall) * (ahead or calendar.hours_per_year)
