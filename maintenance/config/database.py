"""Makes the database ready for this version."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from io import StringIO
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from maintenance.config.data_folder import setup_lock

RESTORING = "restoring-"
# Its tables hold only the wrong passwords of the last minutes, and its version need not follow Fleetcare's.
PASSING_APP = "axes"
_SCHEMA_LOCK = int.from_bytes(b"fleetcar")


def prepare() -> None:
    """Create or migrate the database, after backing up one that holds something. Writes only to stderr."""
    check_encoding()
    with schema_lock():
        executor = MigrationExecutor(connection)
        loader = executor.loader
        unknown = {app for app, _name in loader.applied_migrations.keys() - loader.disk_migrations}
        if unknown & loader.migrated_apps - {PASSING_APP}:
            raise CommandError(_("A newer version of Fleetcare has changed this database. Install that version."))
        if not executor.migration_plan(loader.graph.leaf_nodes()):
            return
        if applied := len(loader.applied_migrations):
            # Named by the schema, so that an update that fails again and again neither fills the disk nor overwrites
            # the copy from before its first step.
            path = backups_folder() / f"before-update-{datetime.now(UTC):%Y%m%d}-{applied}.zip"
            call_command("backup", path, stdout=StringIO())
            print(_("Backed up the database to %(path)s before updating it.") % {"path": path}, file=sys.stderr)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def check_encoding() -> None:
    if connection.vendor == "postgresql":
        connection.ensure_connection()
        if (encoding := connection.connection.info.parameter_status("server_encoding")) != "UTF8":
            message = _(
                "The database's encoding is %(encoding)s, in which Persian fails. Make a new one with "
                "“createdb --encoding UTF8 --locale C.UTF-8 --template template0”. If this one holds records, move "
                "them with “fleetcare backup” and “fleetcare restore”."
            )
            raise CommandError(message % {"encoding": encoding})


def backups_folder() -> Path:
    """Where the backups that Fleetcare makes by itself are kept."""
    path: Path = settings.DATA_FOLDER / "backups"
    path.mkdir(exist_ok=True, mode=0o700)
    return path


@contextmanager
def schema_lock() -> Iterator[None]:
    """Held while tables are made or replaced. On PostgreSQL it holds for processes on other computers too."""
    settings.DATA_FOLDER.mkdir(parents=True, exist_ok=True, mode=0o700)
    with setup_lock(settings.DATA_FOLDER):
        # A restore holds this lock while it lives, so these are left from one that was killed.
        for abandoned in settings.DATA_FOLDER.glob(f"{RESTORING}*"):
            shutil.rmtree(abandoned, ignore_errors=True)
        if connection.vendor == "sqlite":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_SCHEMA_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_SCHEMA_LOCK])
