"""A look inside an ods file, in which one element can stand for thousands of rows or cells."""

import re
from typing import IO
from xml.etree import ElementTree

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.survey import Survey

_SAMPLED_ROWS = 1000
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_VALUES = {f"{_OFFICE}{kind}value" for kind in ("", "string-", "date-", "time-", "boolean-")} | {f"{_OFFICE}value-type"}


def survey(content: IO[bytes]) -> dict[str, Survey]:
    """By the name of the sheet."""
    found, sheet, rows = {}, Survey(), 0
    shown: dict[int, set[str]] = {}
    for _end, element in ElementTree.iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            first_row, height, columns = rows + 1, _repeats(element, "rows"), 0
            rows += height
            for cell in element:
                first_column, width = columns + 1, _repeats(cell, "columns")
                columns += width
                has_value = not _VALUES.isdisjoint(cell.attrib)
                if has_value or f"{_TABLE}formula" in cell.attrib:
                    sheet.reach(rows, columns, height * width)
                    # A result that is an empty text has no value either, but has a paragraph.
                    if not has_value and len(cell) == 0 and columns <= limits.COLUMNS:
                        sheet.unsaved.setdefault(first_row, []).extend(range(first_column, columns + 1))
                if rows <= _SAMPLED_ROWS and cell.get(f"{_OFFICE}value-type") == "float":
                    shown.setdefault(first_column, set()).add("".join(cell.itertext()).strip())
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheet.padded = {column: digits for column, texts in shown.items() if (digits := _digits_shown(texts))}
            found[element.get(f"{_TABLE}name", "")] = sheet
            sheet, rows, shown = Survey(), 0, {}
    return found


def _repeats(element: ElementTree.Element, of: str) -> int:
    if (count := int(element.get(f"{_TABLE}number-{of}-repeated", "1"))) < 0:
        raise ValueError(count)
    return count


def _digits_shown(texts: set[str]) -> int:
    """0 unless every text is a whole number, and one width explains all their leading zeros."""
    widths = {len(text) for text in texts if re.fullmatch("0[0-9]+", text)}
    fits = len(widths) == 1 and all(text.isdigit() and len(text) >= min(widths) for text in texts)
    return min(widths) if fits else 0
