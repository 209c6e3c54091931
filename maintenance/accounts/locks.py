"""One writer at a time in each company, on PostgreSQL. SQLite allows only one in all.

A write locks machines, records, fleets and queued refits, in an order that depends on what is written, so two writers
could each hold what the other needs. A transaction therefore takes its company's lock before any row's. Readers and
other companies never wait for it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import connection, transaction

from maintenance.accounts.managers import scoped_company_id

_LOCK_CLASS = int.from_bytes(b"turn")
_needed: ContextVar[bool] = ContextVar("locks_needed", default=True)


def lock_company() -> None:
    """Wait for the lock of the company in scope, and keep it until this transaction ends."""
    company_id = scoped_company_id.get()
    if company_id is not None and _needed.get() and connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_LOCK_CLASS, company_id % 2**31])


@contextmanager
def company_transaction() -> Iterator[None]:
    with transaction.atomic():
        lock_company()
        yield


@contextmanager
def without_locks() -> Iterator[None]:
    """For transactions that write only to this connection's temporary tables."""
    connection.ensure_connection()
    token, usual = _needed.set(False), getattr(connection, "transaction_mode", None)
    connection.transaction_mode = None  # type: ignore[attr-defined]  # SQLite then locks only what is written.
    try:
        yield
    finally:
        connection.transaction_mode = usual  # type: ignore[attr-defined]
        _needed.reset(token)
