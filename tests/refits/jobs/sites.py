"""An installation whose refits and imports can be held at a gate, and what tests ask of it."""

import json
import subprocess

from tests.processes import Installation, wait_for

RECORD = """
from maintenance.config.database import prepare
prepare()
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.records.models import Event
from tests.factories import make_event, make_fleet, make_machine
with scope(Company.objects.get_or_create(code="acme", name="Acme")[0]):
    for code in {codes!r}:
        machine = make_machine(f"T-{{Event.objects.count()}}", make_fleet(code))
        make_event(machine, "2024-03-01 08:00", "2024-03-01 12:00")
"""


class Site(Installation):
    def record_failure(self, *codes):
        self.python(RECORD.format(codes=codes))

    def refits(self, code, columns="state"):
        return self.query(
            f"SELECT {columns} FROM refits_refit r JOIN records_fleet f ON f.id = r.fleet_id "
            f"WHERE f.code = '{code}' ORDER BY r.id"
        )

    def states(self, code):
        return [state for (state,) in self.refits(code)]

    def reported_failures(self, code):
        rows = self.refits(code, "state, CAST(result AS TEXT)")
        return [json.loads(result)["kpis"]["failures"] for state, result in rows if state == "finished"]

    def builders(self, code):
        """The process id of each build that has read the records."""
        path = self.data / f"built-{code}"
        return [int(line) for line in path.read_text().split()] if path.exists() else []

    def hold(self, code):
        (self.data / f"hold-{code}").touch()

    def release(self, code):
        (self.data / f"hold-{code}").unlink()

    def settle(self):
        wait_for(lambda: not self.query("SELECT id FROM refits_refit WHERE state IN ('queued', 'running')"))


def open_site(folder, broker):
    return Site(folder, broker, DJANGO_SETTINGS_MODULE="tests.refits.jobs.gated")


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return not state or state.startswith("Z")
