"""The clerk's pages with a million stops.

One simulated company on SQLite has 100 fleets of 20 machines, and 1,000,000 stops over ten years. Of these 300 are
open and 100 returned today; a tenth have no time of return, and a third have a note. The rows are written straight into
the table. Each figure is the processor time of a whole request, the least of five, without the network.
"About" allows 120 ms.
"""

from collections.abc import Callable, Iterator
from datetime import timedelta
from itertools import count
from typing import Any

import numpy as np

from benchmarks.harness import Figure, cpu_seconds, open_installation

_STOPS, _FLEETS, _MACHINES = 1_000_000, 100, 2000
_NOTES = ("", "", "", "", "Belt snapped in the field", "نشتی روغن از شیلنگ")


def _fill() -> Any:
    from django.db import connection, transaction
    from django.utils import timezone

    from maintenance.accounts.models import Company, User
    from maintenance.accounts.people import add_member
    from maintenance.accounts.scoping import scope
    from maintenance.records import writing
    from maintenance.records.models import Fleet, Machine, Subsystem

    company = Company.objects.create(code="large", name="Simulated", simulated=True)
    with scope(company):
        writing.save(*(fleets := [Fleet(code=f"F-{n}") for n in range(_FLEETS)]))
        writing.save(*(machines := [Machine(code=f"M-{n}", fleet=fleets[n % _FLEETS]) for n in range(_MACHINES)]))
        writing.save(*(subsystems := [Subsystem(code=f"Subsystem {n}") for n in range(12)]))
    now = timezone.now().replace(tzinfo=None, microsecond=0)

    def rows() -> Iterator[tuple[Any, ...]]:
        for n, machine in enumerate(np.random.default_rng(0).integers(_MACHINES, size=_STOPS).tolist()):
            from_end = _STOPS - n
            stopped = now - timedelta(minutes=5 * from_end)
            unknown = from_end > 400 and n % 10 == 0
            returned = None if unknown or from_end <= 300 else now if from_end <= 400 else stopped + timedelta(hours=2)
            times = [time and str(time) for time in (stopped, stopped if n % 2 else None, returned, now)]
            yield company.pk, machines[machine].pk, subsystems[n % 12].pk, _NOTES[n % 6], unknown, *times

    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("PRAGMA cache_size = -200000")
        cursor.executemany(
            "INSERT INTO records_event (company_id, machine_id, subsystem_id, note, return_unknown, stopped_at,"
            " repair_started_at, returned_at, updated_at, version, kind, severity, reference, date_only, place,"
            " urgent, failure_mode, confirmed)"
            " VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, 1, 'failure', '', '', 0, 'bay', 0, '', 0)",
            rows(),
        )
    connection.close()  # The pages get the usual cache.
    clerk = User.objects.create_user("clerk")
    add_member(company, clerk, "clerk")
    return clerk


def run() -> Iterator[Figure]:
    open_installation()
    from django.test import Client

    client = Client(headers={"host": "localhost"})
    client.force_login(_fill())
    machines = count()

    def timed(what: str, request: Callable[[], Any], status: int = 200) -> Figure:
        def work() -> None:
            assert request().status_code == status, what

        milliseconds = 1000 * cpu_seconds(work, repeats=5)
        return Figure(what, f"{milliseconds:,.0f} ms", "about 100 ms", milliseconds <= 120)

    stops = "/admin/records/event/"
    for what, address in {
        "The board": "/admin/?fleet=",
        "The board of one fleet": "/admin/?fleet=F-7",
        "A machine's breakdown form": "/admin/shop/breakdown/?machine=M-7",
        "The meter grid of one fleet": "/admin/shop/meters/?fleet=F-7",
        "The list of stops": stops,
        "The list, for one fleet": f"{stops}?machine__fleet__id__exact=7",
        "The list, for those still down": f"{stops}?state=open",
        "The list, for a kind that no stop has": f"{stops}?kind__exact=overhaul",
        "Search for a machine": f"{stops}?q=M-7",
        "Search for a common word in notes": f"{stops}?q=شيلنگ",
        "Search for a word that is nowhere": f"{stops}?q=gearbox",
    }.items():
        yield timed(what, lambda address=address: client.get(address))
    form = {"subsystem": "Subsystem 1", "separate": "on"}
    yield timed(
        "Recording a breakdown",
        lambda: client.post("/admin/shop/breakdown/", form | {"machine": f"M-{next(machines)}"}),
        status=302,
    )
