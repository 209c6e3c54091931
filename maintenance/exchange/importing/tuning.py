"""Settings of Python and SQLite that suit one long write, and nothing else."""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.db import connection

_FEWEST_ROWS = 10_000
_CACHE_KILOBYTES_A_ROW = 0.5


@contextmanager
def for_rows(count: int) -> Iterator[None]:
    with ExitStack() as restore:
        if count >= _FEWEST_ROWS and gc.isenabled():
            # Every row lives to the end, so the collector would walk them again and again and free nothing.
            gc.disable()
            restore.callback(gc.enable)
        if count >= _FEWEST_ROWS and connection.vendor == "sqlite":
            # Rows arrive in no index's order. With the usual 2 MB, each would read and write several pages.
            database = connection.cursor().connection
            [(usual,)] = database.execute("PRAGMA cache_size")
            database.execute(f"PRAGMA cache_size = {-round(count * _CACHE_KILOBYTES_A_ROW)}")
            restore.callback(database.execute, f"PRAGMA cache_size = {usual}")
        yield
