"""Odometers as they are typed.

Real logs are full of odometer slips, so no rule refuses one. A form asks about it, and the analyses pass it over.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Exists, OuterRef, Subquery
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import current_company
from maintenance.localization.display import isolated, moment_text, number_text
from maintenance.records.models import Event, Machine, Reading, ServicePlan
from maintenance.records.models.meters import HAS_ODOMETER
from maintenance.records.rules import Problem

_MOST_KM_A_DAY = 2000
_TABLES = ((Reading, "at"), (Event, "stopped_at"))


class Read(NamedTuple):
    at: datetime
    km: float
    date_only: bool

    def __str__(self) -> str:
        names = {"km": isolated(number_text(round(self.km, 1))), "time": isolated(moment_text(self.at, self.date_only))}
        return _("%(km)s km on %(time)s") % names


def in_use() -> bool:
    """Forms ask for an odometer once the company has recorded one, or plans a service by distance."""
    read = Exists(Reading.objects.filter(HAS_ODOMETER)) | Exists(Event.objects.filter(HAS_ODOMETER))
    planned = Exists(ServicePlan.objects.filter(every_km__isnull=False))
    return Company.objects.filter(read | planned, pk=current_company().pk).exists()


def latest(machines: Sequence[Machine]) -> dict[int, Read]:
    """By machine id."""
    found = []
    for model, time in _TABLES:
        last = model.objects.filter(HAS_ODOMETER, machine=OuterRef("pk")).order_by(f"-{time}").values("pk")[:1]
        ids = Machine.objects.filter(pk__in=[machine.pk for machine in machines]).values(last=Subquery(last))
        rows = model.unscoped.filter(pk__in=ids).values_list("machine_id", time, "odometer_km", "date_only")
        found += [(machine_id, Read(*values)) for machine_id, *values in rows]
    return dict(sorted(found))


def doubts(records: Sequence[Event | Reading], changed: Sequence[str] | None, **_signal: object) -> list[Problem]:
    """Answers `about_to_save`."""
    if changed is not None and "odometer_km" not in changed:
        return []
    return [problem for record in records if not getattr(record, "meter_replaced", False) for problem in _doubt(record)]


def _doubt(record: Event | Reading) -> Iterator[Problem]:
    if record.odometer_km is None:
        return
    at = getattr(record, record.table.period)
    before: list[Read] = []
    for model, time in _TABLES:
        rows = model.objects.filter(HAS_ODOMETER, machine_id=record.machine_id, **{f"{time}__lte": at})
        rows = rows.exclude(pk=record.pk) if isinstance(record, model) and record.pk else rows
        before += map(Read._make, rows.order_by(f"-{time}").values_list(time, "odometer_km", "date_only")[:1])
    if before and not 0 <= record.odometer_km - (last := max(before)).km <= _MOST_KM_A_DAY * ((at - last.at).days + 1):
        names = {
            "machine": isolated(record.machine.code),
            "last": last,
            "km": isolated(number_text(record.odometer_km)),
        }
        yield Problem(record, "", _("The odometer of %(machine)s read %(last)s. Is %(km)s km right?") % names)
