"""Which fleet a machine is in at a given time, and whether it works. Its own `fleet` holds before any assignment."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.db.models import Expression, F, IntegerField, OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.db.models.lookups import In
from django.utils import timezone

from maintenance.records.declaration import Table
from maintenance.records.models import Assignment, Fleet, Machine

# Their ids, or a query that gives them.
Fleets = list[int] | QuerySet


class Posting(NamedTuple):
    since: datetime | None
    fleet_id: int
    state: str

    @property
    def state_label(self) -> str:
        return str(Assignment.State(self.state).label)


def postings(first_fleet_id: int, assignments: Iterable[Assignment]) -> list[Posting]:
    """One machine's, earliest first, with the blanks filled in."""
    found = [Posting(None, first_fleet_id, Assignment.State.WORKING)]
    for row in sorted(assignments, key=lambda row: row.starts_at):
        found.append(Posting(row.starts_at, row.fleet_id or found[-1].fleet_id, row.state or found[-1].state))
    return found


def posting_at(machine: Machine, at: datetime | None = None) -> Posting:
    """Now by default. Prefetch `assignments` to ask this of many machines."""
    at = at or timezone.now()
    rows = machine.assignments.all() if machine.pk else ()
    return postings(machine.fleet_id, (row for row in rows if row.starts_at <= at))[-1]


def fleet_of(machine: Machine, at: datetime | None = None) -> Fleet:
    fleet_id = posting_at(machine, at).fleet_id
    return machine.fleet if fleet_id == machine.fleet_id else Fleet.objects.get(pk=fleet_id)


def fleets_ever(machines: list[int] | QuerySet) -> QuerySet[Fleet]:
    first = Machine.unscoped.filter(pk__in=machines).values("fleet")
    later = Assignment.unscoped.filter(machine__in=machines).values("fleet")
    return Fleet.objects.filter(Q(pk__in=first) | Q(pk__in=later))


def ever_in(fleets: Fleets) -> QuerySet[Machine]:
    """With OR in place of the union, PostgreSQL would expect half of all machines, and read every stop."""
    own = Machine.unscoped.filter(fleet__in=fleets).order_by().values("pk")
    moved_in = Assignment.unscoped.filter(fleet__in=fleets).order_by().values("machine")
    return Machine.objects.filter(pk__in=own.union(moved_in, all=True))


def now_in(fleets: Fleets) -> Q:
    """For machines."""
    return Q(In(fleet_now(), fleets))


def fleet_now(machine: str = "") -> Expression:
    """The fleet's id, for machines or for records with that lookup to theirs."""
    return Coalesce(_latest("fleet", machine or "pk", timezone.now()), _own(machine), output_field=IntegerField())


def state_now(machine: str = "pk") -> Expression:
    return Coalesce(_latest("state", machine, timezone.now()), Value(Assignment.State.WORKING.value))


def belonging(table: Table, owner: str, fleets: Fleets) -> Q:
    """The records whose `owner` puts them in these fleets. A stop or reading belongs where its machine then was."""
    if owner == "fleet":
        return Q(fleet__in=fleets)
    machine, time = ("event__machine", "event__stopped_at") if owner == "event" else ("machine", time_of(table))
    ever = Q(**{f"{machine}__in": ever_in(fleets).values("pk")})
    if not time:
        return ever
    moved = Q(**{f"{machine}__in": Assignment.objects.exclude(fleet=None).values("machine")})
    own = Subquery(Machine.unscoped.filter(pk=OuterRef(machine)).order_by().values("fleet"))
    then = Coalesce(_latest("fleet", machine, OuterRef(time)), own, output_field=IntegerField())
    return ever & (~moved | Q(In(then, fleets)))


def in_fleets(table: Table, fleets: Fleets) -> Q:
    """The records of these fleets, through any of their owners. Machines are those that are in them now."""
    if table.model is Machine:
        return now_in(fleets)
    return Q(*(belonging(table, owner, fleets) for owner in table.owners), _connector=Q.OR)


def time_of(table: Table) -> str:
    """The field whose time says in which fleet a machine's record was made, if it has one."""
    return table.period if table.period and table.fields[table.period].get_internal_type() == "DateTimeField" else ""


def _latest(field: str, machine: str, at: datetime | OuterRef) -> Subquery:
    rows = Assignment.unscoped.filter(machine=OuterRef(machine), starts_at__lte=at)
    return Subquery(rows.exclude(**{field: None if field == "fleet" else ""}).order_by("-starts_at").values(field)[:1])


def _own(machine: str) -> F:
    return F(f"{machine}__fleet" if machine else "fleet")
