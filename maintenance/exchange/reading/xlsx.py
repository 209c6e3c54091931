"""A look inside an xlsx file."""

import re
import warnings
from pathlib import PurePosixPath
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.survey import Survey, column_number

_SAMPLED_ROWS = 1000
_FILLED_COLUMN = re.compile(rb' r="([A-Z]{1,3})[0-9]+"[^>/]*>')
_CELL_ROW = re.compile(rb' r="[A-Z]+([0-9]{1,10})"')
_ERROR_CELL = re.compile(rb' r="([A-Z]+[0-9]+)"[^>]* t="e"')
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")
_FORMULA_WITHOUT_VALUE = re.compile(
    rb' r="([A-Z]{1,3})([0-9]{1,10})"([^>]*)>\s*<(?:\w+:)?f\b(?:[^>]*/>|[^>]*>[^<]*</(?:\w+:)?f>)\s*'
    rb"(<(?:\w+:)?v\s*(?:/>|></(?:\w+:)?v>))?\s*</(?:\w+:)?c>"
)


def survey(archive: ZipFile) -> dict[str, Survey]:
    """By the name of the sheet."""
    names = _sheet_names(archive)
    found = {}
    for member in archive.namelist():
        with archive.open(member) as file:
            if "worksheets/" in member:
                found[names.get(PurePosixPath(member).name, member)] = _survey(file)
            while file.read(4 * limits.MEGABYTE):  # Reading on to the end tests the checksum.
                pass
    return found


def _sheet_names(archive: ZipFile) -> dict[str, str]:
    """By the name of the sheet's file."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    files = {link.get("Id"): PurePosixPath(link.get("Target", "")).name for link in links}
    return {
        files[link]: tab.get("name", "")
        for tab in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for attribute, link in tab.items()
        if attribute.endswith("}id") and link in files
    }


def _survey(file: IO[bytes]) -> Survey:
    found, rest = Survey(), b""
    while more := file.read(4 * limits.MEGABYTE):
        block = rest + more
        end = max(block.rfind(b"</c>") + 4, block.rfind(b":c>") + 3)
        block, rest = block[:end], block[end:][-limits.MEGABYTE :]
        columns = _FILLED_COLUMN.findall(block)
        if columns and (last := _CELL_ROW.match(block, max(block.rfind(b' r="'), 0))):
            found.reach(int(last[1]), max(column_number(letters.decode()) for letters in set(columns)), len(columns))
        if not found.errors and b' t="e"' in block:
            found.errors = [address.decode() for address in _ERROR_CELL.findall(block)]
        for letters, row, attributes, value in _FORMULA_WITHOUT_VALUE.findall(block) if _FORMULA.search(block) else ():
            if not (value and b't="str"' in attributes):  # That one's result is an empty text.
                found.unsaved.setdefault(int(row), []).append(column_number(letters.decode()))
    return found


def find_padding(archive: ZipFile, file: IO[bytes], surveys: dict[str, Survey]) -> None:
    """Openpyxl gives formats but is slow, so it reads only the first rows of the files that need it."""
    if "xl/styles.xml" not in archive.namelist() or not re.search(b'formatCode="00+"', archive.read("xl/styles.xml")):
        return
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # It warns of features that it would lose on saving.
        for tab in load_workbook(file, read_only=True, data_only=True).worksheets:
            formats: dict[int, set[str]] = {}
            for row in tab.iter_rows(max_row=_SAMPLED_ROWS):
                for column, cell in enumerate(row, 1):
                    if isinstance(cell.value, int | float):
                        formats.setdefault(column, set()).add(cell.number_format)
            only = {column: used.pop() for column, used in formats.items() if len(used) == 1}
            padded = {column: len(code) for column, code in only.items() if re.fullmatch("00+", code)}
            surveys.setdefault(tab.title, Survey()).padded = padded
