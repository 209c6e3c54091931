"""Two real connections, on the database that this run of the tests is using."""

import pytest

from tests.processes import Installation

pytestmark = pytest.mark.processes

# Each write is tried while another connection holds the lock. SQLite has only its own, which holds for all companies.
WRITES = """
from concurrent.futures import ThreadPoolExecutor
from django.db import OperationalError, connection, transaction
from maintenance.accounts.locks import company_transaction
from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare
from maintenance.records import rules, writing
from maintenance.records.models import Machine, Operator
from maintenance.refits import queue
from tests.factories import make_machine
prepare()
acme, rival = (Company.objects.create(code=code, name=code) for code in ("acme", "rival"))
def waits(company, write):
    impatient = "SET lock_timeout = 200" if connection.vendor == "postgresql" else "PRAGMA busy_timeout = 200"
    connection.cursor().execute(impatient)
    try:
        with scope(company):
            write()
    except OperationalError:
        return True
    return False
with scope(acme):
    machine = make_machine()
    writes = [
        Operator(code="Sara").save,
        machine.delete,
        lambda: writing.save(Operator(code="Omid")),
        transaction.atomic(lambda: rules.check([machine])),
        lambda: queue.request(machine.fleet, force=True),
    ]
    with ThreadPoolExecutor(1) as other:
        with company_transaction():
            print([other.submit(waits, acme, write).result() for write in writes])
            print(other.submit(waits, acme, Machine.objects.count).result())
            print(other.submit(waits, rival, Operator(code="Sara").save).result() == (connection.vendor == "sqlite"))
        print(other.submit(waits, acme, Operator(code="Reza").save).result())
"""


def test_every_way_of_writing_waits_for_the_companys_lock_and_reading_does_not(tmp_path):
    with Installation(tmp_path) as site:
        writers, reader, only_on_sqlite, afterwards = site.python(WRITES).splitlines()

    assert writers == str([True] * 5)
    assert (reader, only_on_sqlite, afterwards) == ("False", "True", "False")
