"""Runs refits: queued ones for a worker, or one in the foreground."""

import logging
from collections.abc import Callable
from datetime import date, datetime

from django.utils import timezone

from maintenance.accounts.locks import company_transaction
from maintenance.accounts.scoping import scope
from maintenance.jobs.child import Failed, Interrupted
from maintenance.records.models import Fleet
from maintenance.refits import claims, report, results
from maintenance.refits.inputs import resolve_as_of
from maintenance.refits.models import FORMAT_VERSION, Refit
from maintenance.refits.types import Json

logger = logging.getLogger(__name__)

Builder = Callable[[Refit, datetime], Json]


def refit_now(fleet: Fleet, as_of: date | None = None) -> Refit:
    """Refit in this process, changed or not. A past `as_of` leaves the fleet's current report as it is."""
    fleet = Fleet.unscoped.select_related("company").get(pk=fleet.pk)
    started_at = timezone.now()
    moment = resolve_as_of(fleet.company, as_of)
    fingerprint = report.fingerprint(fleet, moment)
    result = report.build_report(fleet, moment)
    refit = Refit(
        company=fleet.company,
        fleet=fleet,
        state=Refit.State.FINISHED,
        attempts=1,
        as_of=moment,
        backdated=as_of is not None and moment < started_at,
        fingerprint=fingerprint,
        result=result,
        queued_at=started_at,
        started_at=started_at,
        finished_at=timezone.now(),
        checked_at=started_at,
    )
    with scope(fleet.company), company_transaction():
        refit.save()
        if not refit.backdated:
            report.keep(fleet, moment, result)
            # Locked before the comparison, so that an edit in progress is either seen or queues a new row.
            queued = Refit.unscoped.select_for_update().filter(fleet=fleet, state=Refit.State.QUEUED).first()
            if queued and report.fingerprint(fleet) == fingerprint:
                queued.delete()
    claims.prune(fleet.pk)
    return refit


def run_next(build: Builder) -> bool:
    """Claim the refit that is most due and see it to its end. False if there was none."""
    refit = claims.take_next()
    if refit is None:
        return False
    try:
        _run(refit, build)
    except Interrupted:
        claims.hand_back(refit)
    except Failed as error:
        logger.error("The refit of fleet %s failed: %s", refit.fleet.code, error.failure)
        claims.fail(refit, error.failure)
    except Exception:
        logger.exception("The refit of fleet %s failed", refit.fleet.code)
        claims.fail(refit, Refit.Failure.ERROR)
    return True


def _run(refit: Refit, build: Builder) -> None:
    now = timezone.now()
    fingerprint = report.fingerprint(refit.fleet, now)
    last = results.current(refit.fleet).only("fingerprint").first()
    if last and last.fingerprint == fingerprint and not refit.force:
        Refit.unscoped.filter(pk=last.pk).update(checked_at=now)
        claims.drop(refit)
        return
    result = build(refit, now)
    report.keep(refit.fleet, now, result)
    claims.finish(
        refit, result=result, fingerprint=fingerprint, format_version=FORMAT_VERSION, as_of=now, checked_at=now
    )
