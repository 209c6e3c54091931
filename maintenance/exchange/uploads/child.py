"""Where the process for a long step starts. It is imported before Django is set up."""

import multiprocessing
import os
import signal
import threading
from typing import Any

import django


def run(job: dict[str, Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the server too, which then ends this process.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    django.setup()
    from maintenance.exchange.uploads import jobs

    jobs.run_in_child(jobs.Job(**job))


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
