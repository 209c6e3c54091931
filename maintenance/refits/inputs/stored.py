"""Everything stored about the machines that a fleet has had, read once for each revision of the fleet."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from threading import Lock
from typing import NamedTuple

import numpy as np
from django.db import connection
from django.db.models import (
    BooleanField,
    Exists,
    ExpressionWrapper,
    IntegerField,
    OuterRef,
    Q,
    QuerySet,
)
from django.db.models.functions import Cast

from analytics.exposure import Reason
from maintenance.records import membership
from maintenance.records.membership import Posting
from maintenance.records.models import (
    Assignment,
    Event,
    Fleet,
    Machine,
    Reading,
    Schedule,
    ServicePlan,
    Subsystem,
    UsageEstimate,
)
from maintenance.records.models.job_cards import Hold, Labour, PartUse
from maintenance.refits.inputs.columns import Columns, Instant, numbered, read_columns
from maintenance.refits.inputs.stops import read_stops

_FLEETS_KEPT = 32  # About 1 MB for each 10,000 stops.


class MachineRow(NamedTuple):
    id: int
    code: str
    model: str
    strategy: str
    purchase_price: Decimal | None
    observed_from: datetime | None
    retired_on: date | None
    key: str


@dataclass(frozen=True, eq=False)
class Records:
    """Shared between calls, so never to be changed."""

    machines: list[MachineRow]  # In order of code.
    stops: Columns
    readings: Columns
    distances: Columns
    holds: Columns
    estimates: list[UsageEstimate]
    subsystems: dict[int, str]
    has_service_plans: bool
    has_no_schedules: bool
    postings: dict[int, list[Posting]]  # By id, of the machines that have assignments.


_kept: dict[int, tuple[str, Records]] = {}  # By fleet, with the revision. The one used last comes last.
_lock = Lock()


def stored_records(fleet_id: int) -> Records:
    """Every change gives the fleet a new revision, so what is kept is never out of date."""
    # A transaction sees its own writes, which may yet be rolled back, before it revises the fleet.
    if connection.in_atomic_block:
        return _read(fleet_id)
    revision = Fleet.objects.values_list("revision", flat=True).get(pk=fleet_id)
    read_at, records = _kept.get(fleet_id, ("", None))
    if records is None or read_at != revision:
        records = _read(fleet_id, records)
    with _lock:
        _kept.pop(fleet_id, None)
        _kept[fleet_id] = revision, records
        if len(_kept) > _FLEETS_KEPT:
            del _kept[next(iter(_kept))]
    return records


def _read(fleet_id: int, before: Records | None = None) -> Records:
    members = membership.ever_in([fleet_id])
    # Asked with the machines, these spare most fleets a query each.
    questions = {
        "planned": Exists(ServicePlan.objects.filter(fleet_id=fleet_id)),
        "scheduled": Exists(Schedule.objects.filter(Q(fleet_id=fleet_id) | Q(workshop__fleets=fleet_id))),
        "itemised": ExpressionWrapper(Exists(PartUse.objects.all()) | Exists(Labour.objects.all()), BooleanField()),
        "held": Exists(Hold.objects.all()),
        "assigned": Exists(Assignment.unscoped.filter(machine=OuterRef("pk"))),
    }
    rows = list(members.values(*MachineRow._fields, **questions))
    has = {name: any(row[name] for row in rows) for name in questions}
    machines = sorted((MachineRow._make(map(row.get, MachineRow._fields)) for row in rows), key=lambda row: row.key)
    moved = Machine.objects.filter(pk__in=[row["id"] for row in rows if row["assigned"]]).prefetch_related(
        "assignments"
    )
    # The scoped subquery does the scoping. A second test of the company would tempt SQLite to scan all its stops.
    stops = read_stops(Event.unscoped.filter(machine__in=members), has["itemised"], before.stops if before else None)
    return Records(
        machines,
        stops,
        *_read_readings(Reading.unscoped.filter(machine__in=members), stops),
        _read_holds(Hold.unscoped.filter(event__machine__in=members)) if has["held"] else {},
        list(UsageEstimate.objects.filter(machine__in=members)),
        dict(Subsystem.objects.values_list("id", "code")),
        has_service_plans=has["planned"],
        has_no_schedules=bool(rows) and not has["scheduled"],
        postings={each.pk: membership.postings(each.fleet_id, each.assignments.all()) for each in moved},
    )


def _read_holds(holds: QuerySet[Hold]) -> Columns:
    times = {"starts": Instant("starts_at"), "ends": Instant("ends_at")}
    return read_columns(holds, key="event_id", reason=numbered("reason", Reason), **times)


def _read_readings(readings: QuerySet[Reading], stops: Columns) -> tuple[Columns, Columns]:
    """Of hour meters and of odometers: readings of their own, and those written on stops."""
    own = read_columns(
        readings,
        machine="machine_id",
        at=Instant("at"),
        meter_hours="meter_hours",
        km="odometer_km",
        replaced="meter_replaced",
        key="id",
        confirmed=Cast("confirmed", IntegerField()),
    )
    own["on_stop"] = np.zeros(len(own["at"]))
    count = len(stops["key"])
    on_stops = stops | {"at": stops["stopped_at"], "replaced": np.zeros(count), "on_stop": np.ones(count)}

    def having(value: str, *others: str) -> Columns:
        read = [(table, ~np.isnan(table[value])) for table in (own, on_stops)]
        names = ("machine", "at", "replaced", "on_stop", "key", value, *others)
        return {name: np.concatenate([table[name][rows] for table, rows in read]) for name in names}

    return having("meter_hours", "confirmed"), having("km")
