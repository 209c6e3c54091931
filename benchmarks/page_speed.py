"""Pages and the API with a million events.

One simulated company has 100 fleets of 20 machines, whose events over three years are written by SQL. Each cell is the
95th percentile of 30 requests, in processor time of the web process and the database server together, without the
network. The three sizes are 10,000 events spread over all fleets, 10,000 all in the fleet that is asked for, and
1,000,000 with 10,000 in each fleet. The ratios compare the third with the first two. KPIs are worked out from all of
one fleet's records, so unless an answer is kept, their time follows the size of that fleet. The sizes are measured one
after another, so a change in the machine's speed meanwhile can move a ratio twofold.
"""

import os
import time
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from itertools import count
from pathlib import Path

import numpy as np

from benchmarks.databases import DATABASES, installation_on
from benchmarks.harness import Figure, in_new_process, open_installation

_FLEETS, _MACHINES_EACH, _REQUESTS = 100, 20, 30
# How many fleets have events, and how many each has.
_SIZES = ((100, 100), (1, 10_000), (100, 10_000))
_SPAN_SECONDS = 3 * 365 * 86_400
_NEAR_100_MS = 125
_AGO = {"sqlite": "datetime('now', -({}) || ' seconds')", "postgresql": "now() - ({}) * interval '1 second'"}


def _fill(fleets: int, events_each: int) -> None:
    """In order of time, as a log grows, so one fleet's rows lie scattered among the others'. The last few are open."""
    from django.db import connection, transaction

    from maintenance.records.models import Fleet, Machine, Subsystem
    from maintenance.records.revisions import new_revision

    total, ago = fleets * events_each, _AGO[connection.vendor].format
    machine, subsystem = (model.objects.order_by("pk")[0] for model in (Machine, Subsystem))
    scatter = "(n * n / 7 + n / 3)"
    age = f"({total} - n) * {_SPAN_SECONDS} / {total} + 14400"
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("PRAGMA cache_size = -400000" if connection.vendor == "sqlite" else "SET work_mem = '64MB'")
        cursor.execute("DELETE FROM records_event")
        cursor.execute(
            f"""
            INSERT INTO records_event (company_id, machine_id, subsystem_id, kind, stopped_at, returned_at, updated_at,
                repair_hours, cost, version, severity, reference, note, date_only, return_unknown, place, urgent,
                failure_mode, confirmed)
            WITH RECURSIVE numbers(n) AS
                (SELECT CAST(0 AS bigint) UNION ALL SELECT n + 1 FROM numbers WHERE n < {total - 1})
            SELECT {machine.company_id},
                {machine.pk} + n % {fleets} * {_MACHINES_EACH} + (n / {fleets} * 7 + {scatter} % 3) % {_MACHINES_EACH},
                {subsystem.pk} + {scatter} % 12, CASE WHEN {scatter} % 11 = 0 THEN 'service' ELSE 'failure' END,
                {ago(age)}, CASE WHEN n < {total - 100} THEN {ago(f"{age} - 3600 - {scatter} % 9000")} END, {ago(age)},
                0.25 + {scatter} % 45 / 60.0, {scatter} % 500, 1, '', '', '', false, false,
                'bay', false, '', false
            FROM numbers
            """
        )
        Fleet.objects.update(revision=new_revision())
    if connection.vendor == "postgresql":  # Autovacuum would have done this by the time a log is so long.
        connection.cursor().execute("VACUUM ANALYZE")
    connection.close()


def _clock() -> Callable[[], float]:
    """Processor seconds, or the wall clock's for a PostgreSQL server that is not on this machine."""
    from django.db import connection

    if connection.vendor == "sqlite":
        return time.process_time
    with connection.cursor() as cursor:
        cursor.execute("SET max_parallel_workers_per_gather = 0")
        cursor.execute("SELECT pg_backend_pid()")
        process = Path(f"/proc/{cursor.fetchone()[0]}")
    if os.environ.get("CI_DATABASE_URL") or not (process / "schedstat").exists():
        return time.perf_counter
    return lambda: time.process_time() + int((process / "schedstat").read_text().split()[0]) / 1e9


def _measure() -> dict[str, list[float]]:
    open_installation()
    from django.test import Client
    from django.utils import timezone

    from maintenance.accounts.models import ApiKey, Company, User
    from maintenance.accounts.people import add_member
    from maintenance.accounts.scoping import scope
    from maintenance.records import writing
    from maintenance.records.models import Event, Fleet, Machine, Subsystem
    from maintenance.refits.running import refit_now

    company = Company.objects.create(code="large", name="Simulated", simulated=True)
    add_member(company, user := User.objects.create_user("manager"), "manager")
    with scope(company):
        writing.save(*(fleets := [Fleet(code=f"F-{n}", hours_per_day=24) for n in range(_FLEETS)]))
        machines = [Machine(code=f"{each.code}-{n}", fleet=each) for each in fleets for n in range(_MACHINES_EACH)]
        writing.save(*machines, *(Subsystem(code=f"Subsystem {n}") for n in range(12)))
        client = Client(headers={"host": "localhost", "authorization": f"Api-Key {ApiKey(name='bench').issue()}"})
        client.force_login(user)
        days, kpis = count(), "/api/v1/fleets/F-0/kpis/"

        def after_a_failure(address: str) -> str:
            now = timezone.now()
            writing.save(Event(machine=machines[0], stopped_at=now, returned_at=now))
            return address

        addresses: dict[str, Callable[[], str]] = {
            "KPI route": lambda: kpis,
            "KPI route, a period not asked before": lambda: f"{kpis}?from={date(2020, 1, 1) + timedelta(next(days))}",
            "KPI route, just after a new failure": lambda: after_a_failure(kpis),
            "fleet page": lambda: "/fleets/F-0/",
            "fleet page, just after a new failure": lambda: after_a_failure("/fleets/F-0/"),
            "board": lambda: "/admin/",
            "admin's event list": lambda: "/admin/records/event/",
            "API's event list for one fleet": lambda: "/api/v1/events/?fleet=F-0",
            "API's events changed today": lambda: f"/api/v1/events/?changed_since={timezone.localdate()}",
        }
        found: dict[str, list[float]] = {what: [] for what in addresses}
        for size in _SIZES:
            _fill(*size)
            refit_now(Fleet.objects.get(code="F-0"))
            clock = _clock()
            for what, next_address in addresses.items():
                seconds = []
                for _ in range(_REQUESTS + 1):
                    address, start = next_address(), clock()
                    assert client.get(address).status_code == 200, address
                    seconds.append(clock() - start)
                found[what].append(1000 * float(np.percentile(seconds[1:], 95)))
            assert (
                client.get(kpis).json()["failures"]
                == Event.objects.filter(machine__fleet=fleets[0], kind="failure").count()
            )
    return found


def run() -> Iterator[Figure]:
    for database in DATABASES:
        with installation_on(database):
            found = in_new_process(_measure)
        for what, (spread, one_fleet, million) in found.items():
            ratios = million / spread, million / one_fleet
            yield Figure(
                f"{database}: {what}",
                f"{spread:.0f}, {one_fleet:.0f} and {million:.0f} ms; ×{ratios[0]:.1f} and ×{ratios[1]:.1f}",
                "both at most ×2; near 100 ms",
                max(ratios) <= 2 and million <= _NEAR_100_MS,
            )
