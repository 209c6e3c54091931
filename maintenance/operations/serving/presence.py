"""Whether a server is using the data folder. Each holds a lock, which the system frees however the server ends."""

from collections.abc import Iterator
from contextlib import contextmanager
from uuid import uuid4

from django.conf import settings
from filelock import FileLock, Timeout


@contextmanager
def announced() -> Iterator[None]:
    is_serving()  # Clears away the locks of servers that were killed.
    path = settings.DATA_FOLDER / f"serving-{uuid4().hex}.lock"
    try:
        with FileLock(path):
            yield
    finally:
        path.unlink(missing_ok=True)


def is_serving() -> bool:
    held = False
    for path in settings.DATA_FOLDER.glob("serving-*.lock"):
        try:
            with FileLock(path, timeout=0):
                pass
        except Timeout:
            held = True
        else:
            path.unlink(missing_ok=True)
    return held
