"""Which column of a sheet holds which field: as the user says, else by its header."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, timedelta
from itertools import islice

from maintenance.exchange import reading
from maintenance.exchange.reading import Cell, Sheet
from maintenance.exchange.reading.cells import as_text, is_missing
from maintenance.exchange.reading.headers import lines_of
from maintenance.exchange.tables import COVARIATE_PREFIX, PROBLEM_HEADER
from maintenance.exchange.tentative import is_credible
from maintenance.exchange.vocabulary import header_rank, is_downtime, name_key
from maintenance.localization.dates import DAY_FIRST, SHORT_JALALI
from maintenance.localization.numbers import number_readings
from maintenance.records.declaration import Column, Table

# `stopped_at_time` is the time of day of `stopped_at`, where that has a column of its own.
CLOCK = "_time"
_SAMPLE = 50
# Under “Stop time”, 3 or 2.5 is more likely a duration than a time of day.
_FEW_HOURS = re.compile(r"[1-9]\d?(?:[.,]\d)?|0(?:[.,]\d)?")
_HOURS_AND_MINUTES = re.compile(r"\d+:\d\d(?::\d\d)?")


def field_names(table: Table) -> list[str]:
    return [*table.columns, *(column.name + CLOCK for column in table.columns.values() if column.is_moment)]


def find_header(headers: Sequence[str], wanted: str) -> int | None:
    """Either line of a header names it, unless another header has that line too."""
    if not wanted:
        return None
    for form in (str, name_key):
        for position, header in enumerate(headers):
            if header and form(header) == form(wanted):
                return position
    by_line = [
        at for at, header in enumerate(headers) if header and name_key(wanted) in map(name_key, lines_of(header))
    ]
    return by_line[0] if len(by_line) == 1 else None


def layout_key(headers: Iterable[str], table: Table | None = None) -> str:
    """The same for two sheets with the same headers, in any order or letter case."""
    names = sorted(name_key(header) for header in headers if header and header != PROBLEM_HEADER)
    return hashlib.sha256(repr((table and table.name, names)).encode()).hexdigest()[:32]


def fits(headers: Sequence[str], table: Table, stated: Mapping[str, str]) -> bool:
    """Whether these could be the table's headers."""

    def present(column: Column) -> bool:
        return find_header(headers, stated.get(column.name, "")) is not None or any(
            header_rank(header, column) is not None for header in headers if header
        )

    required = [column for column in table.columns.values() if column.required]
    return all(map(present, required)) if required else any(map(present, table.columns.values()))


def map_columns(sheet: Sheet, table: Table, stated: Mapping[str, str]) -> dict[str, int]:
    """Each field's position in the sheet. A stated header that this sheet lacks may be meant for another."""
    positions = {
        name: position
        for name in field_names(table)
        if (position := find_header(sheet.headers, stated.get(name, ""))) is not None
    }
    spans = [at for at, name in enumerate(sheet.headers) if is_downtime(name) and not holds_moments(sheet.columns[at])]
    # Times go last, because their names are the loosest.
    for column in sorted(table.columns.values(), key=lambda column: column.is_moment):
        if stated.get(column.name) == "":
            continue
        ranked = sorted(
            (rank, position)
            for position, header in enumerate(sheet.headers)
            if position not in (*positions.values(), *spans)
            and not header.lower().startswith(COVARIATE_PREFIX)
            and (rank := header_rank(header, column)) is not None
            and is_credible(header, sheet.columns[position], column)
        )
        candidates = {position: rank for rank, position in ranked}
        if column.is_moment:
            _map_moment(sheet, column, candidates, positions, find_clock=column.name + CLOCK not in stated)
        elif candidates:
            positions.setdefault(column.name, next(iter(candidates)))
    if "downtime_hours" in table.columns and "downtime_hours" not in stated:
        if positions.keys() & {"returned_at", "returned_at" + CLOCK}:
            positions.pop("downtime_hours", None)
        elif timed := [at for at in spans if at not in positions.values() and _holds_spans(sheet.columns[at])]:
            positions.setdefault("downtime_hours", timed[0])
    return positions


def sample(cells: Iterable[Cell]) -> list[Cell]:
    return list(islice((cell for cell in cells if not is_missing(cell)), _SAMPLE))


def _map_moment(
    sheet: Sheet, column: Column, found: Mapping[int, int], positions: dict[str, int], find_clock: bool
) -> None:
    """`found` has each candidate's rank. "Start time" may stand over dates or over times of day: the cells tell."""
    name = column.name
    if not column.required and name in positions and _holds_clock_times(sheet.columns[positions[name]]):
        positions[name + CLOCK] = positions.pop(name)
        return
    clocks = [position for position in found if _holds_clock_times(sheet.columns[position])]
    others = [position for position in found if position not in clocks]
    own = [position for position in others if name_key(sheet.headers[position]) == name_key(name)]
    dated = [position for position in others if holds_dates(sheet.columns[position])]
    # Unreadable dates are to be refused, but "Closed" over yes and no is not a time at all.
    doubtful = [position for position in others if column.required or not _holds_words(sheet.columns[position])]
    if days := own or dated or doubtful:
        positions.setdefault(name, days[0])
    if clocks and find_clock and not (name in positions and _holds_times_of_day(sheet.columns[positions[name]])):
        # Forms of one name rank together, so "Date" goes with "Time", and "Stop date" with "Stop time".
        day_rank = found.get(positions.get(name, -1), 0)
        positions[name + CLOCK] = min(clocks, key=lambda position: abs(found[position] - day_rank))


def holds_dates(cells: Sequence[Cell]) -> bool:
    some = sample(cells)
    days = reading.columns.days(some, order=_any_order(some))
    return len(days.problems) < len(some) - days.values.count(None)


def holds_moments(cells: Sequence[Cell]) -> bool:
    """A plain number can be a spreadsheet's date, but seldom is."""
    some = sample(cells)
    return holds_dates(some) and 2 * sum(bool(number_readings(as_text(cell))) for cell in some) <= len(some)


def _holds_spans(cells: Sequence[Cell]) -> bool:
    some = sample(cells)
    return bool(some) and all(
        isinstance(cell, timedelta) or _HOURS_AND_MINUTES.fullmatch(as_text(cell)) for cell in some
    )


def _holds_clock_times(cells: Sequence[Cell]) -> bool:
    some = sample(cells)
    if all(_FEW_HOURS.fullmatch(as_text(cell)) for cell in some):
        return False
    return not holds_dates(some) and 2 * len(reading.columns.clock_times(some).problems) < len(some)


def holds_numbers(cells: Sequence[Cell]) -> bool:
    return all(number_readings(as_text(cell)) for cell in sample(cells))


def _holds_words(cells: Sequence[Cell]) -> bool:
    some = sample(cells)
    return bool(some) and not any(letter.isdigit() for cell in some for letter in as_text(cell))


def _holds_times_of_day(cells: Sequence[Cell]) -> bool:
    some = sample(cells)
    moments = reading.columns.moments(some, zone=UTC, order=_any_order(some)).values
    return any(moment and (moment.hour or moment.minute) for moment in moments)


def _any_order(cells: Sequence[Cell]) -> str:
    """Only the kind of value matters here, not which day it is."""
    orders = (reading.infer_date_order([cells]) or DAY_FIRST, SHORT_JALALI)
    try:
        return min(orders, key=lambda order: len(reading.columns.days(cells, order=order).problems))
    except reading.Ambiguous:  # The years have four digits.
        return orders[0]
