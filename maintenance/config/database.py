"""Makes the database ready for this version."""

import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from maintenance.config.data_folder import setup_lock


def prepare() -> None:
    """Create or migrate the database, after backing up a SQLite one that holds something. Writes only to stderr."""
    settings.DATA_FOLDER.mkdir(parents=True, exist_ok=True, mode=0o700)
    with setup_lock(settings.DATA_FOLDER):
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(app in loader.migrated_apps for app, _name in loader.applied_migrations.keys() - loader.disk_migrations):
            raise CommandError(_("A newer version of Fleetcare has changed this database. Install that version."))
        if not executor.migration_plan(loader.graph.leaf_nodes()):
            return
        if loader.applied_migrations and connection.vendor == "sqlite":
            print(_("Backed up the database to %(path)s before updating it.") % {"path": _back_up()}, file=sys.stderr)
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _back_up() -> Path:
    folder = settings.DATA_FOLDER / "backups"
    folder.mkdir(exist_ok=True)
    path = folder / f"before-update-{datetime.now(UTC):%Y%m%d-%H%M%S}.sqlite3"
    partial = path.with_suffix(".partial")
    with closing(sqlite3.connect(partial)) as copy:
        connection.connection.backup(copy)
    return partial.replace(path)
