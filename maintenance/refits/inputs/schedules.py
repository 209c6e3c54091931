"""Schedules as a run of changes, with their overlaps settled."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import NamedTuple, TypeVar

from django.db import connection
from django.db.models import Max, Q, QuerySet, Sum

from maintenance.records.models import Fleet, Schedule

_Value = TypeVar("_Value")


class Row(NamedTuple):
    starts_on: date
    ends_on: date | None
    shifts: str
    weekdays: str
    bays: int | None
    fleet_id: int | None


class Schedules:
    """A fleet's and its workshop's, earliest first. One object serves until they change, so it can key a cache."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.fleet = [row for row in rows if row.fleet_id]
        self.workshop = [row for row in rows if not row.fleet_id]


NO_SCHEDULES = Schedules([])


def schedules_of(fleet: Fleet) -> Schedules:
    # A transaction sees its own writes, which may yet be rolled back, before it revises the fleet.
    if connection.in_atomic_block:
        return _read(fleet.pk, fleet.workshop_id)
    return _of_revision(fleet.pk, fleet.workshop_id, Fleet.unscoped.values_list("revision", flat=True).get(pk=fleet.pk))


@lru_cache(maxsize=64)
def _of_revision(fleet_id: int, workshop_id: int | None, _revision: str) -> Schedules:
    """Most revisions bring a stop or a reading, and leave the schedules as they were."""
    state = _theirs(fleet_id, workshop_id).aggregate(Sum("pk"), Sum("version"), Max("updated_at"))
    return _of_state(fleet_id, workshop_id, tuple(state.values()))


@lru_cache(maxsize=64)
def _of_state(fleet_id: int, workshop_id: int | None, _state: tuple[object, ...]) -> Schedules:
    return _read(fleet_id, workshop_id)


def _read(fleet_id: int, workshop_id: int | None) -> Schedules:
    return Schedules(
        list(map(Row._make, _theirs(fleet_id, workshop_id).order_by("starts_on").values_list(*Row._fields)))
    )


def _theirs(fleet_id: int, workshop_id: int | None) -> QuerySet[Schedule]:
    return Schedule.unscoped.filter(Q(fleet_id=fleet_id) | Q(workshop_id=workshop_id or 0))


def turning_days(rows: Iterable[Row]) -> list[date]:
    return sorted({day for row in rows for day in (row.starts_on, row.ends_on) if day})


def holding(
    days: Sequence[date], rows: Iterable[Row], read: Callable[[Row], _Value], otherwise: _Value
) -> list[_Value]:
    """The value from each of the turning `days` on. A later row covers an earlier one for as long as it lasts."""
    places, values = {day: place for place, day in enumerate(days)}, [otherwise] * len(days)
    for row in rows:
        first, end = places[row.starts_on], places[row.ends_on] if row.ends_on else len(days)
        values[first:end] = [read(row)] * (end - first)
    return values
