"""A change to a fleet's or workshop's hours or bays, kept as a schedule so that the past stays as it was."""

from collections.abc import Mapping
from datetime import date, time
from typing import cast

from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.localization.working_hours import parse_shifts, parse_weekdays, shifts_text, week_start, weekdays_text
from maintenance.records import writing
from maintenance.records.hours import Subject, Week, fleet_week, hour_of, in_force, settings_on, workshop_week
from maintenance.records.membership import ever_in
from maintenance.records.models import Fleet, Schedule, Workshop

# Each dated setting, with the schedule's column that takes it over.
DATED = {"day_start": "shifts", "hours_per_day": "shifts", "days_per_week": "weekdays", "bays": "bays"}
Settings = Mapping[str, time | float | None]


class Undatable(ValueError):
    """Its text is for the user."""


def change_hours(subject: Subject, changes: Settings, since: date | None, *, always: bool = False) -> list[Schedule]:
    """Sets the subject's own columns where those are what changes, and returns the schedules for `keep`.

    With `always`, it corrects whatever gives today's value. With no day either, the change holds from today, unless
    there is no past to keep: a value is given for the first time or taken away, or there is no machine yet.
    """
    subject.join_company()
    today = timezone.localdate(timezone=subject.company.zone)
    day, now = since or today, settings_on(subject, today)
    fleets = [subject] if isinstance(subject, Fleet) else list(subject.fleets.all()) if subject.pk else []
    has_past = subject.pk is not None and ever_in([fleet.pk for fleet in fleets]).exists()
    rows, week = in_force(subject, day), _week(subject, fleets)
    written: dict[date, Schedule] = {}
    for column in dict.fromkeys(DATED[name] for name in changes):
        given = {name: value for name, value in changes.items() if DATED[name] == column}
        emptied = None in given.values()
        if emptied and since:
            raise Undatable(_("An empty box cannot hold from a day. Fill it in, or leave the day empty."))
        first_time = all(now[name] is None for name in given) or not (has_past or column in rows)
        if subject.pk is None or (not since and (always or emptied or first_time)):
            row = rows.get(column)
        else:
            row = _starting(subject, day)
        if row is not None:
            row = written.setdefault(row.starts_on, row)
            setattr(row, column, _text(column, given, rows.get(column), week))
        else:
            for name, value in given.items():
                setattr(subject, name, value)
    return list(written.values())


def keep(schedules: list[Schedule]) -> None:
    """A schedule that no longer says anything is deleted."""
    writing.delete(*filter(is_empty, schedules))
    writing.save(*(row for row in schedules if not is_empty(row)))


def is_empty(row: Schedule) -> bool:
    return not row.shifts and not row.weekdays and row.bays is None


def _week(subject: Subject, fleets: list[Fleet]) -> Week:
    if isinstance(subject, Fleet):
        return fleet_week(subject)
    weeks = [workshop_week(subject, fleet) for fleet in fleets or [Fleet(company=subject.company)]]
    return max(weeks, key=lambda week: week.hours_per_day * week.days_per_week)


def _starting(subject: Subject, day: date) -> Schedule:
    row = subject.schedules.filter(starts_on=day).first()
    if row is not None and row.ends_on:
        raise Undatable(_("A temporary schedule starts on that day. Choose another day, or change it under Schedules."))
    if row is not None:
        return row
    return (
        Schedule(workshop=subject, starts_on=day)
        if isinstance(subject, Workshop)
        else Schedule(fleet=subject, starts_on=day)
    )


def _text(column: str, given: Settings, before: Schedule | None, week: Week) -> str | int | None:
    """The column's value in a schedule. What is not `given` stays as it was `before`."""
    if column == "bays":
        return cast(int | None, given["bays"])
    if column == "weekdays":
        first = week_start(parse_weekdays(before.weekdays), week.first_weekday) if before else week.first_weekday
        return weekdays_text(first, cast(int, count)) if (count := given["days_per_week"]) else ""
    if given.get("hours_per_day", 0) is None:
        return ""
    (opens, closes), *others = parse_shifts(before.shifts) if before else week.shifts
    if others:
        raise Undatable(_("The day has several shifts. Change them under Schedules."))
    hours = cast(float, given.get("hours_per_day", closes - opens))
    start = hour_of(cast(time | None, given.get("day_start")), opens)
    return shifts_text(((start, start + hours),))
