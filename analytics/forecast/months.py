"""A fleet's failures and hours by month, and the hours that it can be expected to work in the months to come."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure import Exposure, WorkingCalendar
from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.closures import closures, open_share
from analytics.exposure.presence import machines_ahead, machines_observed

_SECOND = 1 / 3600
_USUAL_YEARS = 3


@dataclass(frozen=True, eq=False)
class Months:
    """A row for each month between two `bounds`. Joint orders count as one failure."""

    bounds: Floats
    failures: Floats
    operating_hours: Floats
    age_hours: Floats  # The machines' mean, weighted by their hours; 0 in an idle month.
    machines: Floats  # How many were observed, on average over the month.
    whole: Flags  # Observation went on to the month's end.


@dataclass(frozen=True, eq=False)
class UsualHours:
    """A row for each month to come. One that is not `seen` has not yet been observed in any year."""

    hours: Floats
    relative_variance: Floats
    seen: Flags


def failures_before(exposure: Exposure, instants: Floats) -> Floats:
    return np.searchsorted(np.sort(exposure.log.stops.stopped_at[exposure.stoppages()]), instants).astype(float)


def observed_to(exposure: Exposure, instants: Floats) -> Flags:
    """The end of a day is its last microsecond, and counts as the midnight after it."""
    return instants <= exposure.windows.end + _SECOND


def tally(exposure: Exposure, bounds: Floats) -> Months:
    hours, weighted_age = np.zeros((2, len(bounds) - 1))
    for clock in exposure.clocks:
        ages = clock.age_hours(bounds)
        hours += np.diff(ages)
        weighted_age += np.diff(ages**2) / 2
    worked = hours > _SECOND
    return Months(
        bounds=bounds,
        failures=np.diff(failures_before(exposure, bounds)),
        operating_hours=np.where(worked, hours, 0),
        age_hours=np.divide(weighted_age, hours, out=np.zeros(len(hours)), where=worked),
        machines=machines_observed(exposure, bounds),
        whole=observed_to(exposure, bounds[1:]),
    )


def usual_hours(exposure: Exposure, months: Months, first: int) -> UsualHours:
    """For the months from `first` on: the machines then in service x what one ran in that month of recent years.

    The result is scaled to the use in the last twelve months that were worked. A month of the year that has not been
    observed gets the fleet's calendar, at the share of it that the machines have run so far. Where the calendar varies,
    hours are in proportion to each month's shifts. A month that was mostly lost to a closure has not been observed.
    """
    bounds, windows = months.bounds, exposure.windows
    number, length = np.arange(len(months.failures)), np.diff(bounds)
    closed = closures(exposure)
    worked, staffed = open_share(exposure.shifts, closed, bounds), _staffed_share(exposure.calendar, bounds)
    machine_time = months.machines * length * staffed * worked
    usable = months.whole & (machine_time > 0) & (worked >= 1 / 2) & (bounds[:-1] + length / 4 >= windows.start)
    usable &= number > number.max(where=usable, initial=0) - 12 * _USUAL_YEARS
    season, hours, machine_time = number[usable] % 12, months.operating_hours[usable], machine_time[usable]
    years = np.bincount(season, minlength=12)
    pace = _ratio(np.bincount(season, hours, 12), np.bincount(season, machine_time, 12))
    expected = pace[season] * machine_time
    level = np.median((hours[hours > 0] / expected[hours > 0])[-12:]) if hours.any() else 1.0

    # How far a month's use has strayed from year to year, and how far a mean of so few years may be out.
    squares = np.bincount(season, (_ratio(hours, expected) - (expected > 0)) ** 2, 12)
    variance = _ratio(squares, np.maximum(years - 1.0, 0)) * (1 + 1 / np.maximum(years, 1))
    repeated, worked_paces = (years > 1) & (pace > 0), pace[pace > 0]
    if repeated.any():
        variance[years < 2] = np.median(variance[repeated])
    elif len(worked_paces):
        variance[:] = worked_paces.var() / worked_paces.mean() ** 2

    ahead, coming = bounds[first:], number[first:] % 12
    scheduled = np.diff(exposure.calendar.shifts(ahead[0], ahead[-1]).hours_until(ahead))
    scheduled_so_far = exposure.scheduled_hours(exposure.shifts.without(closed))
    by_calendar = scheduled * months.operating_hours.sum() / scheduled_so_far if scheduled_so_far else scheduled
    seen = years[coming] > 0
    each = np.where(seen, level * pace[coming] * (length * staffed)[first:], by_calendar)
    return UsualHours(machines_ahead(exposure, ahead) * np.minimum(each, length[first:]), variance[coming], seen)


def all_metered(exposure: Exposure) -> bool:
    return all(clock.first_reading for clock in exposure.clocks if clock.end > clock.start)


def ages_ahead(exposure: Exposure, hours: Floats) -> Floats:
    """The mean age of the machines in service in each month to come, if they share its hours evenly."""
    in_service = np.flatnonzero(exposure.in_service)
    now = np.mean([exposure.clocks[machine].age_hours(exposure.windows.end) for machine in in_service])
    return now + (hours.cumsum() - hours / 2) / len(in_service)


def _staffed_share(calendar: WorkingCalendar, bounds: Floats) -> Floats:
    """The share of each month's time in season that its shifts cover. 1 where that cannot differ between years."""
    if not calendar.varies:
        return np.ones(len(bounds) - 1)
    season = WorkingCalendar(season=calendar.season, time_zone=calendar.time_zone)
    shifts, whole = (np.diff(each.shifts(bounds[0], bounds[-1]).hours_until(bounds)) for each in (calendar, season))
    return np.where(whole > _SECOND, _ratio(shifts, whole), 1)


def _ratio(above: np.ndarray, below: np.ndarray) -> Floats:
    return np.divide(above, below, out=np.zeros(len(above)), where=below > 0)
