"""Fifty clerks during an import, a refit and a backup

A real `fleetcare serve` has one simulated company, with a fleet of 10,000 stops and a small fleet of 50 machines. Each
of 50 clerks saves a finished stop on the small fleet every 10 seconds on average, and sends it again when the page says
to. Meanwhile one person reloads the board, and the company imports 100,000 events, is refitted and is backed up. The
board's times are by the wall clock, over loopback. The clerks and all of Fleetcare share the machine's cores.
"""

import os
import re
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from datetime import datetime, timedelta
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np

from benchmarks.databases import DATABASES, installation_on
from benchmarks.harness import Figure, in_new_process, open_installation

_CLERKS, _SECONDS_BETWEEN_SAVES, _IDLE_REQUESTS = 50, 10, 100
_FORM, _TOKEN = "/admin/records/event/add/", "a" * 32
_FLEETCARE = [sys.executable, "-c", "from maintenance.operations.cli import main; main()"]


def _log(path: Path, prefix: str, rows: int) -> Path:
    rng, machines = np.random.default_rng(rows), rows // 250
    hours = rng.exponential(80, (machines, 250)).cumsum(axis=1)
    with path.open("w") as file:
        file.write("machine,stopped_at,returned_at\n")
        for machine, step in np.ndindex(hours.shape):
            stopped = datetime.fromisoformat("2021-01-01") + timedelta(hours=hours[machine, step] + 3 * step)
            file.write(f"{prefix}-{machine},{stopped:%Y-%m-%d %H:%M},{stopped + timedelta(hours=2):%Y-%m-%d %H:%M}\n")
    return path


def _command(*arguments: object) -> subprocess.Popen[bytes]:
    return subprocess.Popen([*_FLEETCARE, *map(str, arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


@contextmanager
def _served() -> Iterator[str]:
    with subprocess.Popen([*_FLEETCARE, "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield re.findall(r"http://[^/]+", server.stdout.readline())[0]
        finally:
            server.terminate()


def _measure() -> tuple[float, float, int, int, int, float]:
    os.environ["FLEETCARE_BACKUPS_KEPT"] = "0"
    open_installation()
    from django.conf import settings
    from django.test import Client

    from maintenance.accounts.models import Company, User
    from maintenance.accounts.people import add_member
    from maintenance.accounts.scoping import scope
    from maintenance.records import writing
    from maintenance.records.models import Event, Fleet, Machine
    from maintenance.refits.models import Refit

    folder, company = settings.DATA_FOLDER, Company.objects.create(code="busy", name="Simulated", simulated=True)
    add_member(company, user := User.objects.create_user("clerk"), "clerk")
    (client := Client()).force_login(user)
    cookie = f"sessionid={client.cookies['sessionid'].value}; csrftoken={_TOKEN}"
    with scope(company):
        writing.save(small := Fleet(code="small"))
        writing.save(*(machines := [Machine(code=f"S-{number}", fleet=small) for number in range(_CLERKS)]))
    assert not _command(
        "import_records", _log(folder / "old.csv", "A", 10_000), "--company", "busy", "--fleet", "a"
    ).wait()
    new_log, done, acknowledged, resent = _log(folder / "new.csv", "B", 100_000), threading.Event(), [], []

    def visit(path: str, fields: dict[str, object] | None = None) -> str:
        request = Request(url + path, urlencode(fields).encode() if fields else None, {"Cookie": cookie})
        while True:
            try:
                with build_opener(ProxyHandler({})).open(request) as answer:
                    return str(answer.read().decode())
            except HTTPError as refusal:
                if refusal.code != 503 or not fields:
                    raise
                resent.append(fields["reference"])
                time.sleep(int(refusal.headers["Retry-After"]))

    def board() -> float:
        time.sleep(0.1)
        start = time.perf_counter()
        visit("/admin/")
        return time.perf_counter() - start

    def clerk(number: int) -> None:
        rng, stopped = np.random.default_rng(number), datetime.now(company.zone) - timedelta(days=10)
        while not done.wait(rng.exponential(_SECONDS_BETWEEN_SAVES)):
            stopped += timedelta(hours=3)
            times = {"stopped_at": stopped, "returned_at": stopped + timedelta(hours=1)}
            fields: dict[str, object] = {name: f"{moment:%Y-%m-%d %H:%M}" for name, moment in times.items()}
            fields |= {"machine": machines[number].pk, "kind": "failure", "reference": f"{number} {stopped:%j %H}"}
            assert "errornote" not in visit(_FORM, fields | {"csrfmiddlewaretoken": _TOKEN, "_addanother": 1})
            acknowledged.append(fields["reference"])

    with _served() as url:
        while Refit.unscoped.filter(state__in=("queued", "running")).exists():
            time.sleep(1)
        idle = [board() for _request in range(_IDLE_REQUESTS + 3)][3:]
        start, busy = time.perf_counter(), []
        with ThreadPoolExecutor(_CLERKS) as pool:
            clerks = [pool.submit(clerk, number) for number in range(_CLERKS)]
            jobs = [
                _command("import_records", new_log, "--company", "busy", "--fleet", "b"),
                _command("refit", "--company", "busy", "--fleet", "a"),
                _command("backup", folder / "backup.zip"),
            ]
            while any(job.poll() is None for job in jobs):
                busy.append(board())
            seconds = time.perf_counter() - start
            done.set()
    for each in clerks:
        each.result()
    assert [job.returncode for job in jobs] == [0, 0, 0]
    stored, sent = (
        Counter(Event.unscoped.filter(machine__fleet=small).values_list("reference", flat=True)),
        Counter(acknowledged),
    )
    assert Event.unscoped.count() == 110_000 + stored.total()
    wrong = (stored - sent).total() + (sent - stored).total()
    return (
        float(np.percentile(idle, 95)),
        float(np.percentile(busy, 95)),
        sent.total(),
        len(set(resent)),
        wrong,
        seconds,
    )


def run() -> Iterator[Figure]:
    for database in DATABASES:
        with installation_on(database):
            idle, busy, saves, resent, wrong, seconds = in_new_process(_measure)
        counted = f"{wrong} of {saves} in {seconds:.0f} s; {resent} were sent again"
        yield Figure(f"{database}: saves lost or doubled", counted, "none", not wrong)
        times = f"{1000 * busy:.0f} ms against {1000 * idle:.0f} ms idle; ×{busy / idle:.1f}"
        yield Figure(f"{database}: the board's 95th percentile", times, "at most ×3", busy <= 3 * idle)
