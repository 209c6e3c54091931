"""Writes a backup: a zip file that is the same for SQLite and PostgreSQL, and needs the tools of neither.

    manifest.json       the applied migrations, and each table's columns, number of rows and last id
    tables/NAME.jsonl   one JSON array for each row. Times are in UTC, and a JSON column is held as text
    secret_key          if the data folder has one

The tables are read without the models, so a database of an older or a newer version can be backed up too.
"""

import json
import os
import tempfile
import zipfile
from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from uuid import UUID

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder

FORMAT = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret_key"
MIGRATIONS_TABLE = "django_migrations"
_ROWS_AT_ONCE, _PHOTOS_AT_ONCE = 200, 10


def member(table: str) -> str:
    return f"tables/{table}.jsonl"


def write(path: Path) -> None:
    """Back up the installation as it is at one moment, without holding up writers."""
    with whole_or_absent(path) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as file:
        with _snapshot():
            manifest = {
                "format": FORMAT,
                "version": version("fleetcare"),
                "made_at": datetime.now(UTC).isoformat(timespec="seconds"),
                "migrations": sorted(MigrationRecorder(connection).applied_migrations()),
                "tables": {table: _write_table(file, table) for table in tables() if table != MIGRATIONS_TABLE},
            }
        if (key := settings.DATA_FOLDER / SECRET_KEY).exists():
            file.writestr(SECRET_KEY, key.read_bytes())
        file.writestr(MANIFEST, json.dumps(manifest, indent=1))


def tables() -> list[str]:
    """Those of every app that has ever been migrated here. Other programs' tables in the database are left alone."""
    apps = {app for app, _name in MigrationRecorder(connection).applied_migrations()}
    prefixes = tuple(f"{app}_" for app in {"django", *apps})
    current = set(connection.introspection.django_table_names())
    return [name for name in connection.introspection.table_names() if name.startswith(prefixes) or name in current]


@contextmanager
def whole_or_absent(path: Path) -> Iterator[Path]:
    """A file that its owner alone can read, and that takes the place of `path` only once it is safely on disk."""
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}-", suffix=".partial")
    os.close(descriptor)
    partial = Path(name)
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def _snapshot() -> Iterator[None]:
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")  # Django's own transaction would take the write lock.
            try:
                yield
            finally:
                connection.connection.rollback()
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _write_table(file: zipfile.ZipFile, table: str) -> dict[str, object]:
    encode = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), default=_portable).encode
    count = 0
    with connection.chunked_cursor() as cursor, file.open(member(table), "w", force_zip64=True) as lines:
        cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
        columns = [column[0] for column in cursor.description]
        while rows := cursor.fetchmany(_PHOTOS_AT_ONCE if table == "shop_photo" else _ROWS_AT_ONCE):
            lines.write("".join([f"{encode(row)}\n" for row in rows]).encode())
            count += len(rows)
    return {"columns": columns, "rows": count, "last_id": _last_id(table) if "id" in columns else None}


def _last_id(table: str) -> int | None:
    """The highest ever given out. If a deleted record's id were used again, the new one would inherit its history."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, 'id')::regclass)",
                [connection.ops.quote_name(table)],
            )
        last: int | None = cursor.fetchone()[0]
    return last


def _portable(value: object) -> str | int:
    """The form that Django stores in SQLite, which PostgreSQL reads too."""
    if isinstance(value, datetime):
        return str(value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value)
    if isinstance(value, date | time | Decimal):
        return str(value)
    if isinstance(value, UUID):
        return value.hex
    if isinstance(value, timedelta):
        return value // timedelta(microseconds=1)
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")
