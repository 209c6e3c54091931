"""The working calendars of a fleet and of its workshop, with their schedules and public holidays."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from analytics.exposure import Period, Season, WorkingCalendar, moment
from maintenance.localization.calendars import JALALI, parts
from maintenance.localization.public_holidays import public_holidays
from maintenance.localization.working_hours import parse_shifts, parse_weekdays, shifts_text
from maintenance.records.hours import Week, fleet_week, workshop_week
from maintenance.records.membership import in_fleets
from maintenance.records.models import Event, Fleet, Workshop
from maintenance.refits.inputs.schedules import Row, Schedules, holding, schedules_of, turning_days
from maintenance.refits.inputs.times import day_start

_EPOCH = date(1970, 1, 1)
_HOLIDAY_YEARS_AHEAD = 2


class _Own(NamedTuple):
    """What a workshop has set for itself."""

    day_start: time | None
    hours_per_day: float | None
    days_per_week: int | None


def fleet_calendar(fleet: Fleet, schedules: Schedules | None = None) -> WorkingCalendar:
    plain = WorkingCalendar(*fleet_week(fleet), fleet_season(fleet), fleet.company.time_zone)
    return _of_fleet(plain, schedules or schedules_of(fleet), _holidays(fleet))


def workshop_calendar(
    fleet: Fleet, working: WorkingCalendar, schedules: Schedules | None = None, *, closes_with_fleet: bool = True
) -> WorkingCalendar:
    """A workshop has no season. Where it has no hours or days of its own, it follows its fleet's schedules."""
    shop = fleet.workshop or Workshop()
    plain = WorkingCalendar(*workshop_week(fleet.workshop, fleet), time_zone=working.time_zone)
    own = _Own(shop.day_start, shop.hours_per_day, shop.days_per_week)
    return _of_workshop(plain, schedules or schedules_of(fleet), _holidays(fleet), own, closes_with_fleet)


def dated_bays(fleet: Fleet) -> list[tuple[float, int | None]]:
    """The bays of its workshop from each instant on, beginning with those that it had before any schedule."""
    first = fleet.workshop.bays if fleet.workshop else None
    rows = [row for row in schedules_of(fleet).workshop if row.bays is not None]
    days, changes = turning_days(rows), [(-float("inf"), first)]
    for day, bays in zip(days, holding(days, rows, lambda row: row.bays, first), strict=True):
        if bays != changes[-1][1]:
            changes.append((day_start(fleet.company, day), bays))
    return changes


def defaulted_settings(fleet: Fleet, schedules: Schedules | None = None) -> frozenset[str]:
    """A schedule stands in for a setting if no stop is older than it."""
    unset = {name for name in ("hours_per_day", "days_per_week", "day_start") if getattr(fleet, name) is None}
    if fleet.workshop is None or fleet.workshop.hours_per_day is None:
        unset.add("workshop_hours")
    if not unset:
        return frozenset()
    schedules = schedules or schedules_of(fleet)
    for names, rows in (
        ({"hours_per_day", "day_start"}, (row for row in schedules.fleet if row.shifts and parse_shifts(row.shifts))),
        ({"days_per_week"}, (row for row in schedules.fleet if row.weekdays)),
        ({"workshop_hours"}, (row for row in schedules.workshop if row.shifts and parse_shifts(row.shifts))),
    ):
        if names & unset and (first := next(rows, None)):
            older = Event.unscoped.filter(
                in_fleets(Event.table, [fleet.pk]), stopped_at__lt=moment(day_start(fleet.company, first.starts_on))
            )
            unset -= set() if older.exists() else names
    return frozenset(unset)


def fleet_season(fleet: Fleet) -> Season | None:
    """It repeats on the same days of the calendar in which it was set."""
    if fleet.season_start is None or fleet.season_end is None:
        return None
    calendar = fleet.counted_in
    return Season(parts(fleet.season_start, calendar)[1:], parts(fleet.season_end, calendar)[1:], calendar == JALALI)


def _holidays(fleet: Fleet) -> frozenset[date]:
    return public_holidays(fleet.company.holidays, timezone.now().year + _HOLIDAY_YEARS_AHEAD)


@lru_cache(maxsize=64)
def _of_fleet(plain: WorkingCalendar, schedules: Schedules, holidays: frozenset[date]) -> WorkingCalendar:
    return _scheduled(plain, schedules.fleet, holidays)


@lru_cache(maxsize=64)
def _of_workshop(
    plain: WorkingCalendar, schedules: Schedules, holidays: frozenset[date], own: _Own, closes_with_fleet: bool
) -> WorkingCalendar:
    def lent(text: str) -> str:
        shifts = parse_shifts(text) if text else ()
        if not text or own.hours_per_day or not (shifts or closes_with_fleet):
            return ""
        if shifts and own.day_start is not None:
            start = plain.day_start_hour
            return shifts_text(((start, start + sum(closes - opens for opens, closes in shifts)),))
        return text

    borrowed = [
        row._replace(shifts=lent(row.shifts), weekdays="" if own.days_per_week else row.weekdays)
        for row in schedules.fleet
    ]
    return _scheduled(plain, [*borrowed, *schedules.workshop], holidays)


def _scheduled(plain: WorkingCalendar, rows: Sequence[Row], holidays: frozenset[date]) -> WorkingCalendar:
    rows = [row for row in rows if row.shifts or row.weekdays]
    week = Week(plain.hours_per_day, int(plain.days_per_week), plain.day_start_hour, plain.first_weekday)
    days = turning_days(rows)
    shifts = holding(days, (row for row in rows if row.shifts), lambda row: parse_shifts(row.shifts), week.shifts)
    weekdays = holding(
        days, (row for row in rows if row.weekdays), lambda row: parse_weekdays(row.weekdays), week.weekdays
    )
    periods, last = [], (week.shifts, week.weekdays)
    for day, hours in zip(days, zip(shifts, weekdays, strict=True), strict=True):
        if hours != last:
            periods.append(Period((day - _EPOCH).days, *(last := hours)))
    worked = {day for row in rows if row.starts_on in holidays for day in _holidays_worked(row, holidays)}
    return replace(
        plain, periods=tuple(periods), holidays=tuple(sorted((day - _EPOCH).days for day in holidays - worked))
    )


def _holidays_worked(row: Row, holidays: frozenset[date]) -> list[date]:
    """A schedule for holidays alone overrules them. A longer one leaves those within it closed."""
    days = [row.starts_on + timedelta(later) for later in range(((row.ends_on or row.starts_on) - row.starts_on).days)]
    return days if holidays.issuperset(days) else []
