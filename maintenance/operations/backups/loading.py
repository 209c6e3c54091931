"""Fills an empty database from a backup: the tables as they were then, their rows, and the migrations since."""

from base64 import b64decode
from collections.abc import Callable, Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django.core.management import CommandError, call_command
from django.db import connection, transaction
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model
from django.utils.translation import gettext as _

from maintenance.operations.backups.reading import Backup, Table
from maintenance.records.money import for_sqlite


def load(backup: Backup) -> None:
    executor = MigrationExecutor(connection, progress_callback=_settle)
    whole_plan = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    state = executor.migrate([], plan=[step for step in whole_plan if _was_applied(step[0], backup)])
    models = {model._meta.db_table: model for model in state.apps.get_models(include_auto_created=True)}
    stored = {name: sorted(table.columns) for name, table in backup.tables.items()}
    expected = {name: sorted(str(field.column) for field in model._meta.local_fields) for name, model in models.items()}
    if differing := sorted(name for name in expected if stored.get(name) != expected[name]):
        message = _("The backup's table %(table)s is not as this version of Fleetcare expects. Nothing was changed.")
        raise CommandError(message % {"table": differing[0]})
    with transaction.atomic():
        for name, model in models.items():
            _fill(backup.tables[name], _decoded(backup, backup.tables[name], model))
        connection.check_constraints()
    executor = MigrationExecutor(connection, progress_callback=_settle)
    executor.migrate(executor.loader.graph.leaf_nodes())
    if connection.vendor == "sqlite":
        _restore_lost_digits(backup, models)
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)  # For what apps do after migrations.


def _was_applied(migration: Migration, backup: Backup) -> bool:
    """Itself or, if it squashes others, all of those."""
    return backup.migrations.issuperset(migration.replaces or [(migration.app_label, migration.name)])


def _settle(action: str, *_details: object) -> None:
    """PostgreSQL alters no table that has checks waiting for the end of the transaction."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _decoded(backup: Backup, table: Table, model: type[Model]) -> Iterator[list[object]]:
    decoders: dict[str, Callable[..., object]] = {"BinaryField": b64decode}
    if connection.features.has_native_duration_field:
        decoders["DurationField"] = lambda microseconds: timedelta(microseconds=microseconds)
    if connection.vendor == "sqlite":
        decoders["AmountField"] = decoders["DecimalField"] = lambda amount: for_sqlite(Decimal(str(amount)))
    coded = [
        (table.columns.index(str(field.column)), decoder)
        for field in model._meta.local_fields
        if (decoder := decoders.get(field.get_internal_type()))
    ]
    for row in backup.rows(table):
        for position, decoder in coded:
            row[position] = None if row[position] is None else decoder(row[position])
        yield row


def _restore_lost_digits(backup: Backup, models: dict[str, type[Model]]) -> None:
    """Version 0.1.0's amounts are exact if they come from PostgreSQL, but its columns on SQLite rounded the longest."""
    quoted = connection.ops.quote_name
    with transaction.atomic(), connection.cursor() as cursor:
        for name, model in models.items():
            table = backup.tables[name]
            for field in model._meta.local_fields:
                if field.get_internal_type() == "DecimalField":
                    amount, pk = table.columns.index(str(field.column)), table.columns.index("id")
                    rows = _decoded(backup, table, model)
                    longest = [(str(row[amount]), str(row[pk])) for row in rows if isinstance(row[amount], str)]
                    update = f"UPDATE {quoted(name)} SET {quoted(str(field.column))} = %s WHERE id = %s"
                    cursor.executemany(update, longest)


def _fill(table: Table, rows: Any) -> None:  # Django's stubs would refuse an iterator.
    name = connection.ops.quote_name(table.name)
    columns = ", ".join(map(connection.ops.quote_name, table.columns))
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f"DELETE FROM {name}")  # A migration may have put rows there, and the backup has those too.
        if connection.vendor == "sqlite":
            cursor.executemany(
                f"INSERT INTO {name} ({columns}) VALUES ({', '.join(['%s'] * len(table.columns))})", rows
            )
            if table.last_id:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table.name])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table.name, table.last_id])
        else:
            with cursor.copy(f"COPY {name} ({columns}) FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            if table.last_id:
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [name, table.last_id])
