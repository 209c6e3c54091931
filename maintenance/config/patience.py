"""How long a web request waits for another writer, such as an import. Commands and workers wait as long as it takes.

Each waiting request holds one of the server's threads. So a save gives up after a few seconds, and when many are stuck
behind one writer the later ones give up at once. A request that has written waits on, so that none is half done.
"""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from django.db import OperationalError, connection

SECONDS = 3.0
_TRY_MILLISECONDS = 20
# This many may wait for a writer that has held the lock for longer than an ordinary save does.
_MOST_WAITING, _STUCK_SECONDS = 8, 0.15
_WRITES = ("BEGIN", "INSERT", "UPDATE", "DELETE")
_LOCK_NOT_AVAILABLE = "55P03"
_Result = TypeVar("_Result")


class Busy(OperationalError):
    """Somebody else was writing for too long, and nothing was written."""


class _Queue:
    """The requests of this process that are waiting for SQLite's one write lock."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: list[object] = []
        self._moved_at = 0.0

    @contextmanager
    def joined(self) -> Iterator[Callable[[], bool]]:
        """Gives a test of whether this request should make room."""
        me = object()
        with self._lock:
            if not self._waiting:
                self.moved()
            self._waiting.append(me)
        try:
            yield lambda: me not in self._waiting[:_MOST_WAITING] and time.monotonic() - self._moved_at > _STUCK_SECONDS
        finally:
            with self._lock:
                self._waiting.remove(me)

    def moved(self) -> None:
        self._moved_at = time.monotonic()


class _Request:
    def __init__(self, seconds: float) -> None:
        self.seconds, self.has_written = seconds, False

    def __call__(self, execute: Callable[..., _Result], sql: str, *details: object) -> _Result:
        run = self._on_sqlite if connection.vendor == "sqlite" else self._on_postgresql
        result = run(lambda: execute(sql, *details))
        if isinstance(sql, str) and sql.startswith(_WRITES):
            self.has_written = True
            _queue.moved()
        return result

    def _on_sqlite(self, execute: Callable[[], _Result]) -> _Result:
        _set_once(f"PRAGMA busy_timeout = {_TRY_MILLISECONDS}")
        try:
            return execute()
        except OperationalError as error:
            if not _is_locked(error) or connection.in_atomic_block:
                raise
        deadline = time.monotonic() + self.seconds
        with _queue.joined() as must_make_room:
            while self.has_written or not (time.monotonic() >= deadline or must_make_room()):
                try:
                    return execute()
                except OperationalError as error:
                    if not _is_locked(error):
                        raise
        raise Busy

    def _on_postgresql(self, execute: Callable[[], _Result]) -> _Result:
        _set_once(f"SET lock_timeout = {round(SECONDS * 1000)}")
        try:
            return execute()
        except OperationalError as error:
            if getattr(error.__cause__, "sqlstate", "") == _LOCK_NOT_AVAILABLE:
                raise Busy from error
            raise


_queue, _set_on = _Queue(), threading.local()
_request: ContextVar[_Request | None] = ContextVar("patience", default=None)


@contextmanager
def limited() -> Iterator[Callable[[], bool]]:
    """For one request. Gives a test of whether it has written."""
    token = _request.set(request := _Request(SECONDS))
    try:
        with connection.execute_wrapper(request):
            yield lambda: request.has_written
    finally:
        _request.reset(token)


def wait_up_to(seconds: float) -> None:
    """For the rest of this request on SQLite, in place of the usual time."""
    if request := _request.get():
        request.seconds = seconds


def _set_once(setting: str) -> None:
    """The web server's connections serve only requests, so they keep the setting."""
    # On PostgreSQL a rollback would take it back.
    if getattr(_set_on, "connection", None) is not connection.connection and not connection.in_atomic_block:
        connection.connection.execute(setting)
        _set_on.connection = connection.connection


def _is_locked(error: OperationalError) -> bool:
    return getattr(error.__cause__, "sqlite_errorname", "").startswith("SQLITE_BUSY")
