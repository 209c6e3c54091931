"""What has to be settled before Django reads its settings and NumPy starts its threads."""

import atexit
import gc
import io
import os
import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType

from maintenance.config.data_folder import data_folder

DEMO_FOLDER_NAME = "demo"
THROWAWAY_FOLDER_NAME = "fleetcare-throwaway"
_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def configure_process() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "maintenance.config.settings")
    # The fits use small matrices: more threads only compete with the web server and with other workers.
    if not any(name in os.environ for name in _THREAD_LIMITS):
        os.environ.update(dict.fromkeys(_THREAD_LIMITS, "1"))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)


def on_termination(handler: Callable[[int, FrameType | None], object]) -> None:
    """Handle being told to stop and losing the terminal, but leave alone what `nohup` ignores."""
    for name in ("SIGTERM", "SIGHUP"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


@contextmanager
def installation_for(arguments: list[str]) -> Iterator[None]:
    """Keep the demo, `analyze` and the help away from the real installation."""
    command = arguments[0] if arguments else "help"
    if command in ("analyze", "help", "--version") or {"--help", "-h"} & set(arguments):
        _collect_seldom()
        with tempfile.TemporaryDirectory(prefix="fleetcare-", ignore_cleanup_errors=True) as folder:
            _isolate(Path(folder) / THROWAWAY_FOLDER_NAME)
            yield
    else:
        if command == "demo":
            _isolate(data_folder() / DEMO_FOLDER_NAME)
        yield


def _collect_seldom() -> None:
    """Nearly all the objects of a short run are its imports, which Python would search for garbage again and again."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # Spares the last searches, as the interpreter shuts down.


def _isolate(folder: Path) -> None:
    os.environ["FLEETCARE_DATA"] = str(folder)
    os.environ.pop("DATABASE_URL", None)
    os.environ.pop("REDIS_URL", None)
