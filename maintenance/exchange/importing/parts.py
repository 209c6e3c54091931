"""A very long log is taken a few machines at a time, so that only their rows are in memory as records."""

import pickle
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import compress
from tempfile import TemporaryFile

from maintenance.exchange.importing.ledger import Ledger
from maintenance.exchange.reading import Cell, columns
from maintenance.exchange.sources import Source, Sources
from maintenance.localization.text import ascii_digits, tidy, unspaced
from maintenance.records.models import Machine

# A longer log is split into parts of half this size.
ROWS = 100_000


def split(ledger: Ledger, sources: Sources) -> Iterator[Sources]:
    """Of the stops and the readings. All rows of one machine are in one part, and so are all of one reference."""
    found = [*sources.of("readings"), *sources.of("events")]
    rows = sum(len(source.sheet.row_numbers) for source in found)
    if rows <= ROWS:
        yield Sources(found, [])
        return
    count = 2 * rows // ROWS
    numbers = _part_numbers(ledger, found, count)
    for part in range(count):
        chosen = (list(compress(range(len(each)), map(part.__eq__, each))) for each in numbers)
        yield Sources([source.part(indexes) for source, indexes in zip(found, chosen, strict=True)], [])


@contextmanager
def cells_on_disk(sources: Sources) -> Iterator[None]:
    """Of a very long log, so that they are not in memory while the whole fleet is read back."""
    cells = [column for source in sources.found for column in source.sheet.columns] if sources.row_count > ROWS else []
    with TemporaryFile() as file:
        for column in cells:
            pickle.dump(column, file)
        for column in cells:
            column.clear()
        try:
            yield
        finally:
            file.seek(0)
            for column in cells:
                column += pickle.load(file)


def _part_numbers(ledger: Ledger, found: list[Source], count: int) -> list[list[int]]:
    of_machine: dict[object, int] = {}
    of_reference: dict[str, int] = {}

    @cache
    def part_of(code: str) -> int:
        name = getattr(ledger.find(Machine, code), "pk", None) or unspaced(code)
        return of_machine.setdefault(name, len(of_machine) % count)

    numbers = []
    for source in found:
        parts = list(map(part_of, _texts(source.cells("machine"))))
        for index, text in enumerate(_texts(source.cells("reference")) if "reference" in source.positions else ()):
            if reference := text.strip("-–—") and ascii_digits(tidy(text)):
                parts[index] = of_reference.setdefault(reference, parts[index])
        numbers.append(parts)
    return numbers


def _texts(cells: list[Cell]) -> list[str]:
    return columns.texts(cells).values
