"""Which row is the header, and what it calls each column."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Self

from maintenance.exchange.reading.cells import Cell, as_text, is_missing, unguard

HeaderTest = Callable[[list[str]], bool]
Row = Sequence[Cell]

SEARCHED_ROWS = 100
_SAMPLED_ROWS = 20
_DIGIT = re.compile(r"\d")
_AMOUNT_OR_DATE = re.compile(r"\W*\d.*", re.DOTALL)


class Lines(str):
    """A header that is written on several lines, or in two rows. As text, it has spaces between them."""

    lines: list[str]

    @classmethod
    def of(cls, lines: Iterable[str]) -> Self | str:
        filled = list(dict.fromkeys(filter(None, lines)))
        if len(filled) < 2:
            return "".join(filled)
        header = cls(" ".join(filled))
        header.lines = filled
        return header


def lines_of(header: str) -> list[str]:
    return header.lines if isinstance(header, Lines) else [header]


def header_names(row: Row) -> list[str]:
    return [Lines.of(" ".join(line.split()) for line in unguard(as_text(cell)).splitlines()) for cell in row]


def find_header(rows: Sequence[Row], is_header: HeaderTest) -> tuple[int, bool]:
    """The header's position, and whether it passed the test. If none passes, the most header-like row stands in."""
    names = [header_names(row) for row in rows[:SEARCHED_ROWS]]
    sizes = [sum(map(bool, row)) for row in names]
    passing = (position for position, row in enumerate(names) if is_header(row))
    first = next(passing, None)
    if first is None:
        words = [len({name for name in row if any(map(str.isalpha, name))}) for row in names]
        # Data rows can have a few more words than a header with unnamed columns, but a title has far fewer.
        return next(position for position, count in enumerate(words) if count >= 0.7 * max(words)), False
    if 2 * sizes[first] <= max(sizes):  # A title such as "Machines" can pass too.
        return next((position for position in passing if sizes[position] >= 2 * sizes[first]), first), True
    return first, True


def joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Two rows as one header. A name such as “Stop” also stands over the blanks after it, for “Date” and “Time”."""
    names, over = [], ""
    for position in range(max(len(upper), len(lower))):
        top, bottom = (row[position] if position < len(row) else "" for row in (upper, lower))
        names.append(Lines.of((*lines_of(top or (over if bottom else "")), *lines_of(bottom))))
        over = (top or over) if bottom else ""
    return names


def continues_below(header: list[str], rows: Sequence[Row], is_header: HeaderTest) -> bool:
    """Whether the first of the rows under a header is its second row: words over columns of dates and amounts."""
    second, body = header_names(rows[0]), rows[1 : 1 + _SAMPLED_ROWS]
    filled = [at for at, name in enumerate(second) if not is_missing(name)]
    if len(filled) < 2 or any(map(_DIGIT.search, second)):
        return False
    under = {at: [as_text(row[at]) for row in body if at < len(row) and not is_missing(row[at])] for at in filled}
    if any(second[at] in under[at] for at in filled):
        return False
    if not any(cells and all(map(_AMOUNT_OR_DATE.fullmatch, cells)) for cells in under.values()):
        return False
    # A first record that is merely mistyped shows none of these signs.
    fills_a_gap = any(at < len(header) and not header[at] for at in filled)
    translates = len(filled) == sum(map(bool, header)) and all(
        at < len(header) and header[at].isascii() != second[at].isascii() for at in filled
    )
    return fills_a_gap or translates or is_header(second) or _improves(joined(header, second), header, is_header)


def begins_above(header: list[str], above: Row, is_header: HeaderTest) -> bool:
    """Whether the row over a header tells its columns apart, or completes their names."""
    upper = header_names(above)
    return sum(map(bool, upper)) > 1 and _improves(joined(upper, header), header, is_header)


def _improves(both: list[str], header: list[str], is_header: HeaderTest) -> bool:
    names = list(filter(None, header))
    tells_apart = len(set(names)) < len(names) <= len(set(filter(None, both)))
    return tells_apart or (not is_header(header) and is_header(both))
