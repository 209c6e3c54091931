"""Keeps background commands running, and stops them with all that they started."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from django.db import Error as DatabaseError
from django.db import connections

import maintenance
from maintenance.operations.backups import daily

_GRACE_SECONDS = 5
_LONGEST_PAUSE_SECONDS = 60
_BETWEEN_BACKUP_CHECKS_SECONDS = 600

logger = logging.getLogger(__name__)


@contextmanager
def running(*commands: str, daily_backups: bool = False) -> Iterator[None]:
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep, args=(command, stopping), daemon=True) for command in commands]
    if daily_backups:
        keepers.append(threading.Thread(target=_back_up_daily, args=(stopping,), daemon=True))
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join()


def _keep(command: str, stopping: threading.Event) -> None:
    """Restart the command whenever it ends, pausing longer each time that it ends soon."""
    pause_seconds = 1
    while not stopping.is_set():
        started = time.monotonic()
        try:
            outcome: object = _run(command, stopping)
        except OSError as error:
            outcome = error
        if stopping.is_set():
            return
        if time.monotonic() - started > _LONGEST_PAUSE_SECONDS:
            pause_seconds = 1
        logger.warning("The %s ended (%s). It starts again in %s s.", command, outcome, pause_seconds)
        stopping.wait(pause_seconds)
        pause_seconds = min(2 * pause_seconds, _LONGEST_PAUSE_SECONDS)


def _back_up_daily(stopping: threading.Event) -> None:
    """In a process of its own, so that a large backup does not slow the pages."""
    while not stopping.is_set():
        try:
            due = daily.is_due()
            connections.close_all()
            outcome: object = due and _run("backup --daily", stopping)
        except (OSError, DatabaseError) as error:
            outcome = error
        if outcome and not stopping.is_set():
            logger.error("The daily backup failed (%s), and will be tried again.", outcome)
        stopping.wait(_BETWEEN_BACKUP_CHECKS_SECONDS)


def _run(command: str, stopping: threading.Event) -> int:
    # -P and the path make the child run this very package, whatever the working folder holds.
    path = os.pathsep.join(filter(None, [str(Path(maintenance.__file__).parents[1]), os.environ.get("PYTHONPATH")]))
    arguments = [sys.executable, "-P", "-m", "maintenance.operations.child", *command.split()]
    environment = os.environ | {"PYTHONPATH": path}
    # Children log to standard error. Their standard output holds only Celery's farewell.
    with subprocess.Popen(
        arguments, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, env=environment, start_new_session=True
    ) as child:
        while child.poll() is None and not stopping.wait(0.25):
            pass
        child.terminate()
        with suppress(subprocess.TimeoutExpired):
            child.wait(_GRACE_SECONDS)
        if sys.platform != "win32":  # There, terminate() has killed it, and the worker has no pool.
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
    return child.returncode
