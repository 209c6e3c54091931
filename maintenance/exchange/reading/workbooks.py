"""Excel and OpenDocument workbooks."""

import io
import re
from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.archives import check_archive
from maintenance.exchange.reading.cells import Cell
from maintenance.exchange.reading.errors import damaged, encrypted
from maintenance.exchange.reading.headers import HeaderTest
from maintenance.exchange.reading.padding import padded_columns
from maintenance.exchange.reading.sheets import Sheet, build_sheet

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Calamine hides the cause when it finds the format from the content. An encrypted xlsx file has this stream, and an
# encrypted xls file has a FILEPASS record after its first.
_ENCRYPTED = re.compile(
    "EncryptedPackage".encode("utf-16-le") + rb"|\x09\x08\x10\x00.{16}(?:\x86\x00\x00\x00)?\x2f\x00", re.DOTALL
)


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_workbook(data: bytes, source: str, is_header: HeaderTest) -> list[Sheet]:
    """Every sheet that holds something. A hidden one counts only if it has a header that passes."""
    errors = check_archive(data, source) if data.startswith(_ZIP) else []
    padded = padded_columns(data, source) if data.startswith(_ZIP) else {}
    sheets = []
    for grid, visible in _grids(data, source):
        limits.check_extent(source, grid.height, grid.width)
        sheet = build_sheet(_rows(grid, padded.get(grid.name, {})), grid.name, source, is_header)
        if sheet and (visible or is_header(sheet.headers)):
            sheets.append(sheet)
    if len(sheets) > 1:
        for sheet in sheets:
            sheet.source = f"{source} [{sheet.name}]"
    if errors and sheets:
        note = _("Cells of this workbook with a formula error were read as blank, such as %(cells)s.")
        sheets[0].notes.append(note % {"cells": ", ".join(errors[:5])})
    return sheets


def _grids(data: bytes, source: str) -> Iterator[tuple[CalamineSheet, bool]]:
    try:
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
            for tab in workbook.sheets_metadata:
                if tab.typ == SheetTypeEnum.WorkSheet and (grid := workbook.get_sheet_by_name(tab.name)).height:
                    yield grid, tab.visible == SheetVisibleEnum.Visible
    except (GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine's Rust code is not an Exception.
        raise (encrypted if _ENCRYPTED.search(data) else damaged)(source) from None


def _rows(grid: CalamineSheet, padded: dict[int, int]) -> Iterator[list[Cell]]:
    """From row 1. A name or date merged down several rows belongs to each; an amount would be counted twice."""
    left = grid.start[1] if grid.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, last_column) in grid.merged_cell_ranges or ():
        if column == last_column and 0 <= column - left < grid.width:
            merged.setdefault(top, []).append((column - left, bottom))
    carried: list[tuple[int, int, Cell]] = []
    for index, row in enumerate(grid.iter_rows()):
        for column, digits in padded.items():
            code = row[column - left] if 0 <= column - left < len(row) else ""
            if isinstance(code, int | float) and code % 1 == 0:
                row[column - left] = f"{int(code):0{digits}}"
        carried = [entry for entry in carried if entry[1] >= index]
        if carried and any(cell != "" for cell in row):
            for column, _bottom, cell in carried:
                row[column] = cell
        for column, bottom in merged.get(index, ()):
            if isinstance(row[column], str | date):
                carried.append((column, bottom, row[column]))
        yield row
