"""The temporary tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.db import Error, connection, models, transaction
from django.db.backends.utils import CursorWrapper
from django.db.models import Max

from maintenance.accounts.locks import without_locks
from maintenance.accounts.models import Change, Company
from maintenance.records.models import RECORDS, Event

# A table refers only to those before it.
MODELS: tuple[type[models.Model], ...] = (Company, *RECORDS, Change)
Ids = Mapping[type[models.Model], list[int]]


@dataclass(frozen=True)
class Edits:
    """What was done on the copy. New records are known by their ids: they follow all that were copied."""

    added: dict[type[models.Model], range]
    changed: Ids
    deleted: Ids


def name_of(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def aside(model: type[models.Model]) -> str:
    """The copy's name once the real table is in view again."""
    return connection.ops.quote_name(f"staged_{model._meta.db_table}")


def columns_of(fields: Iterable[models.Field]) -> list[str]:
    return [connection.ops.quote_name(str(field.column)) for field in fields]


class Copies:
    def __init__(self) -> None:
        # The company's last entry in the audit trail that the copy is sure to include.
        self.last_change = 0
        self._last_copied: dict[type[models.Model], int] = {}

    def make(self, company: Company | None, first_ids: Mapping[str, int]) -> None:
        company_id = company.pk if company else 0
        with transaction.atomic(), connection.cursor() as cursor:
            trail = Change.unscoped.filter(company_id=company_id)
            self.last_change = trail.aggregate(last=Max("pk"))["last"] or 0
            # Of the trail, an import reads only what was entered under a former time zone.
            settings = Change.unscoped.filter(table=Company._meta.label_lower, object_id=company_id)
            rezoned = settings.filter(before__has_key="time_zone").exists()
            schema = _real_schema(cursor)
            # Last table first: whatever a row refers to is then there, even if people go on entering records.
            for model in reversed(MODELS):
                cursor.execute(f"CREATE TEMPORARY TABLE {name_of(model)} ({_definition(model, schema, cursor)})")
                names = ", ".join(columns_of(model._meta.concrete_fields))
                copy = f"INSERT INTO {name_of(model)} ({names}) SELECT {names} FROM {schema}.{name_of(model)}"
                if model is Company:
                    cursor.execute(copy)
                elif company and (rezoned or model is not Change):
                    cursor.execute(f"{copy} WHERE company_id = %s", [company_id])
                _index(model, cursor)
                self._last_copied[model] = _ids_after(0, model, cursor).stop - 1
            if first_ids:
                cursor.executemany("DELETE FROM temp.sqlite_sequence WHERE name = %s", [[name] for name in first_ids])
                cursor.executemany("INSERT INTO temp.sqlite_sequence VALUES (%s, %s)", list(first_ids.items()))

    def guide_the_planner(self) -> None:
        """PostgreSQL gathers no statistics of temporary tables. Taking one for empty, it would scan it for each row."""
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                for setting in ("enable_nestloop = off", "jit = off", "default_statistics_target = 2"):
                    cursor.execute(f"SET LOCAL {setting}")
                cursor.execute(f"ANALYZE {', '.join(f'pg_temp.{name_of(model)}' for model in MODELS)}")

    def edits(self) -> Edits:
        by_label = {model._meta.label_lower: model for model in MODELS}
        ids: dict[str, dict[type[models.Model], list[int]]] = defaultdict(lambda: defaultdict(list))
        trail = Change.unscoped.filter(pk__gt=self._last_copied[Change]).exclude(action=Change.Action.CREATED)
        for action, table, pk in trail.order_by().values_list("action", "table", "object_id").distinct():
            if pk <= self._last_copied[by_label[table]]:
                ids[action][by_label[table]].append(pk)
        with connection.cursor() as cursor:
            added = {model: _ids_after(last, model, cursor) for model, last in self._last_copied.items()}
        return Edits(added, ids[Change.Action.CHANGED], ids[Change.Action.DELETED])

    def set_aside(self) -> None:
        with connection.cursor() as cursor:
            for model in MODELS:
                cursor.execute(f"ALTER TABLE {_temporary()}.{name_of(model)} RENAME TO {aside(model)}")

    def drop(self) -> None:
        try:
            with without_locks(), transaction.atomic(), connection.cursor() as cursor:
                for name in (name(model) for model in self._last_copied for name in (name_of, aside)):
                    cursor.execute(f"DROP TABLE IF EXISTS {_temporary()}.{name}")
        except BaseException as error:
            connection.close()  # A copy that stayed would take in all that this connection writes later.
            if not isinstance(error, Error):
                raise


def _temporary() -> str:
    return "temp" if connection.vendor == "sqlite" else "pg_temp"


def _real_schema(cursor: CursorWrapper) -> str:
    if connection.vendor == "sqlite":
        return "main"
    cursor.execute("SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = %s::regclass", [name_of(Company)])
    return str(cursor.fetchone()[0])


def _definition(model: type[models.Model], schema: str, cursor: CursorWrapper) -> str:
    """Without constraints. The rules stand in for them here, and the real tables still have them."""
    if connection.vendor == "sqlite":
        key = "integer PRIMARY KEY AUTOINCREMENT"
    else:
        cursor.execute("SELECT quote_literal(pg_get_serial_sequence(%s, 'id'))", [f"{schema}.{name_of(model)}"])
        key = f"bigint PRIMARY KEY DEFAULT nextval({cursor.fetchone()[0]})"
    fields = model._meta.concrete_fields
    types = (key if field.primary_key else field.db_type(connection) for field in fields)
    return ", ".join(f"{column} {kind}" for column, kind in zip(columns_of(fields), types, strict=True))


def _index(model: type[models.Model], cursor: CursorWrapper) -> None:
    """Only what is looked up row by row, since each index slows the writing."""
    wanted = {"reference": " WHERE NOT (reference = '')"} if model is Event else {"event_id": "", "machine_id": ""}
    for field in model._meta.concrete_fields:
        if field.column in wanted:
            index = connection.ops.quote_name(f"staged_{model._meta.db_table}_{field.column}")
            cursor.execute(f"CREATE INDEX {index} ON {name_of(model)} ({field.column}){wanted[field.column]}")


def _ids_after(last: int, model: type[models.Model], cursor: CursorWrapper) -> range:
    later = f"FROM {name_of(model)} WHERE id > {last}"
    cursor.execute(f"SELECT (SELECT min(id) {later}), (SELECT max(id) {later})")
    first, final = cursor.fetchone()
    return range(first, final + 1) if first else range(last + 1, last + 1)
