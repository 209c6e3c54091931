"""Runs a command for `serve`, and ends with it: `python -m maintenance.operations.child COMMAND`.

The parent holds the other end of standard input, which the system closes however the parent ends.
"""

import os
import signal
import sys
import threading

from maintenance.operations.cli import main


def _end_with_parent() -> None:
    while os.read(0, 1024):
        pass
    # `serve` gives each child a process group of its own, which holds the worker's pool too.
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    main()
