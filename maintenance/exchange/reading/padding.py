"""Codes that an xlsx or ods file stores as numbers and shows with leading zeros, through a format such as 0000."""

import io
import re
import warnings
import zipfile
from typing import IO
from xml.etree import ElementTree

from maintenance.exchange.reading.errors import damaged

_SAMPLED_ROWS = 1000
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def padded_columns(data: bytes, source: str) -> dict[str, dict[int, int]]:
    """By sheet and column index, the number of digits shown.

    Calamine gives no formats. Openpyxl does but is slow, so it reads only the first rows of the files that need it.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" in archive.namelist():
            with archive.open("content.xml") as content:
                return _padded_in_ods(content, source)
        if "xl/styles.xml" not in archive.namelist() or not re.search(
            b'formatCode="00+"', archive.read("xl/styles.xml")
        ):
            return {}
    from openpyxl import load_workbook

    found = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # It warns of features that it would lose on saving.
            for tab in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                formats: dict[int, set[str]] = {}
                for row in tab.iter_rows(max_row=_SAMPLED_ROWS):
                    for index, cell in enumerate(row):
                        if isinstance(cell.value, int | float):
                            formats.setdefault(index, set()).add(cell.number_format)
                only = {index: used.pop() for index, used in formats.items() if len(used) == 1}
                found[tab.title] = {index: len(code) for index, code in only.items() if re.fullmatch("00+", code)}
    except Exception:  # Openpyxl has no error class of its own for a malformed file.
        raise damaged(source) from None
    return found


def _padded_in_ods(content: IO[bytes], source: str) -> dict[str, dict[int, int]]:
    """Such a file keeps the text that each cell shows."""
    found = {}
    shown: dict[int, set[str]] = {}
    rows = 0
    try:
        for _end, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                rows, index = rows + 1, 0
                for cell in element if rows <= _SAMPLED_ROWS else ():
                    count = int(cell.get(f"{_TABLE}number-columns-repeated", "1"))
                    if cell.get(_VALUE_TYPE) == "float":
                        shown.setdefault(index, set()).add("".join(cell.itertext()).strip())
                    index += count
                element.clear()
            elif element.tag == f"{_TABLE}table":
                digits = {index: _digits_shown(texts) for index, texts in shown.items()}
                found[element.get(f"{_TABLE}name", "")] = {index: count for index, count in digits.items() if count}
                shown, rows = {}, 0
    except (ElementTree.ParseError, ValueError):
        raise damaged(source) from None
    return found


def _digits_shown(texts: set[str]) -> int:
    """0 unless every text is a whole number, and one width explains all their leading zeros."""
    widths = {len(text) for text in texts if re.fullmatch("0[0-9]+", text)}
    fits = len(widths) == 1 and all(text.isdigit() and len(text) >= min(widths) for text in texts)
    return min(widths) if fits else 0
