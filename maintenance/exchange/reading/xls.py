"""A look inside an xls file: a stream of records, each with its type and its length."""

import struct
from collections.abc import Iterator
from typing import IO

import olefile

from maintenance.exchange.reading.survey import Survey

_START, _PASSWORD, _SHEET, _DIMENSIONS, _SEVERAL_NUMBERS = 0x0809, 0x002F, 0x0085, 0x0200, 0x00BD
# A formula, a text in three forms, a number in two, and yes or no. Each begins with its row and column.
_CELLS = {0x0006, 0x00D6, 0x00FD, 0x0204, 0x0203, 0x027E, 0x0205}
_MOST_ROWS, _MOST_COLUMNS = 65_536, 256


def survey(file: IO[bytes]) -> dict[str, Survey]:
    """By the name of the sheet. Raises ValueError for a file that is damaged or has a password."""
    with olefile.OleFileIO(file) as container:
        stream = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    names: dict[int, str] = {}
    found, sheet = {}, Survey()
    for at, kind, body in _records(stream):
        if kind in _CELLS or kind == _SEVERAL_NUMBERS:
            row, column = struct.unpack_from("<HH", body)
            cells = 1 if kind in _CELLS else len(body) // 6 - 1
            sheet.reach(row + 1, column + cells, cells)
        elif kind == _SHEET:
            names[int.from_bytes(body[:4], "little")] = _name(body[6:])
        elif kind == _START and at in names:
            found[names[at]] = sheet = Survey()
        elif kind == _PASSWORD or (kind == _DIMENSIONS and len(body) == 14 and _overstated(body)):
            raise ValueError(kind)
    return found


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    at = 0
    while at + 4 <= len(stream):
        kind, length = struct.unpack_from("<HH", stream, at)
        yield at, kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _name(text: bytes) -> str:
    """After its length comes a byte that says how wide the letters are, except before Excel 97."""
    return text[2:].decode("utf-16-le", "replace") if text[1] == 1 else text[1:].decode("latin-1").lstrip("\0")


def _overstated(dimensions: bytes) -> bool:
    """Calamine reserves room for the rows and columns that a sheet claims."""
    _first_row, rows, _first_column, columns = struct.unpack_from("<IIHH", dimensions)
    return bool(rows * columns > (_MOST_ROWS + 1) * (_MOST_COLUMNS + 1))
