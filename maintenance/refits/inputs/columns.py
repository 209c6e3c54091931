"""Query results as NumPy columns.

Making a datetime and a Decimal for every cell costs several times as much as the query. So the database turns each
value into a number, and the rows go from the cursor to one array.
"""

from enum import IntEnum
from itertools import chain
from typing import Any

import numpy as np
from django.db import connections
from django.db.models import Case, FloatField, Func, QuerySet, When

from analytics.exposure.arrays import Floats

Columns = dict[str, Floats]

_ROWS_AT_ONCE = 1000


class Instant(Func):
    """A datetime column as hours since 1970 UTC, rounded down to the second, so that now is never in the future."""

    output_field = FloatField()
    template = "floor(date_part('epoch', %(expressions)s)) / 3600.0"

    def as_sqlite(self, compiler: Any, connection: Any, **context: Any) -> Any:
        template = "round((julianday(substr(%(expressions)s, 1, 19)) - 2440587.5) * 86400) / 3600.0"
        return self.as_sql(compiler, connection, template=template, **context)


def numbered(field: str, choices: type[IntEnum]) -> Case:
    return Case(*(When(**{field: each.name.lower()}, then=int(each)) for each in choices), default=int(max(choices)))


def read_columns(rows: QuerySet[Any], **columns: Any) -> Columns:
    """Each column is a field's name or an expression, with numbers or booleans as values. NULL becomes NaN."""
    query = rows.order_by().values_list(*columns.values()).query
    with connections[rows.db].cursor() as cursor:
        cursor.execute(*query.get_compiler(rows.db).as_sql())
        # As tuples, all the rows would take four times the memory.
        lines = chain.from_iterable(iter(lambda: cursor.fetchmany(_ROWS_AT_ONCE), []))
        table = np.fromiter(lines, dtype=np.dtype((float, (len(columns),))))
    return dict(zip(columns, table.T, strict=True))
