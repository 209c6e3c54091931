"""Settings of Python and SQLite that suit one long write, and nothing else."""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from sqlite3 import Connection, ProgrammingError

from django.db import connection

_FEWEST_ROWS = 10_000
_CACHE_KILOBYTES = 64_000


@contextmanager
def for_rows(count: int) -> Iterator[None]:
    with ExitStack() as restore:
        if count >= _FEWEST_ROWS and gc.isenabled():
            # Rows are freed without it, so the collector would walk them again and again and find nothing.
            gc.disable()
            restore.callback(gc.enable)
        if count >= _FEWEST_ROWS and connection.vendor == "sqlite":
            database = connection.cursor().connection
            # Rows arrive in no index's order. With the usual 2 MB, each would read and write several pages.
            for setting, value in (
                ("main.cache_size", -_CACHE_KILOBYTES),
                ("temp.cache_size", -_CACHE_KILOBYTES // 2),
                ("temp.secure_delete", 0),
            ):
                [(usual,)] = database.execute(f"PRAGMA {setting}")
                _set(database, setting, value)
                restore.callback(_set, database, setting, usual)
        yield


def _set(database: Connection, setting: str, value: int) -> None:
    with suppress(ProgrammingError):  # It has been closed.
        database.execute(f"PRAGMA {setting} = {value}")
