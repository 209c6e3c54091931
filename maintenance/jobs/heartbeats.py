"""Which workers and schedulers are alive. Each says so every few seconds, in Redis or in the data folder.

Not in the database: on SQLite a long import holds up every write, and a healthy worker would seem dead.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING
from uuid import uuid4

from django.conf import settings

from maintenance.config import redis_server, timing

if TYPE_CHECKING:
    from redis import Redis

ROLES = ("worker", "scheduler")
_EVERY_SECONDS = min(timing.HEARTBEAT.total_seconds(), 5)
_REDIS_PATIENCE_SECONDS = 2


def alive() -> dict[str, int]:
    """How many of each role have been heard within a lease's time. Raises OSError if the broker cannot be used."""
    # One heard in the future was heard before the clock was put back.
    now, lease = time.time(), timing.LEASE.total_seconds()
    names = _store().heard_between(now - lease, now + lease)
    return {role: sum(name.startswith(f"{role}-") for name in names) for role in ROLES}


@contextmanager
def beating(role: str) -> Iterator[None]:
    name, store, stopping = f"{role}-{uuid4().hex}", _store(), threading.Event()

    def beat() -> None:
        while not stopping.is_set():
            with suppress(OSError):  # The scheduler and the health route both report a broker that is down.
                store.hear(name)
            stopping.wait(_EVERY_SECONDS)
        with suppress(OSError):
            store.forget(name)

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join(_REDIS_PATIENCE_SECONDS)


def _store() -> "_Folder | _Redis":
    url = redis_server.url()
    return _Redis(url) if url else _Folder(settings.DATA_FOLDER / "heartbeats")


class _Folder:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def hear(self, name: str) -> None:
        self._folder.mkdir(exist_ok=True)
        (self._folder / name).touch()

    def forget(self, name: str) -> None:
        (self._folder / name).unlink(missing_ok=True)

    def heard_between(self, first: float, last: float) -> list[str]:
        if not os.access(self._folder.parent, os.W_OK):
            raise OSError(f"{self._folder.parent} cannot be written to")
        for path in self._folder.glob("*"):
            with suppress(FileNotFoundError):
                if not first <= path.stat().st_mtime <= last:
                    path.unlink()
        return [path.name for path in self._folder.glob("*")]


class _Redis:
    def __init__(self, url: str) -> None:
        self._url = url
        self._key = f"{redis_server.prefix()}heartbeats"

    def hear(self, name: str) -> None:
        with self._client() as client:
            client.zadd(self._key, {name: time.time()})

    def forget(self, name: str) -> None:
        with self._client() as client:
            client.zrem(self._key, name)

    def heard_between(self, first: float, last: float) -> list[str]:
        with self._client() as client:
            client.zremrangebyscore(self._key, "-inf", first)
            client.zremrangebyscore(self._key, last, "+inf")
            return list(map(str, client.zrange(self._key, 0, -1)))

    @contextmanager
    def _client(self) -> Iterator["Redis"]:
        import redis  # The web server needs it for nothing else.

        try:
            with redis_server.client(self._url, _REDIS_PATIENCE_SECONDS) as client:
                yield client
        except (redis.RedisError, ValueError) as error:
            raise OSError(f"Redis: {error}") from error
