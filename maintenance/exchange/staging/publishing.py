"""From the copy into the real tables, inside the database.

On PostgreSQL the bulk of it is written before the company's lock is taken, so clerks go on saving. If one of them
needs a row that the import holds, the import gives way.
"""

from collections.abc import Iterator

from django.db import OperationalError, connection, models, transaction
from django.utils import timezone

from maintenance.accounts.locks import lock_company
from maintenance.accounts.models import Change, Company
from maintenance.exchange.staging.copies import MODELS, Edits, aside, columns_of, name_of
from maintenance.exchange.staging.overtaking import Overtaken
from maintenance.records.models import Coded, Fleet

_ROWS_AT_ONCE = 5000
_LOOKUP_SIZE = 900
# Less than the second after which PostgreSQL looks for a deadlock, and might end the clerk's side of it.
_LOCK_TRY = "300ms"
_LOCK_NOT_AVAILABLE = "55P03"


def bring_over(edits: Edits) -> None:
    """Inside a transaction and the company's scope. It returns with the company's lock held."""
    # Stamped now, so that a reader of changes who came before this transaction does not pass over them.
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    # Every save locks its machine and its fleet, so their changes wait for the lock.
    last = [model for model in MODELS if issubclass(model, Company | Coded)]
    on_postgresql = connection.vendor == "postgresql"
    with connection.cursor() as cursor:
        if on_postgresql:
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")  # They would be checked at the commit, under the lock.
        for model in MODELS:
            changes = () if model in last else _updates(model, edits)
            for statement in (*_deletions(model, edits), *changes, *_insertions(model, edits.added[model])):
                cursor.execute(statement, {"now": now})
                if on_postgresql:
                    _give_way()
        if on_postgresql:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
            _take_the_lock()
        for statement in (statement for model in last for statement in _updates(model, edits)):
            cursor.execute(statement, {"now": now})


def _deletions(model: type[models.Model], edits: Edits) -> Iterator[str]:
    return (f"DELETE FROM {name_of(model)} WHERE id IN ({ids})" for ids in _listed(edits.deleted.get(model, [])))


def _updates(model: type[models.Model], edits: Edits) -> Iterator[str]:
    """A fleet's revision moves with every save, so the copy's is out of date."""
    fields = [each for each in model._meta.concrete_fields if not each.primary_key]
    fields = [each for each in fields if (model, each.name) != (Fleet, "revision")]
    pairs = zip(columns_of(fields), _values(model, fields), strict=True)
    settings = ", ".join(f"{column} = {value}" for column, value in pairs)
    for ids in _listed(edits.changed.get(model, [])):
        yield (
            f"UPDATE {name_of(model)} SET {settings} FROM {aside(model)} AS staged"
            f" WHERE staged.id = {name_of(model)}.id AND staged.id IN ({ids})"
        )


def _insertions(model: type[models.Model], ids: range) -> Iterator[str]:
    """Entries of the trail get new ids, since those give their order among everybody's."""
    fields = [each for each in model._meta.concrete_fields if not (each.primary_key and model is Change)]
    head = f"INSERT INTO {name_of(model)} ({', '.join(columns_of(fields))}) SELECT {', '.join(_values(model, fields))}"
    for first in ids[::_ROWS_AT_ONCE]:
        yield f"{head} FROM {aside(model)} AS staged WHERE id >= {first} AND id < {first + _ROWS_AT_ONCE} ORDER BY id"


def _values(model: type[models.Model], fields: list[models.Field]) -> list[str]:
    stamp = "at" if model is Change else "updated_at"
    pairs = zip(fields, columns_of(fields), strict=True)
    return ["%(now)s" if field.name == stamp else f"staged.{column}" for field, column in pairs]


def _listed(ids: list[int]) -> Iterator[str]:
    return (", ".join(map(str, ids[start : start + _LOOKUP_SIZE])) for start in range(0, len(ids), _LOOKUP_SIZE))


def _give_way() -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))"
            " AND locktype <> 'advisory'"
        )
        if cursor.fetchone():
            raise Overtaken


def _take_the_lock() -> None:
    """Whoever has it may be waiting for one of the import's rows."""
    with connection.cursor() as cursor:
        while True:
            _give_way()
            try:
                with transaction.atomic():
                    cursor.execute(
                        "SELECT current_setting('lock_timeout'), set_config('lock_timeout', %s, true)", [_LOCK_TRY]
                    )
                    usual = cursor.fetchone()[0]
                    lock_company()
                    cursor.execute("SELECT set_config('lock_timeout', %s, true)", [usual])
                    return
            except OperationalError as error:
                if getattr(error.__cause__, "sqlstate", "") != _LOCK_NOT_AVAILABLE:
                    raise
