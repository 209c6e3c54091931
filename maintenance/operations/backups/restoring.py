"""Puts a backup in the installation's place, in one step that happens whole or not at all."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.db import DEFAULT_DB_ALIAS, DatabaseError, DataError, IntegrityError, connection, connections, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils.translation import gettext as _

from maintenance.config.database import RESTORING, backups_folder, check_encoding, schema_lock
from maintenance.operations.backups import archive
from maintenance.operations.backups.loading import load
from maintenance.operations.backups.reading import Backup


def restore(backup: Backup) -> Path | None:
    """Returns the file that keeps what was replaced, if there was anything."""
    check_encoding()
    with schema_lock():
        try:
            kept = _into_sqlite(backup) if connection.vendor == "sqlite" else _into_postgresql(backup)
        except (DataError, IntegrityError) as error:
            message = _("The database refused the backup's records, so nothing was changed: %(reason)s")
            raise CommandError(message % {"reason": str(error).strip()}) from error
        if backup.secret_key:
            with archive.whole_or_absent(settings.DATA_FOLDER / archive.SECRET_KEY) as partial:
                partial.write_bytes(backup.secret_key)
    return kept


def _into_postgresql(backup: Backup) -> Path | None:
    kept = _keep_present()
    with transaction.atomic():
        if tables := archive.tables():
            with connection.cursor() as cursor:
                cursor.execute(f"DROP TABLE {', '.join(map(connection.ops.quote_name, tables))}")
        load(backup)
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, archive.tables()))}")
    return kept


def _into_sqlite(backup: Backup) -> Path | None:
    with tempfile.TemporaryDirectory(dir=settings.DATA_FOLDER, prefix=RESTORING) as folder:
        staged = Path(folder) / "fleetcare.sqlite3"
        with _as_the_database(staged):
            load(backup)
        try:
            kept = _keep_present()
        except DatabaseError as error:
            if not _is_damage(error):
                raise
            kept = _set_aside()
        connection.ensure_connection()
        # Not a renamed file: SQLite's own copy is one transaction, and keeps the write-ahead log in step.
        with closing(sqlite3.connect(staged)) as source, connection.wrap_database_errors:
            source.backup(connection.connection)
    return kept


@contextmanager
def _as_the_database(path: Path) -> Iterator[None]:
    """Migrations that move data use the default connection, so the file has to be that for a while."""
    real = connections[DEFAULT_DB_ALIAS]
    options = {"init_command": "PRAGMA synchronous=OFF"}
    staged = type(real)(real.settings_dict | {"NAME": path, "OPTIONS": options}, DEFAULT_DB_ALIAS)
    connections[DEFAULT_DB_ALIAS] = staged
    try:
        yield
    finally:
        staged.close()
        connections[DEFAULT_DB_ALIAS] = real


def _keep_present() -> Path | None:
    if not MigrationRecorder(connection).applied_migrations():
        return None
    path = _unused("before-restore", ".zip")
    archive.write(path)
    return path


def _is_damage(error: BaseException) -> bool:
    name = getattr(error.__cause__ or error, "sqlite_errorname", "")
    return name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))


def _set_aside() -> Path:
    """A damaged file cannot be backed up, but something may yet be saved from it."""
    connection.close()
    path = _unused("damaged", ".sqlite3")
    for suffix in ("-wal", "-shm", ""):
        if (part := Path(f"{connection.settings_dict['NAME']}{suffix}")).exists():
            shutil.move(part, f"{path}{suffix}")
    return path


def _unused(kind: str, suffix: str) -> Path:
    return backups_folder() / f"{kind}-{datetime.now(UTC):%Y%m%d-%H%M%S-%f}{suffix}"
