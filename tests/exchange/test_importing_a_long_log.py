"""On a real server, where a worker does each step."""

import json
import signal
from datetime import datetime, timedelta

import pytest

from tests.operations.visitors import Visitor, form_fields
from tests.processes import Installation, wait_for

pytestmark = pytest.mark.processes

ROWS = 16_000
PAGE = "/import/1/"


def test_a_long_import_outlives_its_request_and_a_killed_server_and_lets_clerks_write(tmp_path):
    stops = (datetime(2020, 1, 1) + timedelta(hours=row) for row in range(ROWS))
    (log := tmp_path / "log.csv").write_text("machine,stopped_at\n" + "".join(f"Tractor,{stop}\n" for stop in stops))

    def status():
        return json.loads(visitor.page(f"{PAGE}status/"))

    def finished():
        wait_for(lambda: not status()["busy"])
        return visitor.page(PAGE)

    def start_importing(review):
        assert "<progress" in visitor.page(PAGE, form_fields(review) | {"action": "import"})
        assert 0 < wait_for(lambda: status().get("done")) < ROWS

    def count(table):
        return site.query(f"SELECT count(*) FROM {table}")[0][0]

    with Installation(tmp_path / "site") as site:
        server = site.start("serve", "--port", "0")
        visitor = Visitor(server)
        visitor.become_owner()
        assert "<progress" in visitor.upload("/import/", "files", log)
        review = finished()
        assert "16,000" in review

        start_importing(review)
        server.stop(signal.SIGKILL)
        Visitor(site.start("serve", "--port", visitor.url.rpartition(":")[2]))
        wait_for(lambda: site.query("SELECT attempts FROM exchange_upload") == [(2,)])
        visitor.submit("/admin/records/operator/add/", {"code": "Sara"})
        assert "/fleets/main/" in finished()
        assert (count("records_event"), count("records_operator")) == (ROWS, 1)

        assert "<progress" in visitor.submit(f"{PAGE}undo/", {})
        assert "Records removed: 16,002." in finished()
        assert (count("records_event"), count("records_operator")) == (0, 1)
