"""Which row is the header."""

from collections.abc import Callable, Sequence

from maintenance.exchange.reading.cells import Cell, as_text, unguard

HeaderTest = Callable[[list[str]], bool]

SEARCHED_ROWS = 100


def header_names(row: Sequence[Cell]) -> list[str]:
    return [unguard(" ".join(as_text(cell).split())) for cell in row]


def find_header(rows: Sequence[Sequence[Cell]], is_header: HeaderTest) -> tuple[int, bool]:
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
