"""Clerks at the admin's form of a real server, on the database that this run of the tests is using."""

import re
import signal
import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from http.client import HTTPException
from itertools import count

import pytest

from tests.operations.visitors import Visitor, form_fields
from tests.processes import BROKERS, wait_for
from tests.refits.jobs.sites import has_ended, open_site

pytestmark = pytest.mark.processes

FORM = "/admin/records/event/add/"
CLERKS = 20
IMPORTED = 10_000

OPPOSITE_ORDERS = """
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from django.db import transaction
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Machine
from tests.factories import make_event
both_half_way = threading.Barrier(2)
def write(order):
    with scope(Company.objects.get()), transaction.atomic():
        first, second = Machine.objects.order_by(order)
        make_event(first, "2024-04-01" if order == "pk" else "2024-04-02")
        with suppress(threading.BrokenBarrierError):
            both_half_way.wait(2)
        make_event(second, "2024-04-01" if order == "pk" else "2024-04-02")
list(ThreadPoolExecutor(2).map(write, ["pk", "-pk"]))
"""


class Shop:
    """A server with fleets a and b, of one machine and one failure each, and somebody logged in."""

    def __init__(self, site, *flags):
        site.record_failure("a", "b")
        self.site, self.server = site, site.start("serve", "--port", "0", *flags)
        self.visitor = Visitor(self.server)
        self.visitor.become_owner()
        self.acknowledged = []
        self._token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.visitor.page(FORM))[1]
        self._numbers = count()

    def record_failure(self):
        number = next(self._numbers)
        stopped = datetime(2024, 3, 2) + timedelta(hours=3 * number)
        times = {"stopped_at": stopped, "returned_at": stopped + timedelta(hours=1)}
        fields = {name: f"{moment:%Y-%m-%d %H:%M}" for name, moment in times.items()}
        fields |= {"machine": 1 + number % 2, "kind": "failure", "reference": f"clerk-{number}"}
        status, page = self.visitor.open(FORM, fields | {"csrfmiddlewaretoken": self._token, "_addanother": "1"})
        while status == 503:  # As the page does by itself.
            time.sleep(0.5)
            status, page = self.visitor.open(FORM, form_fields(page[page.index("<main") :]))
        assert status == 200 and "errornote" not in page, re.findall('class="errorlist.*', page)
        self.acknowledged.append(fields["reference"])

    def stored(self):
        return [name for (name,) in self.site.query("SELECT reference FROM records_event WHERE reference <> ''")]


@pytest.fixture
def site(tmp_path):
    with open_site(tmp_path, BROKERS[-1]) as site:
        yield site


def write_log(site, rows, note=""):
    """For the machine that clerks write to as well, and for new ones."""
    lines = ["machine,stopped_at,returned_at,note"]
    for number in range(rows):
        stopped = datetime(2023, 1, 1) + timedelta(hours=20 * (number // 20))
        lines.append(f"T-{2 * (number % 20)},{stopped},{stopped + timedelta(hours=1)},{note}")
    (path := site.folder / "log.csv").write_text("\n".join(lines))
    return path


def events_and_their_audit(site):
    [counts] = site.query(
        "SELECT (SELECT count(*) FROM records_event), "
        "(SELECT count(*) FROM accounts_change WHERE \"table\" = 'records.event')"
    )
    return counts


def test_twenty_clerks_lose_nothing_during_a_long_import_and_a_refit(site):
    site.data.mkdir()
    site.hold("b")
    site.hold("import")
    shop = Shop(site)
    wait_for(lambda: site.builders("b"))
    importing = site.start("import_records", write_log(site, IMPORTED), "--company", "acme", "--fleet", "a")
    wait_for(lambda: site.builders("import") or importing.poll() is not None)

    with ThreadPoolExecutor(CLERKS) as clerks:
        entries = [clerks.submit(shop.record_failure) for _ in range(3 * CLERKS)]
        try:
            for entry in entries:  # None of them waits for the import's checks.
                entry.result()
        finally:
            site.release("import")

    assert importing.wait() == 0, importing.output
    assert sorted(shop.stored()) == sorted(shop.acknowledged) and len(shop.acknowledged) == 3 * CLERKS
    assert events_and_their_audit(site) == (2 + IMPORTED + 3 * CLERKS,) * 2
    site.release("b")
    wait_for(lambda: site.reported_failures("b")[-1:] == [1 + 3 * CLERKS // 2])
    assert not re.search("locked|deadlock|django.db", shop.server.output + importing.output)


def test_a_server_killed_during_writes_keeps_every_record_that_it_acknowledged(site):
    shop = Shop(site, "--web-only")

    def work():
        try:
            while True:
                shop.record_failure()
        except (OSError, HTTPException):
            pass

    clerks = [threading.Thread(target=work, daemon=True) for _ in range(4)]
    for clerk in clerks:
        clerk.start()
    wait_for(lambda: len(shop.acknowledged) >= 20)
    shop.server.stop(signal.SIGKILL)
    for clerk in clerks:
        clerk.join()

    assert set(shop.acknowledged) <= set(shop.stored())
    assert events_and_their_audit(site) == (2 + len(shop.stored()),) * 2
    assert (site.states("a"), site.states("b")) == (["queued"], ["queued"])


def test_a_worker_killed_during_an_import_leaves_none_of_it_and_the_next_one_imports_it(site):
    shop = Shop(site, "--web-only")
    visitor, page = shop.visitor, "/import/1/"
    assert "data-no-worker>" in visitor.upload("/import/", "files", write_log(site, 1000))
    site.start("scheduler")
    wait_for(site.waiting_messages)
    site.lose_messages()
    worker = site.start("worker")
    review = wait_for(lambda: 'name="checked"' in (text := visitor.page(page)) and text)
    trials = len(site.builders("import"))
    site.hold("import")
    visitor.page(page, form_fields(review) | {"action": "import"})
    [importer] = wait_for(lambda: site.builders("import")[trials:])
    worker.stop(signal.SIGKILL)
    wait_for(lambda: has_ended(importer))

    assert events_and_their_audit(site) == (2, 2)
    assert site.query("SELECT count(*) FROM records_machine") == [(2,)]
    site.release("import")
    site.start("worker")
    wait_for(lambda: "What the import did" in visitor.page(page))
    assert events_and_their_audit(site) == (1002, 1002)


def test_an_upload_does_not_wait_behind_a_refit(site):
    site.data.mkdir()
    site.hold("b")
    visitor = Shop(site).visitor
    wait_for(lambda: site.builders("b"))
    visitor.upload("/import/", "files", write_log(site, 20))

    wait_for(lambda: 'name="checked"' in visitor.page("/import/1/"))
    assert site.states("b")[0] == "running"


def test_saving_never_waits_for_the_broker_because_it_never_calls_it(site):
    with socket.create_server(("127.0.0.1", 0)) as silent_broker:
        site.env["REDIS_URL"] = f"redis://127.0.0.1:{silent_broker.getsockname()[1]}/0"
        shop = Shop(site, "--web-only")
        shop.record_failure()

        assert shop.stored() == ["clerk-0"]
        silent_broker.setblocking(False)
        with pytest.raises(BlockingIOError):
            silent_broker.accept()


def test_two_transactions_that_write_to_two_fleets_in_opposite_orders_both_succeed(site):
    site.record_failure("a", "b")
    site.python(OPPOSITE_ORDERS)

    assert events_and_their_audit(site) == (6, 6)
