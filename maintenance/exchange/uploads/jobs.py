"""Runs an upload's steps, one at a time: a short one in the request, a long one in a process of its own.

That process is the web server's child and not a Celery task, because a person is watching it and the worker may be
busy with a refit. It ends with the server, and the database then takes its transaction back.
"""

import logging
import multiprocessing
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

from django.db import connection
from django.utils import translation
from filelock import BaseFileLock, Timeout

from maintenance.accounts.models import Change, User
from maintenance.accounts.scoping import scope
from maintenance.exchange.models import Upload
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.uploads import child, steps
from maintenance.exchange.uploads.folder import Folder

CHECK, COMMIT, UNDO = "check", "commit", "undo"
# Written before a step and removed after it. One that is left, with the lock free, tells how its step ended.
STATUS = "status"
_STEPS = {CHECK: steps.check, COMMIT: steps.commit, UNDO: steps.undo}
_SHORT_BYTES = 400_000
_SHORT_CHANGES = 6000
_REPORT_SECONDS = 0.3

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Job:
    step: str
    upload_id: int
    user_id: int
    role: str | None
    language: str | None


def start(step: str, upload: Upload, user: User) -> None:
    """Does nothing while another step of this upload runs, as after a second click."""
    folder = Folder(upload)
    lock = folder.lock()
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        return
    try:
        folder.write(STATUS, {"step": step})
        if step == CHECK:
            folder.forget(steps.FINDINGS)
        if _is_short(step, upload):
            _run(step, upload, user)
            lock.release()
        else:
            job = Job(step, upload.pk, user.pk, user.role, translation.get_language())
            threading.Thread(target=_watch, args=(vars(job), lock), daemon=True).start()
    except BaseException:
        lock.release()
        raise


def run_in_child(job: Job) -> None:
    upload = Upload.unscoped.select_related("company").get(pk=job.upload_id)
    user = User.objects.get(pk=job.user_id)
    user.role = job.role
    with scope(upload.company), translation.override(job.language):
        if job.step == CHECK and connection.vendor == "sqlite":
            with _on_a_copy(Folder(upload)):
                _run(job.step, upload, user)
        else:
            _run(job.step, upload, user)


def _is_short(step: str, upload: Upload) -> bool:
    if step == UNDO:
        return Change.objects.filter(batch=upload.batch).count() <= _SHORT_CHANGES
    return sum(file.stat().st_size for file in Folder(upload).files) <= _SHORT_BYTES


def _watch(job: dict[str, object], lock: BaseFileLock) -> None:
    try:
        process = multiprocessing.get_context("spawn").Process(target=child.run, args=(job,), daemon=True)
        process.start()
        process.join()
    finally:
        lock.release()


def _run(step: str, upload: Upload, user: User) -> None:
    folder = Folder(upload)
    reported = 0.0

    def progress(done: int, total: int) -> None:
        nonlocal reported
        if time.monotonic() - reported > _REPORT_SECONDS:
            reported = time.monotonic()
            with suppress(PermissionError):  # Windows does not replace a file that a page is reading.
                folder.write(STATUS, {"step": step, "done": done, "total": total})

    try:
        _STEPS[step](upload, user, progress)
    except ImportRefused:
        folder.forget(steps.FINDINGS)
        folder.write(STATUS, {"step": step, "refused": True})
    except Exception:
        logger.exception("The %s of the upload with id %s failed", step, upload.pk)
        folder.write(STATUS, {"step": step, "failed": True})
    else:
        folder.forget(STATUS)


@contextmanager
def _on_a_copy(folder: Folder) -> Iterator[None]:
    """SQLite has one write lock, and nobody should wait for a trial that is taken back anyway."""
    path = folder.path / "trial.sqlite3"

    def clear() -> None:
        for file in folder.path.glob(f"{path.name}*"):
            file.unlink()

    clear()
    try:
        with closing(sqlite3.connect(path)) as copy:
            connection.connection.backup(copy)
        connection.close()
        connection.settings_dict["NAME"] = path
        yield
    finally:
        connection.close()
        clear()
