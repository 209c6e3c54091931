"""From dated conditions to rows at risk, and to the conditions that each machine is in now."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analytics.exposure import Exposure, Intervals, Kind
from analytics.exposure.arrays import Flags, Floats, Integers, rows_by_machine
from analytics.hazards.rows import Covariate, RiskRows, Source, Steps, split

AGE = "machine_age"  # In thousands of operating hours, at the last repair.
SERVICES = "services_done"  # Since observation began.
_STILL_HOLDS_HOURS = 7 * 24.0
_UNKNOWN = Steps(np.empty(0), np.empty(0))


@dataclass(frozen=True, eq=False)
class Recorded:
    """One covariate's records. A category's values are places in `levels`."""

    name: str
    levels: tuple[str, ...] | None = None
    source: Source = "period"
    timelines: Sequence[Steps] = ()  # Over instants, for each machine.
    on_stops: Floats | None = None  # For each row of the log's stops.


def over_periods(machines: int, machine: Integers, starts: Floats, ends: Floats, values: Floats) -> list[Steps]:
    """Machine −1 is the whole fleet, whose value holds wherever a machine has none of its own."""
    order = machine.argsort(kind="stable")
    fleet, *own = (
        Steps.of_periods(starts[order[rows]], ends[order[rows]], values[order[rows]])
        for rows in rows_by_machine(machine[order] + 1, machines + 1)
    )
    return [steps.over(fleet) if len(steps.at) else fleet for steps in own]


def trait(name: str, values: Floats, levels: tuple[str, ...] | None) -> Recorded:
    """Something that a machine has for life."""
    return Recorded(name, levels, "machine", [Steps(np.array([-np.inf]), np.array([value])) for value in values])


def risk_rows(exposure: Exposure, recorded: Sequence[Recorded], by_age: bool) -> tuple[RiskRows, dict[str, Floats]]:
    """The rows, and each covariate's present value for each machine.

    A row has the values in force while it ran. A value recorded only on a failure goes to the interval ending there.
    """
    intervals, machines = exposure.intervals(), exposure.log.machines
    dated = _date_only(exposure, intervals)
    taken = {each.name for each in recorded}
    recorded = [*recorded, *([] if SERVICES in taken else _services(exposure))]
    timelines = [each.timelines or [_UNKNOWN] * machines for each in recorded]
    by_ages = [_on_ages(exposure, machine, [each[machine] for each in timelines], dated) for machine in range(machines)]
    cuts = [np.concatenate([np.empty(0), *(steps.at for steps in own)]) for own in by_ages]
    rows = split(intervals.machine, intervals.start_age_hours, intervals.end_age_hours, intervals.failed, cuts)

    middles, slices = (rows.start_age + rows.stop_age) / 2, rows_by_machine(rows.machine, machines)
    on_its_day = rows.failed & dated[rows.interval]
    noon = intervals.ended_at[rows.interval] + 12
    covariates, present = [], {}
    for index, each in enumerate(recorded):
        values = np.concatenate([own[index](middles[part]) for own, part in zip(by_ages, slices, strict=True)])
        if each.source == "period" and on_its_day.any():
            that_day = np.concatenate([steps(noon[part]) for steps, part in zip(timelines[index], slices, strict=True)])
            values = np.where(on_its_day, that_day, values)
        source = each.source
        if each.on_stops is not None:
            # Filling the gaps between periods from failures alone would make a value's presence foretell failure.
            at_end = _at_failures(exposure, intervals, each.on_stops)[rows.interval]
            if (~np.isnan(at_end[rows.failed])).sum() > 2 * (~np.isnan(values[rows.failed])).sum():
                values, source = at_end, "failure"
        covariates.append(Covariate(each.name, values, each.levels, source))
        present[each.name] = np.array([_latest(steps, exposure.windows.end) for steps in timelines[index]])
    if not by_age and AGE not in taken:
        place = sum(each.source != "derived" for each in covariates)
        covariates.insert(place, Covariate(AGE, rows.repaired_age / 1000, None, "derived"))
        present[AGE] = ages_now(rows, machines)[1] / 1000
    return replace(rows, covariates=covariates), present


def ages_now(rows: RiskRows, machines: int) -> tuple[Floats, Floats]:
    """Each machine's age at the end of its rows, and at its last repair. NaN for one that never ran."""
    last = np.flatnonzero(np.diff(rows.machine, append=-1))
    now, repaired = np.full((2, machines), np.nan)
    now[rows.machine[last]] = rows.stop_age[last]
    repaired[rows.machine[last]] = np.where(rows.failed[last], rows.stop_age[last], rows.repaired_age[last])
    return now, repaired


def _date_only(exposure: Exposure, intervals: Intervals) -> Flags:
    return np.append(exposure.log.stops.date_only, False)[intervals.stop]


def _on_ages(exposure: Exposure, machine: int, timelines: Sequence[Steps], dated: Flags) -> list[Steps]:
    """A failure with only a date is stored at midnight, though on average it came half a day's work later.

    In such a log the conditions move that much earlier, so that a failure lies in the middle of its own day's.
    """
    if not timelines:
        return []
    clock, early = exposure.clocks[machine], 0.0
    if 2 * np.count_nonzero(dated) > len(dated) - exposure.log.machines and dated.any():
        days = np.diff(clock.working.hours_until(np.array([clock.start, clock.end])))[0]
        days /= exposure.calendar.hours_per_day_at(np.linspace(clock.start, clock.end, 50)).mean()
        early = float(clock.operating_hours(clock.end)) / max(days, 1.0) / 2
    bounds = np.cumsum([0, *(len(steps.at) for steps in timelines)])
    instants = np.concatenate([np.empty(0), *(steps.at for steps in timelines)])
    ages = np.where(instants >= clock.end, np.inf, clock.age_hours(instants) - early)
    return [
        Steps(np.maximum.accumulate(ages[first:last]), steps.values)
        for steps, first, last in zip(timelines, bounds, bounds[1:], strict=False)
    ]


def _services(exposure: Exposure) -> list[Recorded]:
    stops = exposure.log.stops
    done = exposure.stoppages((stops.kind == Kind.SERVICE) | (stops.kind == Kind.OVERHAUL))
    if not len(done):
        return []
    # A service with only a date may have followed that day's failure, so it counts from the next day.
    at = stops.stopped_at[done] + 24 * stops.date_only[done]
    timelines = [
        Steps(np.append(-np.inf, np.sort(at[own])), np.arange(own.stop - own.start + 1.0))
        for own in rows_by_machine(stops.machine[done], exposure.log.machines)
    ]
    return [Recorded(SERVICES, None, "derived", timelines)]


def _at_failures(exposure: Exposure, intervals: Intervals, on_stops: Floats) -> Floats:
    """For each interval, the first value among the orders of the stoppage that ended it."""
    firsts = exposure.stoppages()
    orders = np.flatnonzero(exposure.log.stops.failed & ~np.isnan(on_stops))
    stoppages, first = np.unique(firsts[np.searchsorted(firsts, orders, side="right") - 1], return_index=True)
    values = np.full(len(on_stops) + 1, np.nan)
    values[stoppages] = on_stops[orders[first]]
    return values[intervals.stop]


def _latest(steps: Steps, now: float) -> float:
    """The value in force, or one that ended within the last week."""
    begun = int(np.searchsorted(steps.at, now, side="right"))
    if begun > 1 and np.isnan(steps.values[begun - 1]) and now - steps.at[begun - 1] <= _STILL_HOLDS_HOURS:
        begun -= 1
    return float(steps.values[begun - 1]) if begun else np.nan
