"""Columns of values into a table, in the quickest way that each database has."""

from collections.abc import Callable, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache, partial
from itertools import chain
from operator import attrgetter, itemgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from pydantic_core import to_json

Columns = Mapping[models.Field, Sequence[Any]]

_STORED_AS_THEY_ARE = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.ForeignKey)
# These go in one statement.
_FEW = 50


def columns_of(rows: Sequence[models.Model], fields: Sequence[models.Field]) -> Columns:
    """In one pass over the rows, and past Django's descriptors unless a field has not been loaded."""
    names = ["id", *(field.attname for field in fields)]
    try:
        lines = list(map(itemgetter(*names), map(vars, rows)))
    except KeyError:
        lines = list(map(attrgetter(*names), rows))
    _ids, *columns = zip(*lines, strict=True)
    return dict(zip(fields, columns, strict=True))


def insert(model: type[models.Model], columns: Columns, *, with_ids: bool) -> Sequence[int]:
    connection = connections[DEFAULT_DB_ALIAS]
    table, count = connection.ops.quote_name(model._meta.db_table), len(next(iter(columns.values())))
    prepared = {_name(field, connection): _prepared(field, values, connection) for field, values in columns.items()}
    if count <= _FEW:
        lines = ", ".join([f"({', '.join(['%s'] * len(prepared))})"] * count)
        with connection.cursor() as cursor:
            statement = f"INSERT INTO {table} ({', '.join(prepared)}) VALUES {lines} RETURNING id"
            cursor.execute(statement, list(chain(*zip(*prepared.values(), strict=True))))
            # Ids rise in the order of insertion, whatever the order in which they are returned.
            return sorted(pk for (pk,) in cursor.fetchall())
    if connection.vendor == "sqlite":
        return _insert_many(table, prepared, count, connection)
    return _copy(table, prepared, count * with_ids, connection)


def update(model: type[models.Model], columns: Columns, ids: Sequence[int]) -> None:
    connection = connections[DEFAULT_DB_ALIAS]
    settings = ", ".join(f"{_name(field, connection)} = %s" for field in columns)
    lines = list(zip(*(_prepared(field, values, connection) for field, values in columns.items()), ids, strict=True))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"UPDATE {connection.ops.quote_name(model._meta.db_table)} SET {settings} WHERE id = %s", lines
        )


def _insert_many(
    table: str, columns: dict[str, Sequence[object]], count: int, connection: BaseDatabaseWrapper
) -> range:
    """Binding a value costs SQLite as much as storing it, so one that every row shares is written in the statement."""
    shared: dict[str, Any] = {name: values[0] for name, values in columns.items() if _is_constant(values)}
    bound = {name: values for name, values in columns.items() if name not in shared}
    with connection.cursor() as cursor:
        literals = []
        if shared:
            cursor.execute(f"SELECT {', '.join(['quote(%s)'] * len(shared))}", list(shared.values()))
            literals = [literal.replace("%", "%%") for literal in cursor.fetchone()]
        names, marks = ", ".join([*bound, *shared]), ", ".join(["%s"] * len(bound) + literals)
        lines = list(zip(*bound.values(), strict=True)) or [()] * count
        cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks})", lines)
        cursor.execute("SELECT last_insert_rowid()")
        last = cursor.fetchone()[0]
    return range(last - count + 1, last + 1)


def _copy(
    table: str, columns: dict[str, Sequence[object]], ids_wanted: int, connection: BaseDatabaseWrapper
) -> list[int]:
    """COPY returns nothing, so the ids are drawn first. The name of their sequence is the real table's."""
    ids: list[int] = []
    with connection.cursor() as cursor:
        if ids_wanted:
            sequence = "SELECT pg_get_serial_sequence(quote_ident(current_schema()) || '.' || %s, 'id')::regclass"
            cursor.execute(f"SELECT nextval(({sequence})) FROM generate_series(1, %s) ORDER BY 1", [table, ids_wanted])
            ids = [pk for (pk,) in cursor.fetchall()]
            columns = {**columns, "id": ids}
        with connection.wrap_database_errors, cursor.copy(f"COPY {table} ({', '.join(columns)}) FROM STDIN") as copy:
            for line in zip(*columns.values(), strict=True):
                copy.write_row(line)
    return ids


def _name(field: models.Field, connection: BaseDatabaseWrapper) -> str:
    return str(connection.ops.quote_name(str(field.column)))


def _is_constant(values: Sequence[object]) -> bool:
    """A float is left out, since its text may not read back exactly."""
    return not isinstance(values[0], float) and values[0] == values[-1] and values.count(values[0]) == len(values)


def _prepared(field: models.Field, values: Sequence[Any], connection: BaseDatabaseWrapper) -> Sequence[object]:
    if isinstance(field, _STORED_AS_THEY_ARE):
        return values
    adapt: Callable[[Any], object] = partial(field.get_db_prep_save, connection=connection)
    if isinstance(field, models.JSONField):
        return list(map(bytes.decode, map(to_json, values)))
    elif isinstance(field, models.DateTimeField):
        if connection.vendor != "sqlite":
            return values
        adapt = _utc_text
    elif isinstance(field, models.BooleanField) and not field.null and connection.vendor == "sqlite":
        adapt = int  # The driver looks for an adapter of every bool.
    else:
        adapt = cache(adapt)
    return [adapt(values[0])] * len(values) if _is_constant(values) else list(map(adapt, values))


def _utc_text(moment: datetime | None) -> str | None:
    """As Django writes it."""
    return moment.astimezone(UTC).isoformat(" ")[: -len("+00:00")] if moment else None
