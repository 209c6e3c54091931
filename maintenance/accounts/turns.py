"""On PostgreSQL, the transactions that write to one company take turns, as all transactions do on SQLite.

A write locks machines, records, fleets and queued refits, in an order that depends on what is written, so two writers
could each hold what the other needs. Here a transaction's first write or lock inside `scope(company)` waits for the
company's turn, and keeps it to the end. Readers and other companies never wait.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from maintenance.accounts.scoping import company_in_scope

_LOCK_CLASS = int.from_bytes(b"turn")
_WRITES = re.compile(r"\s*(INSERT|UPDATE|DELETE)\b")


@dataclass(frozen=True)
class _Held:
    """Kept among the commit callbacks, which Django forgets exactly when PostgreSQL frees the lock."""

    company_id: int

    def __call__(self) -> None:
        pass


def install(*, connection: Any, **_signal: Any) -> None:
    if connection.vendor == "postgresql" and _in_turn not in connection.execute_wrappers:
        connection.execute_wrappers.insert(0, _in_turn)  # Wrappers that are added for a while are popped off the end.


def _in_turn(execute: Callable[..., Any], sql: Any, params: Any, many: bool, context: dict[str, Any]) -> Any:
    connection, company = context["connection"], company_in_scope()
    if company is not None and connection.in_atomic_block and _locks(str(sql)):
        held = _Held(company.pk)
        if not any(entry[1] == held for entry in connection.run_on_commit):
            with connection.wrap_database_errors:
                connection.connection.execute("SELECT pg_advisory_xact_lock(%s, %s)", [_LOCK_CLASS, company.pk % 2**31])
            connection.on_commit(held)
    return execute(sql, params, many, context)


def _locks(sql: str) -> bool:
    return bool(_WRITES.match(sql)) or " FOR UPDATE" in sql or " FOR NO KEY UPDATE" in sql
