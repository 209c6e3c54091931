"""Text tables: the delimiter and the quoting."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from django.utils.translation import gettext as _

from maintenance.exchange.reading import limits
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.reading.encodings import CODE_PAGE_NAMES, PERSIAN, choose_encoding
from maintenance.exchange.reading.errors import Unreadable
from maintenance.exchange.reading.headers import SEARCHED_ROWS, HeaderTest, find_header
from maintenance.exchange.reading.sheets import Sheet, UnclosedQuote, build_sheet
from maintenance.localization.text import persian_letters

_DELIMITERS = ",;\t|،؛"
_JUDGED_COLUMNS = 300
_DECLARATION = re.compile(r'"?sep=([^"\r\n])"?[,;\t ]*\s*', re.IGNORECASE)
_MARKUP = re.compile(r'\s*(?:<(?:\?xml|!doctype|html|table|meta)|\{\\rtf|(?:\[\s*)?\{\s*")', re.IGNORECASE)


def read_delimited(data: bytes, name: str, source: str, is_header: HeaderTest, encoding: str | None) -> Sheet | None:
    chosen = choose_encoding(data, source, encoding)
    limits.check_extent(source, _fewest_rows(data, chosen))
    lines: Iterator[str] = io.TextIOWrapper(
        io.BytesIO(data.rstrip(b"\x1a") if chosen == "utf-8" else data), chosen, newline=""
    )
    if chosen == PERSIAN:  # This code page has no Persian yeh, so Windows saves the Arabic one in its place.
        lines = map(persian_letters, lines)
    if not chosen.startswith(("utf-16", "utf-32")) and b"\0" in data:
        lines = (line.replace("\0", "") for line in lines)
    opening = [next(lines, "").lstrip("\ufeff"), *islice(lines, 2 * SEARCHED_ROWS)]
    if _MARKUP.match("".join(opening[:5])):
        raise Unreadable(
            _("%(file)s holds a web page, XML or JSON, not a table. Open it in a spreadsheet and save it as xlsx.")
            % {"file": source}
        )
    csv.field_size_limit(max(csv.field_size_limit(), min(len(data), 2**31 - 1)))
    if declared := _DECLARATION.fullmatch(opening[0]):
        delimiter = declared[1]
        del opening[0]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fitness(opening, candidate, is_header))
    sheet = build_sheet(_rows(chain(opening, lines), delimiter), name, source, is_header, delimiter)
    if sheet and not encoding and chosen in CODE_PAGE_NAMES:
        sheet.notes.append(_("The text was read as %(encoding)s.") % {"encoding": CODE_PAGE_NAMES[chosen]})
    return sheet


def _fewest_rows(data: bytes, encoding: str) -> int:
    """A quick lower bound. A line break between the first quote and the last may be inside a cell."""
    if encoding.startswith(("utf-16", "utf-32")):
        return 0
    quoted = data.count(b"\n", data.find(b'"'), data.rfind(b'"')) if b'"' in data else 0
    return data.count(b"\n") - quoted - SEARCHED_ROWS


def _fitness(lines: list[str], delimiter: str, is_header: HeaderTest) -> tuple[bool, bool, bool, int]:
    """The right delimiter gives a header that passes, with several names, and rows that are as wide."""
    try:
        rows = [
            row[:_JUDGED_COLUMNS] for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if any(row)
        ]
    except csv.Error:
        return False, False, False, 0
    if not rows:  # Nothing but this delimiter: an empty sheet.
        return False, True, True, 0
    position, passed = find_header(rows, is_header)
    header, body = rows[position], rows[position + 1 :]
    names = sum(1 for cell in header if as_text(cell))
    regular = 2 * sum(len(row) == len(header) for row in body) >= len(body)
    return passed, names > 1, regular, names


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Quotes are read leniently, except where a stray one would swallow the rows after it. Those are read again."""
    record: list[str] = []
    again: deque[str] = deque()
    unread = chain(lines, ["\n"])  # The added line shows up a quote left open on the last one.

    def remembered() -> Iterator[str]:
        while again:
            record.append(again.popleft())
            yield record[-1]
        for line in unread:
            record.append(line)
            yield line

    while True:
        try:
            for row in csv.reader(remembered(), delimiter=delimiter, skipinitialspace=True):
                if len(record) > 1:
                    trimmed = (re.sub('" +', '"', line) for line in record)
                    list(csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True))
                record.clear()
                yield row
            return
        except csv.Error:
            yield UnclosedQuote(record[0].rstrip("\r\n").split(delimiter))
            again.extendleft(reversed(record[1:]))
            record.clear()
