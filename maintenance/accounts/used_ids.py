"""Keeps a deleted record's id from being given out again, with its history, after a migration."""

from django.apps.registry import Apps
from django.db import connections


def reserve_used_ids(using: str, apps: Apps | None = None, **_signal: object) -> None:
    """SQLite alters a table by copying it, and then counts on from its last row. The trail knows the ids beyond."""
    connection = connections[using]
    if connection.vendor != "sqlite" or apps is None or "change" not in apps.all_models["accounts"]:
        return
    changes = apps.get_model("accounts", "Change")._base_manager.using(using).order_by("-object_id")
    with connection.cursor() as cursor:
        for model in apps.get_models():
            if last := changes.filter(table=model._meta.label_lower).values_list("object_id", flat=True).first():
                update = "UPDATE sqlite_sequence SET seq = %s WHERE name = %s AND seq < %s"
                cursor.execute(update, [last, model._meta.db_table, last])
