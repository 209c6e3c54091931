"""Drivers' reports on the board, and what a clerk does with one."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Prefetch, QuerySet
from django.utils import timezone

from maintenance.records import writing
from maintenance.records.membership import now_in
from maintenance.records.models import Event, Fleet, Machine
from maintenance.records.models.stops import OPEN
from maintenance.records.names import Directory
from maintenance.shop.models import DriverReport, Photo

_MOST_AN_HOUR, _MOST_WAITING = 10, 20
_DISMISSED_KEPT = timedelta(days=30)


@dataclass(frozen=True)
class ReportCard:
    report: DriverReport
    code: str
    machine_is_down: bool


def waiting() -> QuerySet[DriverReport]:
    return DriverReport.objects.filter(dismissed_at=None)


def cards(fleet: Fleet | None) -> list[ReportCard]:
    """A report whose machine has been deleted shows in every fleet, so that somebody deals with it."""
    reports = list(waiting().prefetch_related(Prefetch("photos", Photo.unscoped.only("report_id"))))
    if not reports:
        return []
    directory = Directory(Machine, {report.machine_code for report in reports})
    ours = set(Machine.objects.filter(now_in([fleet.pk])).values_list("pk", flat=True)) if fleet else None
    down = set(Event.objects.filter(OPEN).order_by().values_list("machine_id", flat=True))
    found = []
    for report in reports:
        if (machine := directory.get(report.machine_code)) is None:
            found.append(ReportCard(report, report.machine_code, False))
        elif ours is None or machine.pk in ours:
            found.append(ReportCard(report, machine.code, machine.pk in down))
    return found


def too_many(machine: Machine) -> bool:
    reports = DriverReport.objects.filter(machine_code=machine.code)
    lately = reports.filter(received_at__gt=timezone.now() - timedelta(hours=1))
    return lately.count() >= _MOST_AN_HOUR or reports.filter(dismissed_at=None).count() >= _MOST_WAITING


def hand_over(report: DriverReport, stop: Event) -> None:
    """The stop gets the photos, and the report is done with."""
    for photo in report.photos.all():
        photo.event, photo.report = stop, None
        photo.save()
    report.delete()


def add_to(report: DriverReport, stop: Event) -> None:
    stop.note = "\n".join(filter(None, (stop.note, report.note)))
    writing.save(stop)
    hand_over(report, stop)


def dismiss(report: DriverReport) -> None:
    report.dismissed_at = timezone.now()
    report.save()
    for old in DriverReport.objects.filter(dismissed_at__lt=report.dismissed_at - _DISMISSED_KEPT):
        old.delete()
