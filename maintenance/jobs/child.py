"""Calls functions in a child process, because only a process can be stopped whatever it is doing.

The parent stays free to watch, and outlives a call that crashes or runs out of memory. The child is spawned, not
forked, is kept for the next call, and ends with its parent. It imports this module before Django is set up.
"""

import ctypes
import logging
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from datetime import timedelta
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import TypeVar

import django
from django.db import close_old_connections

from maintenance.config import timing

ERROR, TIME_LIMIT, LOST = "error", "time_limit", "lost"
_POLL_SECONDS = 0.2
_GRACE_SECONDS = 5
_NICENESS = 5
_Result = TypeVar("_Result")

logger = logging.getLogger(__name__)


class Interrupted(Exception):
    """The parent is stopping, or the job is no longer its own."""


class Failed(Exception):
    def __init__(self, failure: str) -> None:
        super().__init__(failure)
        self.failure = failure


class Child:
    def __init__(self, stopping: Callable[[], bool]) -> None:
        self.stopping = stopping
        self.exit_code: int | None = None
        self._running: tuple[BaseProcess, Connection] | None = None

    def call(
        self, job: Callable[[], _Result], limit: timedelta = timedelta.max, renew: Callable[[], bool] = lambda: True
    ) -> _Result:
        """The job and its result must pickle. `renew` is called at each heartbeat, and says whether to go on."""
        try:
            pipe = self.start()
            pipe.send(job)
            self._wait(pipe, limit, renew)
            results: list[_Result] = pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise Interrupted if self.stopping() else Failed(LOST) from None
        except BaseException:
            self.close()
            raise
        if not results:
            raise Failed(ERROR)
        return results[0]

    def start(self) -> Connection:
        if self._running is None or not self._running[0].is_alive():
            self.close()
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs,))
            with theirs:
                process.start()
            self._running = process, ours
        return self._running[1]

    def close(self) -> None:
        """The owner must call this: Python waits for its children as it exits."""
        if self._running is not None:
            (process, pipe), self._running = self._running, None
            pipe.close()
            process.terminate()
            process.join(_GRACE_SECONDS)
            process.kill()
            process.join()
            self.exit_code = process.exitcode

    def _wait(self, pipe: Connection, limit: timedelta, renew: Callable[[], bool]) -> None:
        started = renewed = time.monotonic()
        while not pipe.poll(_POLL_SECONDS):
            now = time.monotonic()
            if self.stopping():
                raise Interrupted
            if now - started > limit.total_seconds():
                raise Failed(TIME_LIMIT)
            if now - renewed > timing.HEARTBEAT.total_seconds():
                renewed = now
                if not renew():
                    raise Interrupted


def _serve(pipe: Connection) -> None:
    # Ctrl-C is for the parent, which then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        os.setpgrp()
    give_way()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    django.setup()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_results(pipe.recv()))


def give_way() -> None:
    """On a PC with two cores, pages go before long jobs."""
    if sys.platform == "win32":
        system = ctypes.windll.kernel32
        system.SetPriorityClass(ctypes.c_void_p(system.GetCurrentProcess()), subprocess.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(_NICENESS)


def _results(job: Callable[[], object]) -> list[object]:
    """One, or none after an error."""
    try:
        close_old_connections()
        return [job()]
    except Exception:
        logger.exception("A job failed: %s", job)
        return []


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
