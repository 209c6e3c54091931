"""Asks for refits. This writes rows and never touches the broker, so saving a record cannot wait for one."""

from typing import Any

from django.db import transaction
from django.db.models import F, Q, QuerySet, Value
from django.db.models.functions import Least
from django.utils import timezone

from maintenance.records.models import Fleet
from maintenance.refits import timing
from maintenance.refits.models import Refit


def request(fleet: Fleet, *, force: bool) -> None:
    """Refit as soon as a worker is free. Without `force`, a fleet whose report is up to date is skipped."""
    with transaction.atomic():
        queued = _hold(Fleet.unscoped.filter(pk=fleet.pk), Refit.Reason.REQUEST)
        queued.update(reason=Refit.Reason.REQUEST, not_before=Least("not_before", Value(timezone.now())))
        if force:
            queued.update(force=True)


def after_change(*, company_id: int, fleet_ids: list[int], **_signal: Any) -> None:
    """Queue these fleets and those that share a workshop with them, to run once the edits pause."""
    fleets = Fleet.unscoped.filter(company_id=company_id)
    workshops = fleets.filter(pk__in=fleet_ids).values("workshop_id")
    with transaction.atomic():
        queued = _hold(fleets.filter(Q(pk__in=fleet_ids) | Q(workshop_id__in=workshops)), Refit.Reason.CHANGE)
        queued.exclude(reason=Refit.Reason.REQUEST).update(
            reason=Refit.Reason.CHANGE,
            not_before=Least(Value(timezone.now() + timing.DEBOUNCE), F("queued_at") + timing.LONGEST_DEBOUNCE),
        )


def every_fleet() -> None:
    """Queue all fleets of all companies. Workers skip those whose fingerprint has not changed."""
    for company_id in list(Fleet.unscoped.order_by().values_list("company_id", flat=True).distinct()):
        _add_missing(Fleet.unscoped.filter(company_id=company_id), Refit.Reason.SCHEDULE)


def _hold(fleets: QuerySet[Fleet], reason: str) -> QuerySet[Refit]:
    """Each fleet's queued row, locked until the transaction ends.

    Without the lock a worker could take the row and read the records before the caller's edit is committed.
    """
    queued = Refit.unscoped.filter(state=Refit.State.QUEUED, fleet__in=fleets)
    while True:
        _add_missing(fleets, reason)
        held = set(queued.select_for_update().order_by("fleet_id").values_list("fleet_id", flat=True))
        # A worker may have taken one between the two steps.
        if held.issuperset(fleets.values_list("pk", flat=True)):
            return queued


def _add_missing(fleets: QuerySet[Fleet], reason: str) -> None:
    missing = fleets.exclude(pk__in=Refit.unscoped.filter(state=Refit.State.QUEUED).values("fleet_id"))
    Refit.unscoped.bulk_create(
        [
            Refit(company_id=company_id, fleet_id=fleet_id, reason=reason)
            for fleet_id, company_id in missing.order_by("pk").values_list("pk", "company_id")
        ],
        ignore_conflicts=True,
    )
