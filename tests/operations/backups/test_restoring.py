"""With real commands. When DATABASE_URL is set, the backups also cross between SQLite and PostgreSQL."""

import json
import os
import re
import zipfile

import pytest

from tests.operations.backups.contents import contents, fill
from tests.processes import Installation, wait_for

pytestmark = pytest.mark.processes

NEW_EVENT = """
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Event, Machine
from tests.factories import at, make_event
with scope(Company.objects.get()):
    new = make_event(Machine.objects.get(), "2024-04-01")
    print(new.pk, Event.objects.filter(stopped_at=at("2024-03-01 08:00")).count())
"""

WRITE_FOREVER = """
from datetime import timedelta
from itertools import count
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records import writing
from tests.factories import make_event, make_machine
with scope(Company.objects.get()):
    for number in count():
        with writing.batch():
            make_event(make_machine(f"N-{number}"), "2024-04-01")
        print("saved")
"""


def test_everything_moves_from_sqlite_to_this_database_and_back(site, tmp_path):
    with (
        Installation(tmp_path / "first", DATABASE_URL="") as first,
        Installation(tmp_path / "last", DATABASE_URL="") as last,
    ):
        fill(first)
        original = contents(first)
        assert len(original["records.Event"]) == 10 and original["refits.Refit"][-1]["result"]

        for source, target in ((first, site), (site, last)):
            source.run("backup", tmp_path / "moving.zip")
            target.run("restore", tmp_path / "moving.zip")
            assert contents(target) == original
            assert (target.data / "secret_key").read_text() == (first.data / "secret_key").read_text()
            assert not (target.data / "backups").exists()

        # Event 11 was deleted, and its id is not given out again.
        assert [each.python(NEW_EVENT) for each in (site, last)] == ["12 1\n"] * 2


def test_a_backup_made_while_records_are_written_is_of_one_moment_and_what_it_replaces_is_kept(site):
    fill(site)
    writer = site.start("shell", "--no-imports", "--command", WRITE_FOREVER)
    acknowledged = wait_for(lambda: writer.output.count("saved"))
    site.run("backup", path := site.folder / "busy.zip")
    saved = writer.output.count("saved")
    wait_for(lambda: writer.output.count("saved") > saved + 1)
    writer.kill_group()
    [(before,)] = site.query("SELECT count(*) FROM records_machine")

    done = site.run("restore", path)

    [(machines, events, audited)] = site.query(
        "SELECT (SELECT count(*) FROM records_machine) - 1, (SELECT count(*) FROM records_event) - 10, "
        "(SELECT count(*) FROM accounts_change WHERE \"table\" = 'records.machine') - 1"
    )
    assert acknowledged <= machines == events == audited < before - 1
    with zipfile.ZipFile(re.search(r"kept in (.+)", done.stdout)[1]) as kept:
        assert json.loads(kept.read("manifest.json"))["tables"]["records_machine"]["rows"] == before


def test_a_backup_whose_records_do_not_hold_together_replaces_nothing(site):
    fill(site)
    site.run("backup", good := site.folder / "good.zip")
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(bad := site.folder / "bad.zip", "w") as target:
        manifest = json.loads(source.read("manifest.json"))
        manifest["tables"]["records_machine"]["rows"] = 0
        changed = {"manifest.json": json.dumps(manifest), "tables/records_machine.jsonl": "", "secret_key": "other"}
        for name in source.namelist():
            target.writestr(name, changed.get(name, source.read(name)))
    before = contents(site), (site.data / "secret_key").read_text()

    done = site.run("restore", bad, check=False)

    assert done.returncode and "nothing was changed" in done.stderr and "Traceback" not in done.stderr
    assert (contents(site), (site.data / "secret_key").read_text()) == before


def test_an_older_database_is_backed_up_before_its_update_and_that_backup_restores_in_this_version(site, tmp_path):
    site.run("migrate", "accounts", "0001")
    site.python(
        "from django.db.migrations.loader import MigrationLoader\n"
        "then = MigrationLoader(None).project_state(('accounts', '0001_initial')).apps\n"
        "then.get_model('accounts', 'Company').objects.create(code='a')"
    )

    done = site.run("report", "--company", "a", "--json")

    assert done.stdout == "[]\n"
    [backup] = (site.data / "backups").iterdir()
    assert str(backup) in done.stderr
    with zipfile.ZipFile(backup) as file:
        assert "tables/refits_refit.jsonl" not in file.namelist()
    site.run("restore", backup)
    site.run("migrate", "--check")
    assert site.query("SELECT code FROM accounts_company") == [("a",)]


def test_a_damaged_sqlite_file_is_set_aside(tmp_path):
    with Installation(tmp_path, DATABASE_URL="") as site:
        fill(site)
        site.run("backup", tmp_path / "good.zip")
        (site.data / "fleetcare.sqlite3").write_bytes(junk := os.urandom(9000))

        site.run("restore", tmp_path / "good.zip")

        assert site.query("SELECT count(*) FROM records_event") == [(10,)]
        assert [path.read_bytes() for path in site.data.glob("backups/damaged-*.sqlite3")] == [junk]


def test_a_backup_made_under_a_newer_django_axes_restores_and_a_killed_restores_folder_is_cleared(site, tmp_path):
    fill(site)
    site.run("backup", tmp_path / "today.zip")
    with zipfile.ZipFile(tmp_path / "today.zip") as today, zipfile.ZipFile(tmp_path / "newer.zip", "w") as newer:
        manifest = json.loads(today.read("manifest.json"))
        manifest["migrations"].append(["axes", "0099_later"])
        manifest["tables"]["axes_accessattempt"]["columns"].append("later")
        for name in today.namelist():
            newer.writestr(name, json.dumps(manifest) if name == "manifest.json" else today.read(name))
    (abandoned := site.data / "restoring-killed").mkdir()
    (abandoned / "fleetcare.sqlite3").write_bytes(b"half")

    site.run("restore", tmp_path / "newer.zip")

    assert site.query("SELECT count(*) FROM records_event") == [(10,)] and not abandoned.exists()
    assert site.query("SELECT count(*) FROM axes_accessattempt") == [(0,)]
