"""Importing a log.

A simulated CSV log of stops, with references, meters, costs and notes, goes into an empty company, with its audit trail
and its check for slips. The limit is `pandas.read_csv` plus `executemany` into an empty table with the same indexes,
which checks nothing and keeps no trail. Each round has a process and a database of its own, and each figure is the
median of three. On SQLite times are processor time. On PostgreSQL they are by the clock, since the server does part of
the work. The lock is held from the first write to the commit on SQLite, and on PostgreSQL from taking the company's.
"""

import csv
import os
import random
import re
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from typing import NamedTuple
from unittest.mock import patch

from benchmarks.databases import DATABASES, installation_on
from benchmarks.harness import Figure, in_new_process, open_installation, peak_megabytes

_EVENTS = 100_000
_STOPS_A_MACHINE = 500
_HEADER = "reference machine stopped_at returned_at kind subsystem severity repair_hours meter_hours operator cost note"
_SUBSYSTEMS = ("Engine", "Hydraulics", "Transmission", "Electrics", "Tyres", "Brakes", "Cab")
_DEFAULTS = {"company_id": "1", "version": "1", "updated_at": "'2025-01-01'", "place": "'bay'", "failure_mode": "''"}
_DEFAULTS |= dict.fromkeys(("urgent", "date_only", "return_unknown", "confirmed"), "FALSE")


class _Round(NamedTuple):
    seconds: float
    locked: float
    limit: float
    megabytes: float


def write_log(path: Path, events: int) -> None:
    rng = random.Random(0)
    machines = max(events // _STOPS_A_MACHINE, 1)
    clocks = [datetime(2015, 1, 1, tzinfo=UTC)] * machines
    meters = [rng.uniform(0, 9000) for _machine in range(machines)]
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_HEADER.split())
        for number in range(events):
            machine, up_hours, down_hours = number % machines, 1 + rng.expovariate(1 / 90), 0.5 + rng.expovariate(1 / 6)
            stop = clocks[machine] + timedelta(hours=up_hours)
            clocks[machine] = stop + timedelta(hours=down_hours)
            meters[machine] += up_hours / 2
            writer.writerow(
                [
                    f"WO-{number}",
                    f"M-{machine}",
                    f"{stop:%Y-%m-%d %H:%M}",
                    f"{clocks[machine]:%Y-%m-%d %H:%M}",
                    "failure" if rng.random() < 0.85 else "service",
                    rng.choice(_SUBSYSTEMS),
                    rng.choice(("minor", "minor", "major")),
                    f"{down_hours / 2:.1f}",
                    f"{meters[machine]:.1f}",
                    f"OP-{rng.randrange(50)}",
                    f"{rng.lognormvariate(5, 1):.2f}",
                    f"Replaced part {rng.randrange(2000)}",
                ]
            )


def _import(events: int, with_limit: bool) -> _Round:
    open_installation()
    from django.db import connection

    from maintenance.accounts.models import Change
    from maintenance.exchange.importing import import_path
    from maintenance.exchange.options import Options
    from maintenance.exchange.staging import Stage, publishing

    clock = time.process_time if connection.vendor == "sqlite" else time.perf_counter
    marks = {}

    def marking(owner: object, name: str) -> AbstractContextManager[object]:
        usual = getattr(owner, name)

        def marked(*arguments: object) -> None:
            marks[name] = clock()
            usual(*arguments)
            marks[f"after {name}"] = clock()

        return patch.object(owner, name, marked)

    write_log(path := Path(os.environ["FLEETCARE_BENCHMARK_DATA"], "log.csv"), events)
    with marking(Stage, "publish"), marking(publishing, "bring_over"), marking(publishing, "_take_the_lock"):
        start = clock()
        import_path(path, "simulated", Options(time_zone="Asia/Dubai"))
        seconds, megabytes = clock() - start, peak_megabytes()
    if (audited := Change.unscoped.filter(table="records.event").count()) != events:
        raise RuntimeError(f"{audited} of {events} events reached the audit trail")
    locked = marks["after publish"] - marks.get("_take_the_lock", marks["bring_over"])
    return _Round(seconds, locked, _limit(path, clock) if with_limit else 0, megabytes)


def _limit(path: Path, clock: Callable[[], float]) -> float:
    import pandas as pd
    from django.db import connection, transaction

    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT sql FROM sqlite_master WHERE tbl_name = 'records_event' AND sql IS NOT NULL")
            for (statement,) in cursor.fetchall():
                cursor.execute(re.sub(r'(TABLE|INDEX|ON) "', r'\1 "bare_', statement))
            cursor.execute("PRAGMA foreign_keys = OFF")
        else:
            cursor.execute("CREATE TABLE bare_records_event (LIKE records_event INCLUDING ALL)")
        start = clock()
        log = pd.read_csv(path)
        for name in ("machine", "subsystem", "operator"):
            log[f"{name}_id"] = pd.factorize(log.pop(name))[0]
        names, values = ", ".join([*log.columns, *_DEFAULTS]), ", ".join(["%s"] * log.shape[1] + [*_DEFAULTS.values()])
        with transaction.atomic():
            cursor.executemany(
                f"INSERT INTO bare_records_event ({names}) VALUES ({values})", list(log.itertuples(False, None))
            )
        return clock() - start


def _round(database: str, events: int, with_limit: bool = True) -> _Round:
    with installation_on(database):
        return in_new_process(_import, events, with_limit)


def run() -> Iterator[Figure]:
    for database in DATABASES:
        rounds = [_round(database, _EVENTS) for _number in range(3)]
        limit = median(each.limit for each in rounds)
        yield Figure(f"{database}: the limit for {_EVENTS:,} events", f"{limit:.1f} s")
        for what, name, target in (("the import", "seconds", 3), ("the lock held", "locked", 2)):
            times = median(getattr(each, name) / each.limit for each in rounds)
            measured = f"{times:.2f} times; {median(getattr(each, name) for each in rounds):.2f} s"
            yield Figure(f"{database}: {what}", measured, f"At most {target} times", times <= target)
    large = _round("SQLite", 10 * _EVENTS, with_limit=False)
    yield Figure(
        f"SQLite: {10 * _EVENTS:,} events", f"{large.seconds:.0f} s, with the lock held for {large.locked:.0f} s"
    )
    yield Figure("Their peak memory", f"{large.megabytes:,.0f} MB", "Under 1,000 MB", large.megabytes < 1000)
