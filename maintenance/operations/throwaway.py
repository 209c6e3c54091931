"""The tables of a database that lasts for one command."""

from django.apps import apps
from django.conf import settings
from django.db import connection

from maintenance.operations.environment import THROWAWAY_FOLDER_NAME
from maintenance.records.models import Event


def is_throwaway() -> bool:
    return settings.DATA_FOLDER.name == THROWAWAY_FOLDER_NAME and connection.vendor == "sqlite"


def create_tables() -> None:
    """Straight from the models. It has nothing to carry forward, and migrations take longer than a small report."""
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        # The others serve pages and lists, and would double the time to write a long log.
        stops = editor.quote_name(Event._meta.db_table)
        editor.deferred_sql = [
            statement
            for statement in editor.deferred_sql
            if not str(statement).startswith("CREATE INDEX")
            or f"ON {stops}" not in str(statement)
            or "machine_id" in str(statement)
        ]
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA synchronous = OFF")
