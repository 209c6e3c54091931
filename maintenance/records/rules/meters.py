"""A machine's meter, over its readings and those on its stops: never backwards, never faster than the clock."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from operator import attrgetter
from typing import NamedTuple

from django.utils.translation import gettext as _

from maintenance.localization.display import day_text, isolated, moment_text, number_text
from maintenance.records.models import Event, Machine, Reading, Record, UsageEstimate
from maintenance.records.rules.problems import Problem

# Meters are often read to the whole hour.
ROUNDING_HOURS = 1.0
# Two times in one zone subtract as its clocks show them.
_SUMMER_SECONDS = 3600


class _Point(NamedTuple):
    at: datetime
    hours: float
    date_only: bool
    new_meter: bool
    on_stop: bool
    record: Record | None = None

    @property
    def earliest(self) -> float:
        return self.at.timestamp() / 3600

    @property
    def latest(self) -> float:
        return self.earliest + (24 if self.date_only else 0)


def check(records: Sequence[Record], removed: Sequence[Record] = ()) -> Iterator[Problem]:
    points: dict[int, list[_Point]] = defaultdict(list)
    # The record to blame when two stored readings, which it kept apart, turn out to conflict.
    keystones: dict[int, Record] = {}
    for record in records:
        if isinstance(record, Reading) and record.meter_hours is not None:
            point = _Point(record.at, record.meter_hours, record.date_only, record.meter_replaced, False, record)
            points[record.machine_id].append(point)
        elif isinstance(record, Event) and record.meter_hours is not None:
            point = _Point(record.stopped_at, record.meter_hours, record.date_only, False, True, record)
            points[record.machine_id].append(point)
    rewritten = {(type(record), record.pk): record for record in (*records, *removed) if record.pk is not None}
    if any(model is Reading for model, _pk in rewritten):
        for pk, machine_id in Reading.objects.filter(meter_replaced=True).values_list("pk", "machine_id"):
            if (Reading, pk) in rewritten:
                keystones[machine_id] = rewritten[Reading, pk]
    machine_ids = {*points, *keystones}
    if not machine_ids:
        return
    readings = Reading.objects.filter(machine_id__in=machine_ids, meter_hours__isnull=False).order_by()
    for pk, machine_id, *values in readings.values_list(
        "pk", "machine_id", "at", "meter_hours", "date_only", "meter_replaced"
    ):
        if (Reading, pk) not in rewritten:
            points[machine_id].append(_Point(*values, False))  # type: ignore[call-arg,arg-type]
    stops = Event.objects.filter(machine_id__in=machine_ids, meter_hours__isnull=False).order_by()
    for pk, machine_id, *values in stops.values_list("pk", "machine_id", "stopped_at", "meter_hours", "date_only"):
        if (Event, pk) not in rewritten:
            points[machine_id].append(_Point(*values, False, True))  # type: ignore[call-arg,arg-type]
    for machine_id, chain in points.items():
        for meter in _by_meter(chain):
            for earlier, later in _conflicts(meter):
                blamed, other = (later, earlier) if later.record or not earlier.record else (earlier, later)
                if record := blamed.record or keystones.get(machine_id):  # type: ignore[assignment]
                    yield Problem(record, "meter_hours", _message(machine_id, earlier, later), other=other.record)


def _by_meter(points: list[_Point]) -> list[list[_Point]]:
    """Split at each replacement. A reading at the very time of one belongs to the meter that it fits."""
    points.sort(key=attrgetter("at", "hours"))
    if not (replacements := [point for point in points if point.new_meter]):
        return [points]
    meters: list[list[_Point]] = [[] for _each in range(len(replacements) + 1)]

    def follows(point: _Point, replacement: _Point) -> bool:
        if point is replacement or not _overlap(point, replacement):
            return point.at >= replacement.at
        return point.hours >= replacement.hours and not _in_conflict(replacement, point)

    for point in points:
        meters[sum(follows(point, replacement) for replacement in replacements)].append(point)
    return meters


def _overlap(one: _Point, other: _Point) -> bool:
    """Whether their order in time is unknown."""
    return one.at == other.at or (one.earliest < other.latest and other.earliest < one.latest)


def _clock_hours(earlier: _Point, later: _Point) -> float:
    return max(earlier.latest, later.latest) - min(earlier.earliest, later.earliest)


def _backwards(earlier: _Point, later: _Point) -> bool:
    return later.hours < earlier.hours and not _overlap(earlier, later)


def _in_conflict(earlier: _Point, later: _Point) -> bool:
    if 0 <= (later.hours - earlier.hours) * 3600 <= (later.at - earlier.at).total_seconds() - _SUMMER_SECONDS:
        return False
    too_fast = abs(later.hours - earlier.hours) > _clock_hours(earlier, later) + ROUNDING_HOURS + 1e-6
    return too_fast or _backwards(earlier, later)


def _conflicts(meter: list[_Point]) -> Iterator[tuple[_Point, _Point]]:
    """Neighbours that conflict. One mistyped reading is reported once, and not again against the next."""
    if not meter:
        return
    earlier = meter[0]
    for index, later in enumerate(meter[1:], start=2):
        if _in_conflict(earlier, later):
            yield earlier, later
            if later.record and index < len(meter) and not _in_conflict(earlier, meter[index]):
                continue
        earlier = later


def _described(point: _Point) -> str:
    names = {"hours": number_text(point.hours), "time": isolated(moment_text(point.at, point.date_only))}
    if point.on_stop:
        return _("%(hours)s h on the stop of %(time)s") % names
    return _("%(hours)s h in the reading of %(time)s") % names


def _message(machine_id: int, earlier: _Point, later: _Point) -> str:
    names = {
        "machine": isolated(Machine.objects.get(pk=machine_id).code),
        "earlier": _described(earlier),
        "later": _described(later),
        "clock": number_text(round(_clock_hours(earlier, later), 1)),
    }
    if _backwards(earlier, later):
        message = _(
            "The meter of %(machine)s would run backwards, from %(earlier)s to %(later)s. "
            "If it was replaced, enter the new meter's first reading and mark it so."
        )
    else:
        message = _(
            "The meter of %(machine)s would run faster than the clock, "
            "from %(earlier)s to %(later)s, in %(clock)s hours."
        )
    return message % names


def check_estimates(records: Sequence[Record]) -> Iterator[Problem]:
    """A machine has at most one usage estimate for any day."""
    entered = [record for record in records if isinstance(record, UsageEstimate)]
    if not entered:
        return
    by_machine: dict[int, list[UsageEstimate]] = defaultdict(list)
    stored = UsageEstimate.objects.filter(machine_id__in={estimate.machine_id for estimate in entered})
    for estimate in stored.exclude(pk__in=[estimate.pk for estimate in entered if estimate.pk]):
        by_machine[estimate.machine_id].append(estimate)
    for estimate in entered:
        for other in by_machine[estimate.machine_id]:
            first, second = sorted((estimate, other), key=lambda each: each.starts_on)
            if first.ends_on is None or first.ends_on >= second.starts_on:
                names = {"machine": isolated(other.machine.code), "day": isolated(day_text(other.starts_on))}
                message = _("This overlaps the estimate for %(machine)s that starts on %(day)s.") % names
                yield Problem(estimate, "starts_on", message)
                break
        else:
            by_machine[estimate.machine_id].append(estimate)
