"""Who may run which refit. Every step is a conditional UPDATE, so a worker that has lost its claim changes nothing."""

import uuid
from datetime import timedelta

from django.db import IntegrityError, transaction
from django.db.models import Case, F, Q, QuerySet, When
from django.utils import timezone

from maintenance.config import timing
from maintenance.refits.models import Refit

MOST_ATTEMPTS = 3
# For each fleet, of each of current reports, backdated reports and failures.
KEPT = 30


def due() -> QuerySet[Refit]:
    """What a worker could start now. Somebody is waiting for a request or an edit, so routine checks come last."""
    busy = Refit.unscoped.filter(state=Refit.State.RUNNING).values("fleet_id")
    return (
        Refit.unscoped.filter(_passed("not_before", timing.LONGEST_DEBOUNCE), state=Refit.State.QUEUED)
        .exclude(fleet_id__in=busy)
        .order_by(Case(When(reason=Refit.Reason.SCHEDULE, then=1), default=0), "not_before", "pk")
    )


def take_next() -> Refit | None:
    if not due().exists():  # On SQLite a transaction would queue for the write lock.
        return None
    claim = uuid.uuid4()
    with transaction.atomic():
        # A locked row is another worker's, or belongs to an edit that is not yet committed.
        pk = due().select_for_update(skip_locked=True).values_list("pk", flat=True).first()
        if pk is None:
            return None
        now = timezone.now()
        due().filter(pk=pk).update(
            state=Refit.State.RUNNING,
            claim=claim,
            lease_until=now + timing.LEASE,
            started_at=now,
            attempts=F("attempts") + 1,
        )
        return Refit.unscoped.select_related("fleet__company").filter(pk=pk, claim=claim).first()


def renew(refit: Refit) -> bool:
    """False if the refit was given to another worker, or its fleet was deleted."""
    return bool(_held(refit).update(lease_until=timezone.now() + timing.LEASE))


def finish(refit: Refit, **outcome: object) -> None:
    _end(refit, state=Refit.State.FINISHED, failure="", **outcome)


def drop(refit: Refit) -> None:
    _held(refit).delete()


def fail(refit: Refit, failure: str) -> None:
    """Try again a few times, except after the time limit: other fleets have waited long enough by then."""
    again = failure != Refit.Failure.TIME_LIMIT and refit.attempts < MOST_ATTEMPTS
    if not (again and _requeue(refit, failure=failure, not_before=timezone.now() + timing.RETRY_AFTER)):
        _end(refit, state=Refit.State.FAILED, failure=failure)


def hand_back(refit: Refit) -> None:
    """For a worker that is told to stop. That is no fault of the refit's, so the attempt is not counted."""
    if not _requeue(refit, attempts=refit.attempts - 1):
        drop(refit)


def recover_abandoned() -> None:
    expired = Refit.unscoped.filter(_passed("lease_until", timing.LEASE), state=Refit.State.RUNNING)
    for pk in list(expired.values_list("pk", flat=True)):
        with transaction.atomic():
            # Looked at again under the lock: a renewal may only have been waiting for the same import as this.
            if refit := expired.select_for_update(skip_locked=True).filter(pk=pk).first():
                fail(refit, Refit.Failure.LOST)


def prune(fleet_id: int) -> None:
    refits = Refit.unscoped.filter(fleet_id=fleet_id)
    finished = refits.filter(state=Refit.State.FINISHED)
    failed = refits.filter(state=Refit.State.FAILED)
    for kind in (finished.filter(backdated=False), finished.filter(backdated=True), failed):
        if old := list(kind.order_by("-id").values_list("pk", flat=True)[KEPT:]):
            refits.filter(pk__in=old).delete()


def _passed(field: str, set_ahead: timedelta) -> Q:
    """A time far further ahead than it is ever set was set before the clock was put back, and is not waited for."""
    now = timezone.now()
    return Q(**{f"{field}__lte": now}) | Q(**{f"{field}__gt": now + 2 * set_ahead})


def _held(refit: Refit) -> QuerySet[Refit]:
    return Refit.unscoped.filter(pk=refit.pk, state=Refit.State.RUNNING, claim=refit.claim)


def _end(refit: Refit, **outcome: object) -> None:
    _held(refit).update(claim=None, lease_until=None, finished_at=timezone.now(), **outcome)
    prune(refit.fleet_id)


def _requeue(refit: Refit, **changes: object) -> bool:
    """False if the fleet already has a queued refit, which then does this one's work."""
    try:
        with transaction.atomic():
            _held(refit).update(state=Refit.State.QUEUED, claim=None, lease_until=None, started_at=None, **changes)
    except IntegrityError:
        if refit.force:
            Refit.unscoped.filter(fleet_id=refit.fleet_id, state=Refit.State.QUEUED).update(force=True)
        return False
    return True
