"""The hours and bays that hold on a day: a fleet's or workshop's own columns, and its schedules over them."""

from datetime import date, time
from typing import NamedTuple

from maintenance.localization.calendars import first_weekday
from maintenance.localization.working_hours import Shifts, Weekdays, days_from, parse_shifts, parse_weekdays
from maintenance.records.models import Fleet, Schedule, Workshop

_HOURS_PER_DAY = 8.0
_DAYS_PER_WEEK = 7
_DAY_START_HOUR = 8.0
Subject = Fleet | Workshop


class Week(NamedTuple):
    """What holds before any schedule, with defaults for what is not set."""

    hours_per_day: float
    days_per_week: int
    day_start_hour: float
    first_weekday: int

    @property
    def shifts(self) -> Shifts:
        return ((self.day_start_hour, self.day_start_hour + self.hours_per_day),)

    @property
    def weekdays(self) -> Weekdays:
        return days_from(self.first_weekday, self.days_per_week)


def fleet_week(fleet: Fleet) -> Week:
    """By default 8 hours from 08:00 on every day."""
    hours = fleet.hours_per_day or _HOURS_PER_DAY
    start = hour_of(fleet.day_start, usual_start(hours))
    return Week(hours, fleet.days_per_week or _DAYS_PER_WEEK, start, first_weekday(fleet.counted_in))


def workshop_week(shop: Workshop | None, fleet: Fleet) -> Week:
    """A workshop keeps its fleet's hours where it has none of its own."""
    lent = fleet_week(fleet)
    if shop is None:
        return lent
    # A fleet that works round the clock has no start of day to lend to a shop that does not.
    lends_start = lent.hours_per_day < 24 or fleet.day_start is not None
    hours = shop.hours_per_day or lent.hours_per_day
    return Week(
        hours,
        shop.days_per_week or lent.days_per_week,
        hour_of(shop.day_start, lent.day_start_hour if lends_start else usual_start(hours)),
        first_weekday(shop.calendar or fleet.company.calendar) if shop.days_per_week else lent.first_weekday,
    )


def usual_start(hours: float) -> float:
    """A long day starts early enough to end by midnight."""
    return min(_DAY_START_HOUR, 24 - hours)


def hour_of(clock: time | None, default: float) -> float:
    return default if clock is None else clock.hour + clock.minute / 60


def in_force(subject: Subject, day: date) -> dict[str, Schedule]:
    """The schedules that give the day its `shifts`, `weekdays` and `bays`.

    Where the day is `closed`, `shifts` are those that it would otherwise have.
    """
    found: dict[str, Schedule] = {}
    if subject.pk is None:
        return found
    rows = (row for row in subject.schedules.all() if row.starts_on <= day < (row.ends_on or date.max))
    for row in sorted(rows, key=lambda row: row.starts_on):
        found |= {name: row for name in ("weekdays", "bays") if getattr(row, name) not in ("", None)}
        if row.shifts:
            found.pop("closed", None)
            found["shifts" if parse_shifts(row.shifts) else "closed"] = row
    return found


def settings_on(subject: Subject, day: date) -> dict[str, time | float | None]:
    """The subject's own columns, as they would read on that day."""
    names = [name for name in ("day_start", "hours_per_day", "days_per_week", "bays") if hasattr(subject, name)]
    values, rows = {name: getattr(subject, name) for name in names}, in_force(subject, day)
    if "shifts" in rows:
        shifts = parse_shifts(rows["shifts"].shifts)
        values["day_start"] = time(*divmod(round(shifts[0][0] * 60), 60))
        values["hours_per_day"] = round(sum(closes - opens for opens, closes in shifts), 2)
    if "weekdays" in rows:
        values["days_per_week"] = len(parse_weekdays(rows["weekdays"].weekdays))
    if "bays" in rows:
        values["bays"] = rows["bays"].bays
    return values
