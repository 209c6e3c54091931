"""A table cut out of a grid of cells: no title, blank rows, repeated headers, totals or footer."""

import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, islice

from django.utils.translation import gettext as _

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.cells import UNSAVED, Cell, as_text
from maintenance.exchange.reading.headers import (
    SEARCHED_ROWS,
    HeaderTest,
    Lines,
    Row,
    begins_above,
    continues_below,
    find_header,
    header_names,
    joined,
)
from maintenance.localization.dates import split_moment
from maintenance.localization.day_parsing import day_readings
from maintenance.localization.display import list_mark, local_digits
from maintenance.localization.numbers import excerpt, number_readings, plain

_BATCH_ROWS = 5000
_LISTED_ROWS = 10
_TOTAL = r"(?:(?:grand |sub-? ?)?totals?|sum|average|count|تعداد|جمع|مجموع|م[یي]انگ[یي]ن)"
_TOTAL_LABEL = re.compile(rf"{_TOTAL}(?:[ :(].*)?|.* total:?", re.IGNORECASE)
_TOTAL_ALONE = re.compile(rf"{_TOTAL}(?: [کك]ل)? ?:?", re.IGNORECASE)
_AMOUNT = re.compile(r"[0-9][0-9:.,]*(?: \D+)?|=.*|-*")
_RULE = re.compile(r"[-–—]|[-=_+| ]{3,}|```\w*")
_UNIT = re.compile(r"[(\[].*[)\]]|h|hrs?|hours?|[$€£%]|°c|[ymd/.-]{8,10}(?: hh:mm)?|hh:mm|ساعت|ریال|تومان|-", re.I)
# Under “Repair time”, such a unit is part of the name: the column does not hold hours.
_OTHER_UNIT = re.compile(r"[(\[] ?(?:min(?:ute)?s?|s|sec(?:ond)?s?|d|days?|دقیقه|روز) ?[)\]]", re.IGNORECASE)


class UnclosedQuote(list[str]):
    """The cells of a line of text in which a quotation mark is never closed."""


@dataclass
class Sheet:
    """`columns` is parallel to `headers`, and each column to `row_numbers`, which count as a spreadsheet does.

    `source` says where it is, for messages: the file's name, with the tab's when there are several.
    """

    name: str
    source: str
    headers: list[str]
    columns: list[list[Cell]]
    row_numbers: Sequence[int]
    notes: list[str] = field(default_factory=list)
    delimiter: str | None = None
    # By row number, why a row's cells cannot be trusted to be in their columns.
    broken: dict[int, str] = field(default_factory=dict)


def build_sheet(
    rows: Iterable[Row], name: str, source: str, is_header: HeaderTest, delimiter: str | None = None
) -> Sheet | None:
    """None when every cell is blank."""
    filled = _filled_rows(rows)
    opening = list(islice(filled, SEARCHED_ROWS))
    if not opening:
        return None
    first_rows = [row for _number, row, _lead in opening]
    for row in first_rows:
        if len(row) > limits.COLUMNS and any(row[limits.COLUMNS :]):
            limits.check_extent(source, 1, len(row))
    headers, position, end = _header([row[: limits.COLUMNS] for row in first_rows], is_header)
    passed = is_header(headers)
    header_rows = {lead: list(filter(None, header_names(row))) for _number, row, lead in opening[position:end]}
    width = len(headers)
    columns: list[list[Cell]] = [[] for _name in headers]
    numbers = array("I")
    totals, repeats, broken = [], [], {}
    batch: list[Row] = []
    body, units = opening[end:], []
    if body and _is_units(body[0][1]):
        for at, unit in enumerate(header_names(body[0][1][:width])):
            headers[at] = Lines.of((headers[at], unit)) if _OTHER_UNIT.fullmatch(unit) else headers[at]
        units.append(body.pop(0)[0])
    above: Row = ()
    for number, row, lead in chain(body, filled):
        if _TOTAL_LABEL.fullmatch(lead) and _is_totals(row, lead, width, above):
            totals.append(number)
            continue
        if lead in header_rows and list(filter(None, header_names(row))) == header_rows[lead]:
            repeats.append(number)
            continue
        if isinstance(row, UnclosedQuote):
            broken[number] = _("A quotation mark in this row is never closed.")
        if len(row) != width:
            if passed and any(map(as_text, row[width:])):
                broken.setdefault(number, _too_wide(delimiter))
                row = [*row[: width - 1], (delimiter or " ").join(map(str, row[width - 1 :]))]
            row = [*row[:width], *[""] * (width - len(row))]
        numbers.append(number)
        batch.append(above := row)
        if len(batch) == _BATCH_ROWS or len(batch) * width > 50 * _BATCH_ROWS:
            limits.check_extent(source, len(numbers), width)
            _append(columns, batch)
    limits.check_extent(source, len(numbers), width)
    _append(columns, batch)

    footer: list[int] = []
    for _row in range(_footer_length(columns, numbers)):
        footer.insert(0, _pop(columns, numbers))
    if _ends_with_bare_sums(columns) or _ends_with_bare_formulas(columns):
        totals.append(_pop(columns, numbers))
    skipped = (
        (_("Rows skipped above the header: %(rows)s."), [number for number, _row, _lead in opening[:position]]),
        (_("Rows skipped as units: %(rows)s."), units),
        (_("Rows skipped as a repeated header: %(rows)s."), repeats),
        (_("Rows skipped as totals: %(rows)s."), totals),
        (_("Rows skipped as a footer: %(rows)s."), footer),
    )
    notes = [message % {"rows": _listed(found)} for message, found in skipped if found]
    used = [index for index in range(width) if headers[index] or any(map(as_text, columns[index]))]
    headers, columns = [headers[index] for index in used], [columns[index] for index in used]
    if end - position > 1:
        notes.append(
            _("Rows read as one header: %(rows)s.") % {"rows": _listed([row[0] for row in opening[position:end]])}
        )
    return Sheet(name, source, headers, columns, numbers, notes, delimiter, broken)


def _header(rows: list[Row], is_header: HeaderTest) -> tuple[list[str], int, int]:
    """The names of the columns, the position of the header's first row, and that of the row after its last."""
    position, _passed = find_header(rows, is_header)
    names, below = header_names(rows[position]), rows[position + 1 :]
    if below and not _is_units(below[0]) and continues_below(names, below, is_header):
        return joined(names, header_names(below[0])), position, position + 2
    if position and begins_above(names, rows[position - 1], is_header):
        return joined(header_names(rows[position - 1]), names), position - 1, position + 1
    return names, position, position + 1


def _filled_rows(rows: Iterable[Row]) -> Iterator[tuple[int, Row, str]]:
    """Each row that holds more than blanks, dashes or a drawn line, with its number and its first text."""
    for number, row in enumerate(rows, 1):
        for cell in row:
            if cell != "" and (lead := as_text(cell)) and not _RULE.fullmatch(lead):
                yield number, row, lead
                break


def _append(columns: list[list[Cell]], batch: list[Row]) -> None:
    """Move the rows into the columns. Equal texts share one object, which halves the memory of a long log."""
    for column, cells in zip(columns, zip(*batch, strict=True), strict=False):
        seen: dict[Cell, Cell] = {}
        column.extend(map(seen.setdefault, cells, cells) if set(map(type, cells)) == {str} else cells)
    batch.clear()


def _pop(columns: list[list[Cell]], numbers: "array[int]") -> int:
    for column in columns:
        column.pop()
    return numbers.pop()


def _is_units(row: Row) -> bool:
    """Only units such as (h) under the header. A lone H in the first column is a machine."""
    texts = [as_text(cell) for cell in row]
    return any(texts[1:]) and all(map(_UNIT.fullmatch, filter(None, texts)))


def _is_totals(row: Row, label: str, width: int, above: Row) -> bool:
    """Only amounts follow the label. "Total loss" in a note, or a machine called Total, has a date beside it.

    A label with no amount is a name in a list of names. Only under dated rows is it a total that was left uncomputed.
    """
    others = [cell for cell in row if as_text(cell)][1:]
    if not others and not (width > 1 and any(map(_is_date, above))):
        return False
    if not _TOTAL_ALONE.fullmatch(label) and not (others and len(others) + 1 < width):
        return False
    return not any(isinstance(cell, date) for cell in others) and all(
        number_readings(text) or (_AMOUNT.fullmatch(text) and text.count(".") < 2)
        for text in (plain(as_text(cell)) for cell in others)
    )


def _is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(day_readings(split_moment(as_text(cell))[0]))


def _footer_length(columns: list[list[Cell]], numbers: Sequence[int]) -> int:
    """Lone sentences such as "Printed on 1 June", set off by a blank row from a table whose rows are fuller."""

    def texts(index: int) -> list[str]:
        return [text for column in columns if (text := as_text(column[index]))]

    start = len(numbers)
    while start and len(last := texts(start - 1)) == 1 and (len(last[0].split()) > 2 or last[0].startswith("#")):
        start -= 1
    if start in (0, len(numbers)) or numbers[start] == numbers[start - 1] + 1:
        return 0
    return len(numbers) - start if all(len(texts(index)) > 2 for index in range(max(0, start - 20), start)) else 0


def _ends_with_bare_sums(columns: list[list[Cell]]) -> bool:
    """A last row with no label, in which every cell is the sum of its column."""
    if len(columns[0]) < 3:
        return False
    summed = [column for column in columns if as_text(column[-1])]
    return len(summed) < len(columns) and not as_text(columns[0][-1]) and all(map(_ends_with_sum, summed))


def _ends_with_bare_formulas(columns: list[list[Cell]]) -> bool:
    """Formulas alone, under cells that are typed, are sums whose results were not saved."""
    filled = [column for column in columns if len(column) > 1 and column[-1] != ""]
    return bool(filled) and all(column[-1] == UNSAVED != column[-2] for column in filled)


def _ends_with_sum(column: list[Cell]) -> bool:
    for mark, total in number_readings(as_text(column[-1])).items():
        amounts = [found[mark] for cell in column[:-1] if mark in (found := number_readings(as_text(cell)))]
        if len(amounts) > 1 and abs(sum(amounts) - total) <= abs(total) / 10_000:
            return True
    return False


def _listed(numbers: list[int]) -> str:
    return list_mark().join([*map(local_digits, numbers[:_LISTED_ROWS]), *["…"] * (len(numbers) > _LISTED_ROWS)])


def _too_wide(delimiter: str | None) -> str:
    message = _("This row has more cells than the header. Put quotes around a value that holds “%(mark)s”.")
    return message % {"mark": excerpt(delimiter or "") or "\\t"}
