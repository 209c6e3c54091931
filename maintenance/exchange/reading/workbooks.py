"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from itertools import chain, repeat

from django.utils.translation import gettext as _
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from maintenance.exchange.reading import limits, ods, xls, xlsx
from maintenance.exchange.reading.cells import UNSAVED, Cell
from maintenance.exchange.reading.errors import Unreadable, damaged, encrypted
from maintenance.exchange.reading.headers import HeaderTest
from maintenance.exchange.reading.sheets import Sheet, build_sheet
from maintenance.exchange.reading.survey import Survey

_ZIP = b"PK\x03\x04"
_MANIFEST = "META-INF/manifest.xml"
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
    surveys = _surveys(data, source)
    sheets = []
    for grid, visible in _grids(data, source):
        limits.check_extent(source, grid.height, grid.width)
        survey = surveys.get(grid.name, Survey())
        sheet = build_sheet(_with_unsaved(_rows(grid, survey), grid, survey), grid.name, source, is_header)
        if sheet and (visible or is_header(sheet.headers)):
            sheets.append(sheet)
            if survey.errors:
                note = _("Cells of this workbook with a formula error were read as blank, such as %(cells)s.")
                sheet.notes.append(note % {"cells": ", ".join(survey.errors[:5])})
    if len(sheets) > 1:
        for sheet in sheets:
            sheet.source = f"{source} [{sheet.name}]"
    return sheets


def _surveys(data: bytes, source: str) -> dict[str, Survey]:
    """Refuses a workbook that calamine could not hold."""

    def checked(surveys: dict[str, Survey]) -> dict[str, Survey]:
        for name, survey in surveys.items():
            limits.check_survey(f"{source} [{name}]", survey)
        return surveys

    try:
        if not data.startswith(_ZIP):
            return checked(xls.survey(io.BytesIO(data)))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            limits.check_unpacked_size(source, sum(member.file_size for member in archive.infolist()))
            if _MANIFEST in archive.namelist() and b":encryption-data" in archive.read(_MANIFEST):
                raise encrypted(source)
            if "content.xml" in archive.namelist():
                with archive.open("content.xml") as content:
                    return checked(ods.survey(content))
            surveys = checked(xlsx.survey(archive))
            xlsx.find_padding(archive, io.BytesIO(data), surveys)
            return surveys
    except Unreadable:
        raise
    except Exception:  # Neither openpyxl nor olefile has one error class for a malformed file.
        raise (encrypted if _ENCRYPTED.search(data) else damaged)(source) from None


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


def _rows(grid: CalamineSheet, survey: Survey) -> Iterator[list[Cell]]:
    """From row 1. A name or date merged down several rows belongs to each; an amount would be counted twice."""
    left = grid.start[1] if grid.start else 0
    merged: dict[int, list[tuple[int, int]]] = {}
    for (top, column), (bottom, last_column) in grid.merged_cell_ranges or ():
        if column == last_column and 0 <= column - left < grid.width:
            merged.setdefault(top, []).append((column - left, bottom))
    padded = {column - 1: digits for column, digits in survey.padded.items()}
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


def _with_unsaved(rows: Iterator[list[Cell]], grid: CalamineSheet, survey: Survey) -> Iterator[list[Cell]]:
    """Marks each formula that has no saved result. Calamine leaves out the rows and columns that hold nothing else."""
    if not survey.unsaved:
        yield from rows
        return
    left = grid.start[1] if grid.start else 0
    for number, cells in zip(range(1, survey.last_row + 1), chain(rows, repeat([])), strict=False):
        row: list[Cell] = [*[""] * left, *cells, *[""] * (survey.last_column - left - len(cells))]
        for column in survey.unsaved.get(number, ()):
            row[column - 1] = UNSAVED
        yield row
