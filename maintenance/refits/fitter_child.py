"""The child's side of `fitter`. It is imported before Django is set up, and it only reads the database."""

import logging
import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from datetime import datetime
from multiprocessing.connection import Connection
from typing import Any

import django
from django.db import close_old_connections

logger = logging.getLogger(__name__)


def serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the worker too, which then ends this process.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    django.setup()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_build(*pipe.recv()))


def _build(fleet_id: int, as_of: datetime) -> dict[str, Any] | None:
    from maintenance.records.models import Fleet
    from maintenance.refits import report

    try:
        close_old_connections()
        return report.build_report(Fleet.unscoped.select_related("company").get(pk=fleet_id), as_of)
    except Exception:
        logger.exception("The report of the fleet with id %s could not be built", fleet_id)
        return None


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
