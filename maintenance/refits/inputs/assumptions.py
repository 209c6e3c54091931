"""What was assumed, for want of records, in working out operating hours and KPIs."""

from collections.abc import Iterator
from datetime import date
from zoneinfo import ZoneInfo

import numpy as np

from analytics.exposure import FOREVER, Exposure, Source, moment
from analytics.exposure.arrays import Flags
from analytics.kpis import Kpis
from maintenance.refits.inputs import Inputs
from maintenance.refits.messages import assumption
from maintenance.refits.types import Assumption

Stated = Iterator[Assumption]
_SECOND = 1 / 3600


def hours_assumptions(inputs: Inputs, exposure: Exposure, kpis: Kpis) -> list[Assumption]:
    if not kpis.machines and not len(inputs.log.stops):
        return []
    return [
        *_observation(inputs, exposure),
        *_calendar(inputs, exposure),
        *_sources(inputs, exposure),
        *_stops(inputs, exposure, kpis),
    ]


def _observation(inputs: Inputs, exposure: Exposure) -> Stated:
    windows = exposure.windows

    def day(at: float) -> date:
        return moment(at).astimezone(ZoneInfo(inputs.calendar.time_zone)).date()

    if windows.log_ended:
        yield assumption("log_ended", day=day(windows.end - _SECOND))
    if len(idle := exposure.idle):
        periods = [f"{day(start)}/{day(end)}" for start, end in zip(idle.starts, idle.ends, strict=True)]
        yield assumption("idle_gaps", periods=periods, clock_hours=idle.ends - idle.starts)
    with_fleet = np.isnan(inputs.log.observed_from) & ~windows.joined_late & (windows.ends > windows.starts)
    with_fleet &= windows.starts <= windows.start
    if codes := _codes(inputs, with_fleet):
        yield assumption("observed_from_first_record", machines=codes, day=day(windows.start))
    if codes := _codes(inputs, windows.joined_late):
        yield assumption("joined_late", machines=codes)
    if codes := _codes(inputs, windows.left_early):
        yield assumption("left_early", machines=codes)
    careers, stops = inputs.log.careers, inputs.log.stops
    idle_failures = np.zeros(inputs.log.machines, dtype=bool)
    for machine, career in careers.items():
        idle_failures[machine] = career.off.holds(stops.stopped_at[stops.failed & (stops.machine == machine)]).any()
    if codes := _codes(inputs, idle_failures):
        yield assumption("failures_while_off", machines=codes)
    if exposure.standstill.ends.max(initial=0) >= FOREVER:
        yield assumption("all_machines_off")


def _calendar(inputs: Inputs, exposure: Exposure) -> Stated:
    calendar, stops = inputs.calendar, inputs.log.stops
    if "hours_per_day" in inputs.defaulted:
        yield assumption("default_hours_per_day", hours=calendar.hours_per_day)
    if "days_per_week" in inputs.defaulted:
        yield assumption("default_days_per_week")
    if "day_start" in inputs.defaulted and calendar.hours_per_day < 24:
        yield assumption(
            "default_day_start", time="{:02}:{:02}".format(*divmod(round(calendar.day_start_hour * 60), 60))
        )
    if "workshop_hours" in inputs.defaulted:
        yield assumption("workshop_keeps_fleet_hours")
    timed = stops.stopped_at[stops.failed & ~stops.date_only]
    outside = int((exposure.shifts.hours_between(timed - 0.25, timed + 0.25) == 0).sum())
    if outside >= max(3, len(timed) / 5):
        yield assumption("failures_outside_working_time", percent=round(100 * outside / len(timed)))


def _sources(inputs: Inputs, exposure: Exposure) -> Stated:
    hours = np.array([clock.hours_by_source() for clock in exposure.clocks])
    metered = hours[:, Source.METER] > 0
    driven = np.isin(np.arange(len(hours)), list(exposure.by_distance))
    if codes := _codes(inputs, (hours[:, Source.CALENDAR] > 0) & ~metered & ~driven):
        yield assumption("hours_from_calendar", machines=codes)
    if codes := _codes(inputs, (hours[:, Source.ESTIMATE] > 0) & ~driven):
        yield assumption("hours_from_estimate", machines=codes)
    if codes := _codes(inputs, driven):
        yield assumption("hours_from_distance", machines=codes)
    slips = np.array([odometer.passed_over for odometer in exposure.odometers])
    if codes := _codes(inputs, slips > 0):
        yield assumption("odometer_slips", machines=codes, readings=slips.sum())
    if metered.any() and (percent := round(100 * hours[metered, Source.CALENDAR].sum() / hours[metered].sum())):
        yield assumption("hours_beyond_readings", percent=percent)


def _stops(inputs: Inputs, exposure: Exposure, kpis: Kpis) -> Stated:
    stops, outages = inputs.log.stops, exposure.outages
    if codes := _codes(inputs, np.bincount(stops.machine[outages.forgotten], minlength=inputs.log.machines) > 0):
        yield assumption("stops_never_closed", machines=codes)
    if codes := _codes(inputs, np.bincount(stops.machine[outages.cut_short], minlength=inputs.log.machines) > 0):
        yield assumption("stops_past_retirement", machines=codes)
    if unknown := outages.length_unknown.sum():
        yield assumption("stop_lengths_unknown", unknown=unknown, stops=len(stops))
    if dated := stops.date_only.sum():
        yield assumption("dates_only", dated=dated, stops=len(stops))
    if kpis.stoppages < kpis.failures:
        yield assumption("orders_merged", failures=kpis.failures, stoppages=kpis.stoppages)
    if kpis.mttr_is_upper_bound:
        by_basis = kpis.repairs_by_basis
        yield assumption("mttr_from_downtime", from_downtime=by_basis["downtime"], repairs=sum(by_basis.values()))


def _codes(inputs: Inputs, machines: Flags) -> list[str]:
    return [inputs.machines[number].code for number in np.flatnonzero(machines)]
