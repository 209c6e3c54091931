"""Asks a worker for an upload's next step. The web server writes the row, and never reads the file."""

import time

from django.utils import timezone, translation

from maintenance.accounts.models import Change, User
from maintenance.exchange.models import Upload
from maintenance.exchange.uploads.folder import Folder
from maintenance.jobs import waking

_SHORT_BYTES = 400_000
_SHORT_CHANGES = 6000
_PATIENCE_SECONDS = 2
_LOOK_SECONDS = 0.03


def ask(step: Upload.Step, upload: Upload, user: User, **answers: object) -> None:
    """Does nothing while another step is asked for, as after a second click.

    Waits a moment for a short step, which then needs no page with a progress bar. `upload` is read again.
    """
    lengthy = _is_lengthy(step, upload)
    row = Upload.objects.filter(pk=upload.pk)
    asked = row.filter(step="", state=upload.state).update(
        step=step,
        asked_by=user,
        asked_at=timezone.now(),
        language=translation.get_language(),
        lengthy=lengthy,
        attempts=0,
        failure="",
        **answers,
    )
    if asked and waking.wake() and not lengthy:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while row.exclude(step="").exists() and time.monotonic() < deadline:
            time.sleep(_LOOK_SECONDS)
    if row.exists():  # A colleague may have discarded it meanwhile.
        upload.refresh_from_db()


def _is_lengthy(step: Upload.Step, upload: Upload) -> bool:
    if step == Upload.Step.ANALYSE:
        return True
    if step == Upload.Step.UNDO:
        return Change.objects.filter(batch=upload.batch).count() > _SHORT_CHANGES
    return sum(file.stat().st_size for file in Folder(upload).files) > _SHORT_BYTES
