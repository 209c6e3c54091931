"""What pages, commands and the API read of refits."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from django.db.models import Case, Q, QuerySet, When
from django.utils import timezone

from maintenance.config import timing
from maintenance.records.models import Fleet
from maintenance.refits.models import FORMAT_VERSION, Refit
from maintenance.refits.report import Report


@dataclass(frozen=True)
class Status:
    finished_at: datetime | None
    age: timedelta | None
    checked_at: datetime | None  # When the report was last found to be up to date.
    queued: bool
    running: bool
    behind: bool  # A refit has waited so long that the worker or the scheduler must be stopped or overloaded.
    failure: Refit | None  # The last failure, unless the report has been brought up to date since.

    @property
    def pending(self) -> bool:
        return self.queued or self.running


def latest(fleet: Fleet, as_of: date | None = None) -> Refit | None:
    """The fleet's current report, or with a past `as_of` the last one made for the end of that day."""
    if as_of is None or not is_past(fleet, as_of):
        return current(fleet).first()
    day_end = datetime.combine(as_of, time.max, fleet.company.zone)
    return _finished(fleet).filter(backdated=True, as_of=day_end).first()


def latest_report(fleet: Fleet) -> Report | None:
    refit = latest(fleet)
    return Report.read(refit.result) if refit else None


def status(fleet: Fleet) -> Status:
    report = current(fleet).defer("result").first()
    refits = Refit.unscoped.filter(fleet=fleet)
    states = set(refits.filter(state__in=[Refit.State.QUEUED, Refit.State.RUNNING]).values_list("state", flat=True))
    failures = refits.filter(state=Refit.State.FAILED)
    failure = (failures.filter(finished_at__gt=report.checked_at) if report else failures).first()
    # With no scheduler and no edits nothing is ever queued, so nothing would be overdue.
    unchecked = report and report.checked_at and timezone.now() - report.checked_at > timing.UNCHECKED_AFTER
    return Status(
        finished_at=report.finished_at if report else None,
        age=report.age if report else None,
        checked_at=report.checked_at if report else None,
        queued=Refit.State.QUEUED in states,
        running=Refit.State.RUNNING in states,
        behind=overdue().filter(fleet=fleet).exists() or bool(unchecked and not states and not failure),
        failure=failure,
    )


def overdue() -> QuerySet[Refit]:
    """Refits, of every company, that should have been started or taken up again some minutes ago."""
    cutoff = timezone.now() - timing.BEHIND_AFTER
    return Refit.unscoped.filter(
        Q(state=Refit.State.QUEUED, not_before__lt=cutoff) | Q(state=Refit.State.RUNNING, lease_until__lt=cutoff)
    )


def current(fleet: Fleet) -> QuerySet[Refit]:
    """Finished reports, the one that read the records last first: a slow refit must not replace a later one."""
    # One made while the PC's clock ran ahead would otherwise stay current until that day came.
    ahead = Case(When(as_of__gt=timezone.now() + timing.BEHIND_AFTER, then=1), default=0)
    return _finished(fleet).filter(backdated=False).order_by(ahead, "-as_of", "-id")


def is_past(fleet: Fleet, day: date) -> bool:
    return day < timezone.localdate(timezone=fleet.company.zone)


def _finished(fleet: Fleet) -> QuerySet[Refit]:
    return Refit.unscoped.filter(fleet=fleet, state=Refit.State.FINISHED, format_version=FORMAT_VERSION)
