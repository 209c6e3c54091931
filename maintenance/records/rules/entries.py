"""Each record by itself: its times in order and not in the future, and its values fitting each other."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.localization.display import day_text, isolated, moment_text, number_text
from maintenance.localization.working_hours import parse_shifts, parse_weekdays
from maintenance.records.models import (
    Assignment,
    Condition,
    Covariate,
    Event,
    Fleet,
    Hold,
    Machine,
    Reading,
    Record,
    Schedule,
    ServicePlan,
    UsageEstimate,
)
from maintenance.records.rules.problems import Problem

# The clock of a clerk's phone may be a little ahead of the server's.
_CLOCK_SLACK = timedelta(minutes=5)
Faults = Iterator[tuple[str, str]]


def check(records: Sequence[Record]) -> Iterator[Problem]:
    now = timezone.now() + _CLOCK_SLACK
    for record in records:
        if rule := _RULES.get(type(record)):
            for field, message in rule(record, now):
                yield Problem(record, field, message)


def _shown(value: date) -> str:
    return isolated(moment_text(value) if isinstance(value, datetime) else day_text(value))


def _not_in_future(record: Record, now: datetime, *fields: str) -> Faults:
    for field in fields:
        value = getattr(record, field)
        if value is not None and value > (now if isinstance(value, datetime) else timezone.localdate(now)):
            names = {"time": _shown(value), "record": isolated(str(record)), "now": _shown(now - _CLOCK_SLACK)}
            yield field, _("%(time)s is in the future: it is now %(now)s (%(record)s).") % names


def _stop(stop: Event, now: datetime) -> Faults:
    stopped, start, back = stop.stopped_at, stop.repair_started_at, stop.returned_at
    if stopped > now or (start and start > now) or (back and back > now):
        yield from _not_in_future(stop, now, "stopped_at", "repair_started_at", "returned_at")

    def names(time: datetime, other: datetime) -> dict[str, str]:
        return {"machine": isolated(str(stop.machine)), "time": _shown(time), "other": _shown(other)}

    if back is not None and back < stopped:
        yield (
            "returned_at",
            _("The return at %(time)s is before %(machine)s stopped, at %(other)s.") % names(back, stopped),
        )
    elif start is not None and back is not None and back < start:
        message = _("The return at %(time)s is before the repair of %(machine)s started, at %(other)s.")
        yield "returned_at", message % names(back, start)
    if start is not None and start < stopped:
        message = _("The repair start at %(time)s is before %(machine)s stopped, at %(other)s.")
        yield "repair_started_at", message % names(start, stopped)
    if stop.plan_id is not None and stop.kind not in (Event.Kind.SERVICE, Event.Kind.OVERHAUL):
        yield "plan", _("Only a service or an overhaul can carry out a service plan.")


def _hold(hold: Hold, now: datetime) -> Faults:
    yield from _not_in_future(hold, now, "starts_at", "ends_at")
    if hold.ends_at is not None and hold.ends_at < hold.starts_at:
        yield "ends_at", _("The end must come after the start, %(time)s.") % {"time": _shown(hold.starts_at)}


def _reading(reading: Reading, now: datetime) -> Faults:
    yield from _not_in_future(reading, now, "at")
    if reading.meter_hours is None and reading.odometer_km is None:
        yield "meter_hours", _("Give the hour meter, the odometer, or both.")


def _machine(machine: Machine, now: datetime) -> Faults:
    yield from _not_in_future(machine, now, "observed_from", "retired_on")
    if machine.observed_from and machine.retired_on and machine.retired_on < timezone.localdate(machine.observed_from):
        names = {"machine": isolated(machine.code), "time": _shown(machine.observed_from)}
        yield "retired_on", _("%(machine)s cannot be retired before it is first observed, at %(time)s.") % names


def _fleet(fleet: Fleet, now: datetime) -> Faults:
    if "/" in fleet.code or not fleet.code.strip("."):
        yield "code", _("A fleet's code is part of its web address, so it cannot hold a slash or be only dots.")
    if (fleet.season_start is None) != (fleet.season_end is None):
        missing = "season_end" if fleet.season_start else "season_start"
        yield missing, _("Give both the start and the end of the season, or neither.")
    missing_coordinates = [name for name in ("latitude", "longitude") if getattr(fleet, name) is None]
    if fleet.fetch_weather and missing_coordinates:
        yield missing_coordinates[0], _("The weather can be fetched only for a fleet with a latitude and a longitude.")


def _schedule(schedule: Schedule, now: datetime) -> Faults:
    if (schedule.fleet_id is None) == (schedule.workshop_id is None):
        yield "", _("Give either a fleet or a workshop.")
    elif schedule.fleet_id is not None and schedule.bays is not None:
        yield "bays", _("Only a workshop has bays.")
    if schedule.ends_on is not None and schedule.ends_on <= schedule.starts_on:
        message = _("The end must come after the start, %(time)s. For one day, give the next day as the end.")
        yield "ends_on", message % {"time": _shown(schedule.starts_on)}
    if not schedule.shifts and not schedule.weekdays and schedule.bays is None:
        yield "shifts", _("Give the shifts, the weekdays or the bays.")
    for field, parse in (("shifts", parse_shifts), ("weekdays", parse_weekdays)):
        try:
            if text := getattr(schedule, field):
                parse(text)
        except ValueError as error:
            yield field, str(error)


def _estimate(estimate: UsageEstimate, now: datetime) -> Faults:
    yield from _not_in_future(estimate, now, "starts_on", "ends_on")
    by_schedule = estimate.method == UsageEstimate.Method.SCHEDULE
    needed = ("hours_per_day", "days_per_week") if by_schedule else ("oil_changes", "change_interval_hours", "ends_on")
    for field in needed:
        if getattr(estimate, field) is None:
            yield field, _("This method needs this value.")
    if estimate.ends_on is None:
        return
    clock_hours = 24 * ((estimate.ends_on - estimate.starts_on).days + 1)
    hours = (estimate.oil_changes or 0) * (estimate.change_interval_hours or 0)
    if clock_hours <= 0:
        yield "ends_on", _("The end must come after the start, %(time)s.") % {"time": _shown(estimate.starts_on)}
    elif not by_schedule and hours > clock_hours:
        names = {"hours": number_text(round(hours, 1)), "clock": clock_hours}
        yield "oil_changes", _("That makes %(hours)s hours, but the period has only %(clock)s.") % names


def _covariate(covariate: Covariate, now: datetime) -> Faults:
    is_number = covariate.kind == Covariate.Kind.NUMBER
    if covariate.pk and covariate.conditions.filter(number__isnull=is_number).exists():
        yield "kind", _("Values of the other kind are recorded for this covariate, so its kind cannot change.")


def _condition(condition: Condition, now: datetime) -> Faults:
    subjects = (condition.machine_id, condition.fleet_id, condition.event_id)
    if sum(subject is not None for subject in subjects) != 1:
        yield "", _("Give exactly one of a machine, a fleet or a stop.")
    elif condition.event_id is not None:
        if condition.starts_at or condition.ends_at:
            yield "starts_at", _("A value on a stop has no period of its own.")
    elif condition.starts_at is None:
        yield "starts_at", _("This field is required.")
    else:
        yield from _not_in_future(condition, now, "starts_at")
        if condition.ends_at is not None and condition.ends_at <= condition.starts_at:
            yield "ends_at", _("The end must come after the start, %(time)s.") % {"time": _shown(condition.starts_at)}
    covariate = condition.covariate
    if covariate.kind == Covariate.Kind.NUMBER:
        if condition.number is None or condition.category:
            yield "number", _("%(covariate)s takes a number.") % {"covariate": covariate}
    elif condition.number is not None or not condition.category:
        yield "category", _("%(covariate)s takes a category.") % {"covariate": covariate}


def _plan(plan: ServicePlan, now: datetime) -> Faults:
    if plan.every_hours is None and plan.every_days is None and plan.every_km is None:
        yield "every_hours", _("Give the hours, the days or the kilometres between services.")


def _assignment(assignment: Assignment, now: datetime) -> Faults:
    if assignment.fleet_id is None and not assignment.state:
        yield "fleet", _("Give a fleet, a state, or both.")
    if not 1900 <= assignment.starts_at.year <= 2200:
        yield "starts_at", _("Check the year: it is too far from today.")


_RULES: dict[type[Record], Callable[[Any, datetime], Faults]] = {
    Assignment: _assignment,
    Condition: _condition,
    Covariate: _covariate,
    Event: _stop,
    Fleet: _fleet,
    Hold: _hold,
    Machine: _machine,
    Reading: _reading,
    Schedule: _schedule,
    ServicePlan: _plan,
    UsageEstimate: _estimate,
}
