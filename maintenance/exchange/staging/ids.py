"""Ids for the copy's new records, which they keep when they are brought over.

PostgreSQL gives out ids outside any transaction. On SQLite a range is reserved beforehand, and its rest given back.
"""

from django.db import connection, transaction

from maintenance.accounts.models import Change
from maintenance.exchange.staging.copies import MODELS

_TABLES = [model._meta.db_table for model in MODELS if model is not Change]


class Reservation:
    def __init__(self) -> None:
        # By table: the last id that was in use, and the last that is reserved.
        self._ranges: dict[str, tuple[int, int]] = {}

    def take(self, count: int | None) -> dict[str, int]:
        """By table, the id after which the copy's own begin. A trial reserves none."""
        if connection.vendor != "sqlite":
            return {}
        if count is None:
            return _last_ids()
        with transaction.atomic(), connection.cursor() as cursor:
            last = _last_ids()
            cursor.executemany("DELETE FROM main.sqlite_sequence WHERE name = %s", [[table] for table in last])
            cursor.executemany(
                "INSERT INTO main.sqlite_sequence VALUES (%s, %s)", [[table, last[table] + count] for table in last]
            )
        self._ranges = {table: (last[table], last[table] + count) for table in last}
        return last

    def give_back(self) -> None:
        """Where nobody has taken a later id meanwhile."""
        if not self._ranges:
            return
        with transaction.atomic(), connection.cursor() as cursor:
            for table, (last, reserved) in self._ranges.items():
                used = f"SELECT coalesce(max(id), 0) FROM main.{connection.ops.quote_name(table)}"
                statement = f"UPDATE main.sqlite_sequence SET seq = max(%s, ({used})) WHERE name = %s AND seq = %s"
                cursor.execute(statement, [last, table, reserved])

    def forget(self) -> None:
        self._ranges = {}


def _last_ids() -> dict[str, int]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT name, seq FROM main.sqlite_sequence")
        used = dict(cursor.fetchall())
    return {table: used.get(table, 0) for table in _TABLES}
