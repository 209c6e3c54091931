"""From a fleet's log to its exposure."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from analytics.exposure.arrays import Floats, rows_by_machine
from analytics.exposure.calendar import WorkingCalendar
from analytics.exposure.clock import Usage, build_clock
from analytics.exposure.fleet import Exposure
from analytics.exposure.idle import find_idle_gaps
from analytics.exposure.log import Log, Stops
from analytics.exposure.meter import Meter
from analytics.exposure.odometer import Odometer, meters_by_distance
from analytics.exposure.outages import find_outages
from analytics.exposure.spans import Spans
from analytics.exposure.windows import find_windows


def measure(log: Log, calendar: WorkingCalendar) -> Exposure:
    """Turns records into operating hours, from meters where it can, else from estimates, else from the calendar.

    A machine that has moved is measured over its whole life, each part by the calendar of the fleet that it was in.
    So the fleets' shares of a meter's rise add up to it.
    """
    whole = replace(log, stops=Stops.of(**log.stops.columns_with(log.elsewhere))) if len(log.elsewhere) else log
    stops = whole.stops
    meters = [Meter.read(log.readings, rows) for rows in rows_by_machine(log.readings.machine, log.machines)]
    recorded = np.concatenate(
        (log.observed_from, stops.stopped_at, log.readings.at, log.distances.at, log.estimated_between[0])
    )
    earliest = float(np.fmin.reduce(recorded, initial=log.as_of))
    shifts = calendar.shifts(earliest, log.as_of)
    outages = find_outages(whole, meters, shifts)
    windows = find_windows(whole, meters, outages)
    stop_rows, here = rows_by_machine(stops.machine, log.machines), log.made_here(stops.machine, stops.stopped_at)
    own_outages = outages if whole is log else outages.take(here)

    def up_time(machine: int, working: Spans, since: float = np.inf, away: Spans | None = None) -> Spans:
        """When the machine was not stopped, in its window or between its readings, on the scale of working hours."""
        rows, read_at = stop_rows[machine], meters[machine].at
        starts, ends = outages.starts[rows], outages.ends[rows]
        if away:
            starts, ends = np.append(starts, away.starts), np.append(ends, away.ends)
        down = Spans.merged(working.hours_until(starts), working.hours_until(ends))
        bounds = (min(since, windows.starts[machine]), windows.ends[machine], *read_at[:1], *read_at[-1:])
        return down.outside(*working.hours_until((min(bounds), max(bounds))))

    away = {machine: career.away for machine, career in log.careers.items()}
    up = [up_time(machine, shifts, away=away.get(machine)) for machine in range(log.machines)]
    gaps = Spans.union() if calendar.season else find_idle_gaps(log.stops, own_outages, windows, shifts, up)
    down_since = np.full(log.machines, np.inf)
    np.minimum.at(down_since, stops.machine[outages.open], outages.starts[outages.open])
    usages = _usages(log, calendar)
    odometers = [Odometer.read(log.distances, rows) for rows in rows_by_machine(log.distances.machine, log.machines)]
    if len(log.distances):
        worked = shifts.without(gaps)

        def up_hours(machine: int, instants: Floats) -> Floats:
            return up_time(machine, worked, instants[0]).hours_until(worked.hours_until(instants))

        unmeasured = np.array([len(meter.at) < 2 and not usages[each] for each, meter in enumerate(meters)])
        for machine, meter in meters_by_distance(odometers, meters, unmeasured, up_hours).items():
            meters[machine] = meter

    clocks, lives, brought_in = [], [], {}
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
        if career := log.careers.get(machine):
            rows = stop_rows[machine]
            born = min(window[0], *log.observed_from[[machine]], *stops.stopped_at[rows][:1], *meter.at[:1])
            anywhere, planned = (career.shifts(each, earliest, log.as_of) for each in (working, shifts))
            life_up = up_time(machine, anywhere, since=born)
            life = build_clock(
                (born, window[1]), anywhere, life_up, meter, usages[machine], planned, down_since[machine]
            )
            working = working.within(career.at_work)
            clocks.append(life.only(career.at_work, window, working, up_time(machine, working)))
            brought_in[machine] = Spans.merged(outages.starts[rows][~here[rows]], outages.ends[rows][~here[rows]])
        else:
            machine_up = up[machine] if working is shifts else up_time(machine, working)
            life = build_clock(window, working, machine_up, meter, usages[machine], shifts, down_since[machine])
            clocks.append(life)
        lives.append(life)
    idle_gaps = Spans(gaps.starts[used], gaps.ends[used])
    by_distance = frozenset(machine for machine, meter in enumerate(meters) if meter.from_distance)
    measured = tuple(clocks), tuple(lives), brought_in, tuple(odometers), by_distance
    return Exposure(log, calendar, windows, own_outages, shifts, idle_gaps, *measured)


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
