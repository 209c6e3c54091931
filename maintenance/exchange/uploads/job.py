"""An upload's step as a worker's job. It stays on the row until it has ended, so another worker can take it up.

A worker claims it by locking the upload's folder, not by a lease: on SQLite, an import would block its own renewals.
"""

import logging
import time
from contextlib import suppress
from datetime import timedelta
from functools import partial

from django.db.models import F, QuerySet
from django.utils import translation
from filelock import Timeout

from maintenance.accounts.models import Membership
from maintenance.accounts.scoping import scope
from maintenance.exchange.models import Upload
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.uploads import steps, table_steps
from maintenance.exchange.uploads.folder import FINDINGS, PROGRESS, Folder
from maintenance.jobs.child import LOST, Child, Failed, Interrupted

MOST_ATTEMPTS = 3
_STEPS = {
    Upload.Step.CHECK: steps.check,
    Upload.Step.COMMIT: steps.commit,
    Upload.Step.UNDO: steps.undo,
    Upload.Step.ANALYSE: table_steps.analyse,
}
# On SQLite a step may first wait an hour for the write lock.
_TIME_LIMIT = timedelta(hours=2)
_REPORT_SECONDS = 0.3

logger = logging.getLogger(__name__)


def count_due(*, lengthy: bool) -> int:
    return sum(not Folder(upload).busy for upload in _asked(lengthy))


def run_next(child: Child, *, lengthy: bool) -> bool:
    for upload in _asked(lengthy):
        with suppress(Timeout), Folder(upload).lock().acquire(timeout=0):
            _attempt(child, upload)
            if lengthy:
                child.close()  # Gives its memory back.
            return True
    return False


def _asked(lengthy: bool) -> QuerySet[Upload]:
    waiting = Upload.unscoped.exclude(step="").filter(lengthy=lengthy)
    return waiting.only("token", "step", "asked_at", "attempts").order_by("asked_at")


def _attempt(child: Child, upload: Upload) -> None:
    row = Upload.unscoped.filter(pk=upload.pk, step=upload.step, asked_at=upload.asked_at)
    if not row.update(attempts=F("attempts") + 1):  # Another worker ended it before this one had the lock.
        return
    folder = Folder(upload)
    if upload.step == Upload.Step.CHECK:
        folder.forget(FINDINGS)
    try:
        spent = upload.attempts >= MOST_ATTEMPTS
        row.update(step="", failure=Upload.Failure.LOST if spent else child.call(partial(_run, upload.pk), _TIME_LIMIT))
    except Interrupted:
        row.update(attempts=F("attempts") - 1)
    except Failed as error:
        logger.error("The %s of the upload with id %s failed: %s", upload.step, upload.pk, error.failure)
        if error.failure != LOST:
            row.update(step="", failure=Upload.Failure.ERROR)
    finally:
        folder.forget(PROGRESS)


def _run(upload_id: int) -> str:
    """In the child process. Returns the failure, if there is one."""
    upload = Upload.unscoped.select_related("company", "asked_by").get(pk=upload_id)
    folder, user = Folder(upload), upload.asked_by
    if not upload.step or user is None:
        return ""
    if upload.step != Upload.Step.UNDO and not folder.files:
        return Upload.Failure.NO_FILE
    reported = 0.0

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            with suppress(PermissionError):  # Windows does not replace a file that a page is reading.
                folder.write(PROGRESS, {"done": done, "total": total})

    with scope(upload.company), translation.override(upload.language):
        user.role = Membership.objects.filter(user=user).values_list("role", flat=True).first()
        try:
            _STEPS[Upload.Step(upload.step)](upload, user, progress)
        except ImportRefused:
            folder.forget(FINDINGS)
            return Upload.Failure.REFUSED
    return ""
