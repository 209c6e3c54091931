"""Each release's database and backup, and a pair made just now as the next release's would be."""

import gzip
import json
import zipfile

import pytest

from tests.operations.releases.keep import HERE, keep
from tests.processes import Installation

pytestmark = pytest.mark.processes

USE = """
import json
from django.test import Client
from maintenance.accounts.models import Change
from maintenance.records.models import Event
from tests.factories import PASSWORD
browser = Client(SERVER_NAME="localhost")
browser.post("/admin/login/", {{"username": "owner", "password": PASSWORD}})
kpis = Client(SERVER_NAME="localhost").get("/api/v1/fleets/main/kpis/", HTTP_AUTHORIZATION="Api-Key {key}")
first = Event.unscoped.earliest("stopped_at")
print(json.dumps([
    browser.get("/fleets/main/").status_code,
    "could not be finished" in browser.get("/fleets/main/report/").text,
    kpis.json()["failures"],
    [first.stopped_at.isoformat(), str(first.cost), first.note[:3]],
    Change.unscoped.filter(action="deleted").count(),
]))
"""


@pytest.fixture(scope="module", params=["unreleased", *sorted(path.parent.name for path in HERE.glob("*/backup.zip"))])
def release(request, tmp_path_factory):
    if request.param != "unreleased":
        return HERE / request.param
    keep(folder := tmp_path_factory.mktemp("release") / "kept")
    return folder


def assert_usable(site, release):
    [report] = json.loads(site.run("report", "--company", "acme", "--json").stdout)
    assert report["kpis"]["failures"] == 10
    [key] = json.loads((release / "access.json").read_text()).values()
    found = json.loads(site.python(USE.format(key=key)))
    assert found == [200, False, 10, ["2024-03-01T08:00:00+00:00", "1234567.89", "پمپ"], 1]


def test_its_database_opens(release, tmp_path):
    with Installation(tmp_path, DATABASE_URL="") as site:
        site.data.mkdir()
        (site.data / "fleetcare.sqlite3").write_bytes(gzip.decompress((release / "fleetcare.sqlite3.gz").read_bytes()))
        assert_usable(site, release)
        # Stop 11 was deleted, and a new stop must not inherit its id and history.
        assert site.query("SELECT seq FROM sqlite_sequence WHERE name = 'records_event'") == [(11,)]


def test_its_backup_restores(release, site):
    site.run("restore", release / "backup.zip")
    assert_usable(site, release)


@pytest.mark.parametrize("cost", ["9007199254740993.00", "1234567890123456.78"])
def test_the_first_releases_backup_from_postgresql_keeps_every_digit_on_sqlite(tmp_path, cost):
    with zipfile.ZipFile(HERE / "0.1.0/backup.zip") as kept, zipfile.ZipFile(tmp_path / "long.zip", "w") as changed:
        for name in kept.namelist():
            text = kept.read(name)
            changed.writestr(name, text.replace(b",1234567.89,", f',"{cost}",'.encode()))
    with Installation(tmp_path / "site", DATABASE_URL="") as site:
        site.run("restore", tmp_path / "long.zip")
        read = "from maintenance.records.models import Event; print(*{stop.cost for stop in Event.unscoped.all()})"
        assert site.python(read).strip() == cost
