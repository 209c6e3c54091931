"""Two workers, and what 10,000 fleets would need.

Real workers and a real scheduler, on a Redis server of their own, refit 12 simulated fleets of 10 machines and about
1,000 failures each. Times are on the clock, from the first refit's start to the last one's end, after every worker has
loaded its libraries. The machine's speed drifts, so one worker and two take turns for four rounds, and their times are
averaged. The figures for 10,000 such fleets are worked out from those on PostgreSQL, and were not run.
"""

import json
import math
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from operator import truediv
from pathlib import Path
from statistics import fmean

from benchmarks.databases import DATABASES, installation_on
from benchmarks.harness import Figure, in_new_process, open_installation
from benchmarks.large_fleet import store_fleet

_MANAGE = Path(__file__).resolve().parents[1] / "manage.py"
_MANY_FLEETS = 10_000
_BUSY_REFITS, _BUSY_HOURS = 5, 10
_PATIENCE_SECONDS = 1800
_ROUNDS = 4


@dataclass(frozen=True)
class _Measured:
    one_worker_seconds: list[float]
    two_workers_seconds: list[float]
    check_seconds: float
    worker_megabytes: float
    report_bytes: int


@contextmanager
def _process(*command: object) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.terminate()


def _wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The workers did not finish.")
        time.sleep(0.2)


def _megabytes(pid: int) -> float:
    """The peak resident sizes of a process and of its children, added."""
    own = int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    children = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout.split()
    return own + sum(_megabytes(int(child)) for child in children)


def _measure(count: int, failures: int) -> _Measured:
    open_installation()
    from django.db import transaction

    from maintenance.jobs import heartbeats
    from maintenance.records.models import Fleet
    from maintenance.refits import queue
    from maintenance.refits.models import Refit

    for number in range(count):
        store_fleet(f"fleet-{number}", 10, failures)
    fleets = list(Fleet.unscoped.order_by("pk"))
    pending = Refit.unscoped.filter(state__in=[Refit.State.QUEUED, Refit.State.RUNNING])

    def refit(some: list[Fleet]) -> float:
        with transaction.atomic():
            Refit.unscoped.all().delete()
            for fleet in some:
                queue.request(fleet, force=True)
        _wait_until(lambda: not pending.exists())
        done = list(Refit.unscoped.filter(state=Refit.State.FINISHED).values_list("started_at", "finished_at"))
        if len(done) != len(some):
            raise RuntimeError("A refit failed.")
        return (max(end for _, end in done) - min(start for start, _ in done)).total_seconds()

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    os.environ.update(REDIS_URL=f"redis://127.0.0.1:{port}/0", FLEETCARE_REFIT_TICK_SECONDS="0.2")
    with ExitStack() as stack:
        stack.enter_context(_process("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""))
        Refit.unscoped.all().delete()
        stack.enter_context(_process(sys.executable, _MANAGE, "scheduler"))
        _wait_until(pending.exists)  # Its first check of every fleet, which the first round replaces.
        Refit.unscoped.all().delete()
        first = stack.enter_context(_process(sys.executable, _MANAGE, "worker"))
        one, two = [], []
        for _ in range(_ROUNDS):
            _wait_until(lambda: heartbeats.alive()["worker"] == 1)
            with _process(sys.executable, _MANAGE, "worker"):
                _wait_until(lambda: heartbeats.alive()["worker"] == 2)
                refit(fleets[:4])
                two.append(refit(fleets))
            one.append(refit(fleets))
        queue.every_fleet()
        _wait_until(lambda: not pending.exists())
        checked = sorted(Refit.unscoped.values_list("checked_at", flat=True))
        megabytes = _megabytes(first.pid)
    check_seconds = (checked[-1] - checked[0]).total_seconds() / (count - 1)
    return _Measured(one, two, check_seconds, megabytes, len(json.dumps(Refit.unscoped.latest("pk").result)))


def run(count: int = 12, failures: int = 1000) -> Iterator[Figure]:
    for database in DATABASES:
        with installation_on(database):
            found = in_new_process(_measure, count, failures)
        one, two = fmean(found.one_worker_seconds), fmean(found.two_workers_seconds)
        rounds = sorted(map(truediv, found.one_worker_seconds, found.two_workers_seconds))
        measured = f"{one:.1f} s and {two:.1f} s: {one / two:.2f} times (rounds: {rounds[0]:.2f} to {rounds[-1]:.2f})"
        yield Figure(f"{database}: one worker and two", measured, "1.7 times", one / two >= 1.7)
    yield from _for_many_fleets(found, count)


def _for_many_fleets(found: _Measured, count: int) -> Iterator[Figure]:
    refit_seconds = 2 * fmean(found.two_workers_seconds) / count
    checking = _MANY_FLEETS * found.check_seconds / 3600
    yield Figure("A worker's time for one refit, beside another worker", f"{refit_seconds:.2f} s")
    yield Figure("A worker's time to find a fleet unchanged", f"{1000 * found.check_seconds:.0f} ms")
    yield Figure("A worker's memory, with its child", f"{found.worker_megabytes:.0f} MB")
    for refits, hours in ((1, 24), (_BUSY_REFITS, _BUSY_HOURS)):
        workers = math.ceil(_MANY_FLEETS * refits * refit_seconds / (hours * 3600) + checking)
        yield Figure(
            f"10,000 fleets, each checked hourly and refitted {refits}× in {hours} hours",
            f"workers and cores: {workers}; memory: {workers * found.worker_megabytes / 1000:.1f} GB",
        )
    yield Figure(
        f"10,000 fleets' last 30 reports, of {found.report_bytes / 1000:.0f} kB each before compression",
        f"{_MANY_FLEETS * 30 * found.report_bytes / 1e9:.0f} GB",
    )
