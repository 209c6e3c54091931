"""What a clerk needs to know of a machine while typing: its last meter reading and its last operator."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.localization.display import isolated, moment_text, number_text
from maintenance.records import odometers
from maintenance.records.membership import fleet_of, now_in, state_now
from maintenance.records.models import Assignment, Event, Fleet, Machine, Operator, Reading


@dataclass(frozen=True, order=True)
class LastMeter:
    at: datetime
    new_meter: bool
    hours: float
    date_only: bool

    def __str__(self) -> str:
        names = {"hours": isolated(number_text(self.hours)), "time": isolated(moment_text(self.at, self.date_only))}
        return _("%(hours)s h on %(time)s") % names


def in_service() -> QuerySet[Machine]:
    return Machine.objects.filter(Q(retired_on=None) | Q(retired_on__gte=timezone.localdate()))


def at_work(fleet: Fleet | None = None) -> QuerySet[Machine]:
    """Those in service that are neither parked nor lent."""
    working = in_service().alias(state=state_now()).filter(state=Assignment.State.WORKING)
    return working.filter(now_in([fleet.pk])) if fleet else working


def last_meters(machines: Sequence[Machine]) -> dict[int, LastMeter]:
    """By machine id, the later of its last reading and the last one written on a stop. Three queries."""
    # The machines are scoped. A second test of the company would tempt SQLite to scan all its rows.
    readings = Reading.unscoped.filter(machine=OuterRef("pk"), meter_hours__isnull=False).order_by(
        "-at", "-meter_replaced"
    )
    stops = Event.unscoped.filter(machine=OuterRef("pk"), meter_hours__isnull=False).order_by("-stopped_at")
    latest = list(
        Machine.objects.filter(pk__in=[machine.pk for machine in machines])
        .order_by()
        .values_list(Subquery(readings.values("pk")[:1]), Subquery(stops.values("pk")[:1]))
    )
    found = [
        (row.machine_id, LastMeter(row.at, row.meter_replaced, row.meter_hours or 0, row.date_only))
        for row in Reading.unscoped.filter(pk__in=[reading or 0 for reading, _stop in latest])
    ] + [
        (row.machine_id, LastMeter(row.stopped_at, False, row.meter_hours or 0, row.date_only))
        for row in Event.unscoped.filter(pk__in=[stop or 0 for _reading, stop in latest])
    ]
    return dict(sorted(found))


def operators(day: date | None = None) -> QuerySet[Operator]:
    """Those who had not left before that day, or today."""
    return Operator.objects.filter(Operator.employed_on(day or timezone.localdate()))


def last_operator(machine: Machine, day: date | None = None) -> Operator | None:
    """Nobody, if its last operator had left before that day, or today."""
    stops = Event.unscoped.filter(machine=machine, operator__isnull=False)
    stop = stops.first()
    return operators(day).filter(pk=stop.operator_id or 0).first() if stop else None


def facts(machine: Machine) -> str:
    meter, operator = last_meters([machine]).get(machine.pk), last_operator(machine)
    read = ", ".join(str(each) for each in (meter, odometers.latest([machine]).get(machine.pk)) if each)
    parts = [
        str(fleet_of(machine)),
        _("Last meter reading: %(reading)s") % {"reading": read} if read else _("No meter reading yet"),
        _("Last operator: %(operator)s") % {"operator": f"\u2068{operator}\u2069"} if operator else "",
    ]
    return " · ".join(filter(None, parts))
