"""Makes the database ready for this version."""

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

_SCHEMA_LOCK = int.from_bytes(b"fleetcar")


def prepare() -> None:
    """Create or migrate the database, after backing up one that holds something. Writes only to stderr."""
    with schema_lock():
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(app in loader.migrated_apps for app, _name in loader.applied_migrations.keys() - loader.disk_migrations):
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
        if connection.vendor == "sqlite":
            yield
            return
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_SCHEMA_LOCK])
            try:
                yield
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_SCHEMA_LOCK])
