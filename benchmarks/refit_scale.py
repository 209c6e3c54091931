"""A whole refit of a large fleet.

A simulated fleet of 200 machines is read, analysed by every section and stored, with about 5,000 and about 50,000
events. Each refit has a process of its own, which has refitted a tiny fleet first so that imports are not timed.
Processor time leaves out the PostgreSQL server's own, so the time on the clock is given too.
"""

import json
import time
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.databases import DATABASES, installation_on
from benchmarks.harness import Figure, cpu_seconds, in_new_process, open_installation, peak_megabytes
from benchmarks.large_fleet import store_fleet


@dataclass(frozen=True)
class _Refit:
    events: int
    cpu_seconds: float
    clock_seconds: float
    megabytes: float
    not_ok: list[str]


def _refit(code: str) -> _Refit:
    open_installation()
    from maintenance.records.models import Event, Fleet
    from maintenance.refits.analysis import analyses
    from maintenance.refits.running import refit_now

    refit_now(Fleet.unscoped.get(code="tiny"))
    fleet, report = Fleet.unscoped.get(code=code), {}
    started = time.perf_counter()
    seconds = cpu_seconds(lambda: report.update(refit_now(fleet).result))
    clock_seconds = time.perf_counter() - started
    failed = '"status": "failed"'
    not_ok = [name for name in analyses() if report[name]["status"] != "ok" or failed in json.dumps(report[name])]
    return _Refit(Event.unscoped.filter(machine__fleet=fleet).count(), seconds, clock_seconds, peak_megabytes(), not_ok)


def run(machines: int = 200, events: int = 50_000) -> Iterator[Figure]:
    for database in DATABASES:
        with installation_on(database):
            for fleet in (("tiny", 5, 200), ("small", machines, events // 10), ("large", machines, events)):
                in_new_process(store_fleet, *fleet)
            small, large = in_new_process(_refit, "small"), in_new_process(_refit, "large")
        not_ok = sorted({*small.not_ok, *large.not_ok})
        growth = large.cpu_seconds / small.cpu_seconds
        yield Figure(
            f"{database}: {large.events:,} events",
            f"{large.cpu_seconds:.1f} s ({large.clock_seconds:.1f} s on the clock)",
            "about 40 s",
            large.cpu_seconds <= 40,
        )
        yield Figure(f"{database}: peak memory", f"{large.megabytes:.0f} MB", "under 1 GB", large.megabytes < 1000)
        yield Figure(
            f"{database}: against {small.events:,} events ({small.cpu_seconds:.1f} s)",
            f"{growth:.1f} times as long",
            "at most 12",
            growth <= 12,
        )
        yield Figure(
            f"{database}: sections with no result or a failed part", ", ".join(not_ok) or "none", "none", not not_ok
        )
