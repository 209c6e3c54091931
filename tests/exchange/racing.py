"""A clerk on a second connection, saving at chosen moments of an import. It runs in an installation of its own."""

import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from pathlib import Path
from unittest.mock import patch

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from maintenance.accounts.models import Change, Company
from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare
from maintenance.exchange.importing import import_path
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused
from maintenance.exchange.staging import Stage, publishing
from maintenance.records import writing
from maintenance.records.models import Event, Hold, Machine, Reading, Subsystem
from tests.factories import at, make_event, make_machine, rename

LOG = """machine,stopped_at,returned_at,subsystem,meter_hours,reference
T-1,2024-03-01 08:00,2024-03-01 09:00,Fuel pump,100,OLD
T-1,2024-03-05 08:00,2024-03-05 09:00,Fuel pump,120,NEW
T-2,2024-03-06 08:00,2024-03-06 09:00,,,
"""
_codes = count()


def log_file():
    (path := Path(settings.DATA_FOLDER, "log.csv")).write_text(LOG)
    return path


def machine(code="T-1"):
    return Machine.objects.get(code=code)


def add_stop(code="T-1", stopped="2024-04-01", **fields):
    writing.save(Event(machine=machine(code), stopped_at=at(stopped), **fields))


def edit_the_old_stop():
    stop = Event.objects.get(reference="OLD")
    stop.note = "seen"
    writing.save(stop)


def change_the_zone():
    company = Company.objects.get(pk=machine().company_id)
    company.time_zone = "Asia/Tehran"
    company.save()


SAVES = {
    "another stop": lambda: add_stop(meter_hours=200),
    "another name": lambda: writing.save(Subsystem(code="Brakes")),
    "a meter that the log contradicts": lambda: writing.save(
        Reading(machine=machine(), at=at("2024-03-10"), meter_hours=110)
    ),
    "the same stop": lambda: add_stop("T-2", "2024-03-06 08:00"),
    "the same reference": lambda: add_stop(reference="NEW"),
    "the same name, spaced otherwise": lambda: writing.save(Subsystem(code="Fuelpump")),
    "an edit of a stop in the log": edit_the_old_stop,
    "a hold on a stop that the log ends": lambda: writing.save(
        Hold(event=Event.objects.get(reference="OLD"), reason="parts", starts_at=at("2024-03-01 08:30"))
    ),
    "a machine deleted": lambda: writing.delete(machine("T-2")),
    "a machine renamed": lambda: rename(machine("T-2"), "T-9"),
    "another time zone": change_the_zone,
    "the same import": lambda: import_path(log_file(), Company.objects.get(pk=machine().company_id), Options()),
}


def race(save, owner, moment, patience=200):
    """Imports the log, while a clerk who gives up after `patience` milliseconds saves just before `owner.moment`."""
    company = Company.objects.create(code=f"farm{next(_codes)}", name="Farm")
    with scope(company):
        make_event(make_machine(), "2024-03-01 08:00", reference="OLD")
        make_machine("T-2", fleet=machine().fleet)

    def clerk():
        setting = "SET lock_timeout" if connection.vendor == "postgresql" else "PRAGMA busy_timeout"
        connection.cursor().execute(f"{setting} = {patience}")
        with scope(company):
            save()
        connection.close()

    def interrupted(*arguments):
        if not saves:
            saves.append(other.submit(clerk))
            wait([saves[0]], timeout=None if patience < 1000 else 0.3)
        starts.append(None)
        return usual(*arguments)

    usual, saves, starts, refused = getattr(owner, moment), [], [], None
    with ThreadPoolExecutor(1) as other, patch.object(owner, moment, interrupted), scope(company):
        try:
            import_path(log_file(), company.code, Options())
        except ImportRefused as refusal:
            refused = refusal.problems[0].column
        saves[0].result()
        stops = Event.objects.order_by("stopped_at")
        return {
            "starts": len(starts),
            "refused": refused,
            "stops": stops.count(),
            "trail": Change.objects.filter(table="records.event", action="created").count(),
            "subsystems": sorted(Subsystem.objects.values_list("code", flat=True)),
            "machines": sorted(Machine.objects.values_list("code", flat=True)),
            "first": [stops[0].note, stops[0].meter_hours],
            "open holds": Hold.objects.filter(ends_at=None).count(),
        }


def before_the_write():
    prepare()
    saves = SAVES.copy()
    if connection.vendor == "postgresql":
        del saves["the same import"]  # It would wait for its turn.
    print(json.dumps({name: race(save, Stage, "publish") for name, save in saves.items()}))


def during_the_write():
    """Its rows are in the real tables, uncommitted. Only PostgreSQL lets anybody else write then."""
    prepare()
    if connection.vendor != "postgresql":
        print("{}")
        return
    moment = (publishing, "_take_the_lock")
    found = {name: race(SAVES[name], *moment) for name in ("another stop", "a meter that the log contradicts")}
    found |= {name: race(SAVES[name], *moment, 2000) for name in ("the same reference", "an edit of a stop in the log")}
    print(json.dumps(found))


def killed_after_the_commit():
    def publish_and_die(*arguments):
        usual(*arguments)
        os.kill(os.getpid(), signal.SIGKILL)

    usual = Stage.publish
    with patch.object(Stage, "publish", publish_and_die):
        call_command("import_records", str(log_file()), "--company", "farm")
