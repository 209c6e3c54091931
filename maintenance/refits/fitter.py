"""Builds reports in a child process, because only a process can be stopped whatever it is doing.

The worker stays free to renew its lease, and outlives a refit that crashes or runs out of memory. The child is
spawned, not forked, and is kept for the next refit, so its libraries are imported once.
"""

import multiprocessing
import time
from collections.abc import Callable
from datetime import datetime
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any

from maintenance.refits import claims, fitter_child, timing
from maintenance.refits.models import Refit
from maintenance.refits.running import Failed, Interrupted

_POLL_SECONDS = 0.2


class Fitter:
    def __init__(self, stopping: Callable[[], bool]) -> None:
        self._stopping = stopping
        self._child: tuple[BaseProcess, Connection] | None = None

    def build(self, refit: Refit, as_of: datetime) -> dict[str, Any]:
        try:
            pipe = self._pipe()
            pipe.send((refit.fleet_id, as_of))
            self._wait(pipe, refit)
            result: dict[str, Any] | None = pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise Interrupted if self._stopping() else Failed(Refit.Failure.LOST) from None
        except BaseException:
            self.close()
            raise
        if result is None:
            raise Failed(Refit.Failure.ERROR)
        return result

    def close(self) -> None:
        if self._child is not None:
            (process, pipe), self._child = self._child, None
            process.kill()
            process.join()
            pipe.close()

    def _pipe(self) -> Connection:
        if self._child is None or not self._child[0].is_alive():
            self.close()
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=fitter_child.serve, args=(theirs,), name="fitter", daemon=True)
            process.start()
            theirs.close()
            self._child = process, ours
        return self._child[1]

    def _wait(self, pipe: Connection, refit: Refit) -> None:
        started = renewed = time.monotonic()
        while not pipe.poll(_POLL_SECONDS):
            now = time.monotonic()
            if self._stopping():
                raise Interrupted
            if now - started > timing.TIME_LIMIT.total_seconds():
                raise Failed(Refit.Failure.TIME_LIMIT)
            if now - renewed > timing.HEARTBEAT.total_seconds():
                renewed = now
                if not claims.renew(refit):
                    raise Interrupted
