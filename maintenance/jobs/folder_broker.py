"""Kombu's filesystem transport, kept inside its one folder and safe against half-written files.

As it comes, it passes each message through the system's temporary folder, keeps routes in a control file, and stops
the worker when it finds either kind of file empty, which a race or a power cut can leave behind.
"""

import os
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty

from celery.worker import state
from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Without broadcasts, each process can keep its routes in memory.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def __init__(self, *args: object, **options: object) -> None:
        super().__init__(*args, **options)
        self.folder = Path(self.data_folder_in)
        self.folder.mkdir(parents=True, exist_ok=True)

    def _put(self, queue: str, payload: object, **_options: object) -> None:  # type: ignore[override]
        partial = self.folder / f"{time.time_ns()}_{uuid.uuid4().hex}.partial"
        try:
            partial.write_text(dumps(payload), encoding="utf-8")
            os.replace(partial, partial.with_suffix(f".{queue}.msg"))
        finally:
            partial.unlink(missing_ok=True)

    def _get(self, queue: str, timeout: float | None = None) -> object:
        if state.should_stop is not None:
            raise TimeoutError  # Ends Celery's wait for a message, which would delay the stop by up to 4 s.
        for path in sorted(self.folder.glob(f"*.{queue}.msg")):
            # Whoever deletes the file has the message. A damaged one is dropped, and the scheduler sends another.
            with suppress(OSError, ValueError):
                content = path.read_bytes()
                path.unlink()
                return loads(content)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
