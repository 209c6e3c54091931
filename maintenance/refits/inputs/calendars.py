"""The working calendars of a fleet and of its workshop, with defaults for what is not set."""

from dataclasses import replace
from datetime import time

from analytics.exposure import Season, WorkingCalendar
from maintenance.localization.calendars import JALALI, first_weekday, parts
from maintenance.records.models import Fleet

_HOURS_PER_DAY = 8.0
_DAYS_PER_WEEK = 7
_DAY_START_HOUR = 8.0


def fleet_calendar(fleet: Fleet) -> WorkingCalendar:
    """By default 8 hours from 08:00 on every day. A longer day starts early enough to end by midnight."""
    hours = fleet.hours_per_day or _HOURS_PER_DAY
    return WorkingCalendar(
        hours_per_day=hours,
        days_per_week=fleet.days_per_week or _DAYS_PER_WEEK,
        day_start_hour=_hour(fleet.day_start, min(_DAY_START_HOUR, 24 - hours)),
        first_weekday=first_weekday(fleet.company.calendar),
        season=_season(fleet),
        time_zone=fleet.company.time_zone,
    )


def workshop_calendar(fleet: Fleet, working: WorkingCalendar) -> WorkingCalendar:
    """A workshop is open all year, and keeps its fleet's hours where it has none of its own."""
    shop = fleet.workshop
    if shop is None:
        return replace(working, season=None)
    # A fleet that works round the clock has no start of day to lend to a shop that does not.
    lends_start = working.hours_per_day < 24 or fleet.day_start is not None
    hours = shop.hours_per_day or working.hours_per_day
    return replace(
        working,
        hours_per_day=hours,
        days_per_week=shop.days_per_week or working.days_per_week,
        day_start_hour=_hour(
            shop.day_start, working.day_start_hour if lends_start else min(_DAY_START_HOUR, 24 - hours)
        ),
        season=None,
    )


def defaulted_settings(fleet: Fleet) -> frozenset[str]:
    unset = {name for name in ("hours_per_day", "days_per_week", "day_start") if getattr(fleet, name) is None}
    if fleet.workshop is None or fleet.workshop.hours_per_day is None:
        unset.add("workshop_hours")
    return frozenset(unset)


def _season(fleet: Fleet) -> Season | None:
    """It repeats on the same days of the company's own calendar."""
    if fleet.season_start is None or fleet.season_end is None:
        return None
    calendar = fleet.company.calendar
    return Season(parts(fleet.season_start, calendar)[1:], parts(fleet.season_end, calendar)[1:], calendar == JALALI)


def _hour(of_day: time | None, default: float) -> float:
    return default if of_day is None else of_day.hour + of_day.minute / 60
