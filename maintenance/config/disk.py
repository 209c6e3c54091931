"""Whether the data folder's disk has room, and whether an error means that a disk has none."""

import errno
import shutil
import time
from contextlib import suppress
from pathlib import Path
from typing import Literal

from django.conf import settings
from django.db import connection

_FULL_BYTES, _LOW_BYTES = 2 * 2**20, 500 * 2**20
_REFUSAL_COUNTS_SECONDS = 300
# SQLite reports a file that has reached a quota or a size limit as a failed write.
_SQLITE = ("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")
_POSTGRESQL = "53100"
_SYSTEM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}

_refused_at = -float("inf")


def state() -> Literal["ok", "low", "full"]:
    """Low leaves too little for an import or a restore, each of which can take the database's size again."""
    free, needed = float("inf"), _LOW_BYTES
    with suppress(OSError):
        free = shutil.disk_usage(settings.DATA_FOLDER).free
        if connection.vendor == "sqlite":
            database = Path(connection.settings_dict["NAME"])
            free, needed = min(free, shutil.disk_usage(database.parent).free), max(needed, 2 * database.stat().st_size)
    # A refused save also shows the disk of a PostgreSQL server elsewhere.
    if free < _FULL_BYTES or time.monotonic() - _refused_at < _REFUSAL_COUNTS_SECONDS:
        return "full"
    return "low" if free < needed else "ok"


def note_save(refused: bool) -> None:
    global _refused_at
    _refused_at = time.monotonic() if refused else -float("inf")


def is_full(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, comes of a full disk."""
    while error is not None:
        if (
            getattr(error, "sqlite_errorname", None) in _SQLITE
            or getattr(error, "sqlstate", None) == _POSTGRESQL
            or (isinstance(error, OSError) and error.errno in _SYSTEM)
        ):
            return True
        error = error.__cause__ or error.__context__
    return False
