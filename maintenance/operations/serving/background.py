"""Keeps background commands running beside the web server."""

import logging
import os
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from django.db import Error as DatabaseError
from django.db import connections

from maintenance.jobs.child import Child, Failed, Interrupted
from maintenance.operations import cli
from maintenance.operations.backups import daily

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
        outcome = _run(command, stopping) or 0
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


def _run(command: str, stopping: threading.Event) -> object:
    """What went wrong, if anything."""
    with closing(Child(stopping.is_set)) as child:
        try:
            child.call(partial(_command, command))
        except Failed as error:
            return child.exit_code or error
        except Interrupted:
            pass
    return None


def _command(command: str) -> None:
    # Commands log to standard error. Their standard output holds only Celery's farewell.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    cli.main(command.split())
