"""Asks for refits. This writes rows and never touches the broker, so saving a record cannot wait for one."""

from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import Least
from django.utils import timezone

from maintenance.accounts.locks import company_transaction
from maintenance.config import timing
from maintenance.records.models import Fleet
from maintenance.refits.models import Refit


def request(fleet: Fleet, *, force: bool) -> None:
    """Refit as soon as a worker is free. Without `force`, a fleet whose report is up to date is skipped."""
    with company_transaction():
        _queue(
            fleet.company_id,
            fleet.pk,
            reason=Refit.Reason.REQUEST,
            not_before=Least("not_before", Value(timezone.now())),
            force=force or F("force"),
        )


def after_change(*, company_id: int, fleet_ids: list[int], **_signal: object) -> None:
    """Queue these fleets and those that share a workshop with them, to run once the edits pause."""
    fleets = Fleet.unscoped.filter(company_id=company_id)
    workshops = fleets.filter(pk__in=fleet_ids).values("workshop_id")
    concerned = fleets.filter(Q(pk__in=fleet_ids) | Q(workshop_id__in=workshops))
    requested = Q(reason=Refit.Reason.REQUEST)
    pause = Least(Value(timezone.now() + timing.DEBOUNCE), F("queued_at") + timing.LONGEST_DEBOUNCE)
    with company_transaction():
        # One at a time and in one order, so that two writers cannot each hold a row that the other needs.
        for fleet_id in list(concerned.order_by("pk").values_list("pk", flat=True)):
            _queue(
                company_id,
                fleet_id,
                reason=Case(When(requested, then=F("reason")), default=Value(Refit.Reason.CHANGE.value)),
                not_before=Case(When(requested, then=F("not_before")), default=pause),
            )


def every_fleet() -> None:
    """Queue all fleets of all companies. Workers skip those whose fingerprint has not changed."""
    missing = Fleet.unscoped.exclude(pk__in=Refit.unscoped.filter(state=Refit.State.QUEUED).values("fleet_id"))
    _add(list(missing.order_by("pk").values_list("company_id", "pk")))


def _queue(company_id: int, fleet_id: int, **changes: object) -> None:
    """Change the fleet's queued row, adding it if need be. The UPDATE locks it until the transaction ends.

    Without that lock a worker could take the row and read the records before the caller's edit is committed.
    """
    while not Refit.unscoped.filter(fleet_id=fleet_id, state=Refit.State.QUEUED).update(**changes):
        _add([(company_id, fleet_id)])


def _add(fleets: list[tuple[int, int]]) -> None:
    rows = [Refit(company_id=company, fleet_id=fleet, reason=Refit.Reason.SCHEDULE) for company, fleet in fleets]
    Refit.unscoped.bulk_create(rows, ignore_conflicts=True, batch_size=1000)
