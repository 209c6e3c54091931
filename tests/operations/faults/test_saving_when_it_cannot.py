"""A real server, while another process writes or the disk is full."""

import json
import resource
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import pytest

from tests.operations.visitors import OWNER, Visitor, form_fields
from tests.processes import BROKERS, wait_for
from tests.refits.jobs.sites import Site, open_site

pytestmark = pytest.mark.processes

HOLD_THE_LOCK = """
import time
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records import writing
with scope(Company.objects.get()), writing.batch():
    print("holding")
    time.sleep(600)
"""
NEW_KEY = """
from maintenance.accounts.models import ApiKey, Company
from maintenance.accounts.scoping import scope
with scope(Company.objects.get()):
    print(ApiKey(name="test", can_write=True).issue())
"""
BREAKDOWN = "/admin/shop/breakdown/"


class Office:
    def __init__(self, site):
        site.record_failure("a")
        self.site, self.server = site, site.start("serve", "--port", "0", "--web-only")
        self.clerk = Visitor(self.server)
        self.clerk.become_owner()
        self.key = {"Authorization": f"Api-Key {site.python(NEW_KEY).strip()}", "Content-Type": "application/json"}
        self.token = form_fields(self.clerk.page("/admin/"))["csrfmiddlewaretoken"]

    def save(self, note):
        return self.clerk.open(BREAKDOWN, {"machine": "T-0", "note": note, "csrfmiddlewaretoken": self.token})

    def post(self, note):
        body = json.dumps({"machine": "T-0", "stopped_at": "2024-05-01T10:00:00Z", "note": note}).encode()
        return self.clerk.open("/api/v1/events/", body, **self.key)

    def send_again(self, page):
        return self.clerk.open(BREAKDOWN, form_fields(page[page.index("<main") :]))

    def notes(self):
        return [note for (note,) in self.site.query("SELECT note FROM records_event WHERE note <> ''")]


def test_behind_a_long_writer_people_read_and_log_in_and_a_save_is_kept_and_sent_again(tmp_path):
    with open_site(tmp_path, BROKERS[-1]) as site:
        office = Office(site)
        writer = site.start("shell", "--no-imports", "--command", HOLD_THE_LOCK)
        wait_for(lambda: "holding" in writer.output)

        with ThreadPoolExecutor(40) as clerks:
            saves = [clerks.submit(office.save, 'نشتی "روغن" <b>') for _clerk in range(40)]
            newcomer = Visitor(office.server)
            assert "errornote" in newcomer.submit("/admin/login/", {"username": "owner", "password": "wrong"})
            assert "Log out" in newcomer.submit("/admin/login/", {"username": "owner", "password": OWNER["password1"]})
            assert json.loads(newcomer.open("/health/")[1])["checks"]["database"] == "ok"
            since = json.loads(newcomer.page("/api/v1/events/?changed_since=2020-01-01T00:00:00Z", **office.key))
            assert len(since["results"]) == 1 and since["complete_until"] >= "2020-01-01"
            status, answer = office.post("by the API")
            assert status == 503 and "Nothing was saved" in json.loads(answer)["detail"]
        assert {save.result()[0] for save in saves} == {503} and not office.notes()
        kept = saves[0].result()[1]
        assert "data-send-again-after" in kept

        writer.stop()
        assert office.send_again(kept)[0] == 200 and office.notes() == ['نشتی "روغن" <b>']
        assert "Traceback" not in office.server.output


def test_on_a_full_disk_nothing_is_half_saved_and_everybody_is_told(tmp_path):
    with Site(tmp_path, DATABASE_URL="") as site:
        office = Office(site)
        # The server's log is short, and its database cannot grow.
        resource.prlimit(office.server.pid, resource.RLIMIT_FSIZE, (20_000, -1))
        status, kept = office.save("oil leak " * 3000)
        assert status == 503 and "disk is full" in kept and "data-send-again-after" not in kept
        status, answer = office.post("by the API " * 3000)
        assert status == 503 and "disk is full" in json.loads(answer)["detail"]
        assert json.loads(office.clerk.open("/health/")[1])["checks"]["disk"] == "full" and not office.notes()

        resource.prlimit(office.server.pid, resource.RLIMIT_FSIZE, (-1, -1))
        assert office.send_again(kept)[0] == 200 and len(office.notes()) == 1
        assert json.loads(office.clerk.open("/health/")[1])["checks"]["disk"] != "full"

        for command, said in (
            (["backup", "out/all.zip"], "No backup was written"),
            (["export_records", "out", "--company", "acme"], "No file there was replaced"),
        ):
            done = subprocess.run(
                [sys.executable, "-B", "-c", "from maintenance.operations.cli import main; main()", *command],
                env=site.env,
                cwd=site.folder,
                capture_output=True,
                text=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
            )
            assert done.returncode == 1 and said in done.stderr and "disk is full" in done.stderr
            assert "Traceback" not in done.stderr and not list((site.folder / "out").iterdir())


def test_a_large_request_from_nobody_is_refused_on_its_headers(tmp_path):
    with open_site(tmp_path, "filesystem") as site:
        office = Office(site)
        address = urlsplit(office.clerk.url)

        def answer(path, cookie=""):
            with socket.create_connection((address.hostname, address.port), timeout=30) as wire:
                headers = f"Host: localhost\r\nContent-Length: 200000000\r\nExpect: 100-continue\r\nCookie: {cookie}"
                wire.sendall(f"POST {path} HTTP/1.1\r\n{headers}\r\n\r\n".encode())
                return int(wire.recv(12)[-3:])

        assert [answer(path, "sessionid=made0up0000") for path in ("/api/v1/events/", "/import/")] == [413, 413]
        assert answer("/import/", f"sessionid={office.clerk.cookies['sessionid']}") == 100
