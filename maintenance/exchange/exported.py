"""Files that an export wrote are read to the letter, with none of the allowances that are made for typed ones.

There a machine may be called Total, and a note may begin with a space.
"""

import codecs
import csv
from array import array
from contextlib import suppress
from pathlib import Path

from maintenance.exchange.reading import Cell, Sheet, limits, unguard
from maintenance.exchange.tables import COMPANY, TABLES
from maintenance.records.declaration import Table

_LONGEST_CELL = 2**31 - 1


class ExportedSheet(Sheet):
    pass


def exported_columns(table: Table) -> list[str]:
    return [name for name, column in table.columns.items() if column.fills or column.exported_from]


def exported_sheet(path: Path, table: Table, *, any_size: bool) -> Sheet | None:
    """None for any other file, and for one that has been edited out of shape. Raises Unreadable."""
    # Only a log has too many columns for somebody to have typed the same ones.
    if (
        table not in TABLES.values()
        or not _has_header(path, table)
        or not (table is TABLES["events"] or _has_header(path.with_name("company.csv"), COMPANY))
    ):
        return None
    if not any_size:
        limits.check_file_size(path.name, path.stat().st_size)
    csv.field_size_limit(_LONGEST_CELL)
    with suppress(csv.Error, UnicodeError), path.open(encoding="utf-8-sig", newline="") as file:
        rows = csv.reader(file, strict=True)
        headers = list(map(unguard, next(rows)))
        columns: list[list[Cell]] = [[] for _header in headers]
        seen: dict[str, str] = {}
        count = 0
        for count, row in enumerate(rows, 1):
            if len(row) != len(headers) or not any(row):
                return None
            if not any_size:
                limits.check_extent(path.name, count, len(row))
            for column, cell in zip(columns, row, strict=True):
                column.append(seen.setdefault(cell, cell))
            if len(seen) > limits.COLUMNS:  # Equal texts that are near each other share one object.
                seen.clear()
        return ExportedSheet(path.stem, path.name, headers, columns, array("I", range(2, count + 2)), delimiter=",")
    return None


def _has_header(path: Path, table: Table) -> bool:
    names = exported_columns(table)
    start = codecs.BOM_UTF8 + (",".join(names) if len(names) > 1 else f'"{names[0]}"').encode()
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(len(start) + 1) in (start + b",", start + b"\r")
    return False
