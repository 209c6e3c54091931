"""A worker has a lane for each kind of job, with a child process of its own, so that no kind waits for another."""

import logging
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from celery.worker import state
from django.db import connections

from maintenance.config import timing
from maintenance.jobs.child import Child

_LOOK_SECONDS = 0.1

logger = logging.getLogger(__name__)


def _stopping() -> bool:
    return state.should_stop is not None or state.should_terminate is not None


class Lane:
    """`count_due` counts the jobs that could start now. `run_next` claims and ends one, or returns False.

    A `ready` lane starts its child with the worker, so that its first job is as quick as the others.
    """

    def __init__(self, count_due: Callable[[], int], run_next: Callable[[Child], bool], ready: bool = False) -> None:
        self.count_due, self._run_next, self.ready = count_due, run_next, ready
        self.child = Child(_stopping)
        self._thread = threading.Thread()

    def keep_busy(self) -> bool:
        """False if it has nothing to do."""
        if not self._thread.is_alive():
            if _stopping() or not self.count_due():
                return False
            self._thread = threading.Thread(target=self._work, daemon=True)
            self._thread.start()
        return True

    def _work(self) -> None:
        try:
            while not _stopping() and self._run_next(self.child):
                pass
        except Exception:
            logger.exception("A job could not be claimed or ended")
            time.sleep(timing.TICK.total_seconds())
        finally:
            connections.close_all()


def run_due(lanes: Sequence[Lane]) -> None:
    """Until all are idle. A busy worker leaves messages to the others, and looks at the rows for its idle lanes."""
    while [lane for lane in lanes if lane.keep_busy()]:
        time.sleep(_LOOK_SECONDS)


@contextmanager
def opened(lanes: Sequence[Lane]) -> Iterator[None]:
    try:
        for lane in lanes:
            if lane.ready:
                lane.child.start()
        yield
    finally:
        for lane in lanes:
            lane.child.close()
