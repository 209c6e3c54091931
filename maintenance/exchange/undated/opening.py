"""Whether a file is a table without dates, and which field each of its headers names."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from django.utils.translation import gettext as _

from maintenance.exchange.mapping import find_header, holds_moments, sample
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.reading import Cell, Sheet
from maintenance.exchange.reading.cells import as_text
from maintenance.exchange.sources import Sources, open_sources
from maintenance.exchange.tables import COVARIATE_PREFIX
from maintenance.exchange.undated import headers, statuses
from maintenance.exchange.undated.shapes import ANY_SHAPE, FIELDS, MAYBE_COUNT, MAYBE_MACHINE, TIMES
from maintenance.localization.numbers import number_readings
from maintenance.localization.text import ascii_digits

_DATE_HEADER = re.compile(r"date|timestamp|\bat$|\bon$|\bwhen\b|تاریخ")
_DATE_TEXT = re.compile(r"\d+([/.-])\w+\1\d{2}|\d+/\w+/\d|(?:19|20|13|14)\d\d[/-]\d\d?$")
# A spreadsheet's days from 1982 to 2064, days such as 14030512, and seconds since 1970.
_DAY_NUMBERS = ((30_000, 60_000), (13_000_000, 21_000_000), (6e8, 4e12))


@dataclass(frozen=True)
class Opened:
    sheet: Sheet
    positions: dict[str, int]  # By field, as the user or else the headers say. The shape may leave some unused.
    stated: set[str]
    ignored: set[int]
    notes: list[str]

    def header(self, field: str) -> str:
        return self.sheet.headers[self.positions[field]]

    def cells(self, field: str) -> list[Cell]:
        return self.sheet.columns[self.positions[field]]

    def free(self) -> list[int]:
        taken = {*self.positions.values(), *self.ignored}
        return [at for at, header in enumerate(self.sheet.headers) if at not in taken and not _is_marked(header)]


def lacks_dates(sources: Sources, options: Options) -> bool:
    """For a file that was opened as a log. It looks only at the headers and the first cells.

    Anything that could be a date, even one that cannot be read, makes it a log.
    """
    stated = [options.columns, *options.layouts.values()]
    if options.table or any(columns.get("stopped_at") for columns in stated):
        return False
    for source in sources.found:
        sheet, stop = source.sheet, source.positions.get("stopped_at")
        if source.table.name != "events" or not sheet.row_numbers or has_dates(sheet):
            return False
        if stop is not None and _holds_day_numbers(sheet.columns[stop]):
            return False
    return bool(sources.found)


def doubts_of_dates(sources: Sources) -> list[str]:
    """For a log whose only dates are plain numbers under a header such as “time”. An old machine's hours look alike."""
    message = _("The numbers in “%(header)s” were read as a spreadsheet's dates. If they are hours, use --table ages.")
    return [
        message % {"header": source.mapping["stopped_at"]}
        for source in sources.of("events")
        if "stopped_at" in source.positions and numbers_in(source.cells("stopped_at")) and not has_dates(source.sheet)
    ]


def has_dates(sheet: Sheet) -> bool:
    names = set(map(headers.words, sheet.headers))
    split_up = any(parts <= names for parts in ({"month", "day"}, {"ماه", "روز"}))
    return split_up or any(map(is_dated, sheet.headers, sheet.columns))


def is_dated(header: str, cells: Sequence[Cell]) -> bool:
    some = [ascii_digits(as_text(cell)) for cell in sample(cells)]
    written = sum(bool(_DATE_TEXT.match(text)) and not number_readings(text) for text in some)
    return bool(_DATE_HEADER.search(headers.words(header))) or 2 * written > len(some) or holds_moments(cells)


def numbers_in(cells: Sequence[Cell]) -> list[float]:
    """Of the first cells, under either decimal mark. Empty unless most are numbers."""
    some = sample(cells)
    found = [float(next(iter(readings.values()))) for cell in some if (readings := number_readings(as_text(cell)))]
    return found if 2 * len(found) > len(some) else []


def _holds_day_numbers(cells: Sequence[Cell]) -> bool:
    found = numbers_in(cells)
    return any(2 * sum(low <= number <= high for number in found) > len(found) for low, high in _DAY_NUMBERS)


def open_table(path: Path | str, options: Options) -> Opened:
    """Raises ImportRefused if the file cannot be read, or lacks a column that the user named."""
    sources = open_sources(path, options, ANY_SHAPE)
    sheets = [source.sheet for source in sources.found]
    timed = [sheet for sheet in sheets if len(sheets) == 1 or _map(sheet, options)[0].keys() & TIMES] or sheets[:1]
    if len(timed) > 1:
        names = [sheet.name for sheet in timed]
        message = _("Several sheets hold such a table: %(names)s.") % {"names": some_of(names)}
        raise ImportRefused(Problem(message, option="sheet", advice=_("Choose one with --sheet NAME.")))
    sheet = timed[0]
    if not sheet.row_numbers:
        raise ImportRefused(Problem(_("There are no rows under the header."), sheet.source))
    found = some_of(list(filter(None, sheet.headers)))
    for header in filter(None, (*options.columns.values(), *options.ignored)):
        if find_header(sheet.headers, header) is None:
            message = _("There is no column “%(header)s”. The columns found are: %(found)s.")
            raise ImportRefused(Problem(message % {"header": header, "found": found}, sheet.source, option="columns"))
    for name in options.columns.keys() - FIELDS.keys() - {"age_hours"}:
        message = _("There is no field “%(field)s”. The fields are: %(fields)s.")
        fields = ", ".join([*FIELDS, "age_hours"])
        raise ImportRefused(Problem(message % {"field": name, "fields": fields}, option="columns"))
    unread = _("%(file)s was not read.")
    notes = [*sources.notes, *(unread % {"file": each.source} for each in sheets if each is not sheet)]
    return Opened(sheet, *_map(sheet, options), notes)


def _map(sheet: Sheet, options: Options) -> tuple[dict[str, int], set[str], set[int]]:
    stated = {"meter_hours" if name == "age_hours" else name: header for name, header in options.columns.items()}
    positions = {name: at for name, header in stated.items() if (at := find_header(sheet.headers, header)) is not None}
    ignored = {at for header in options.ignored if (at := find_header(sheet.headers, header)) is not None}

    def free() -> list[tuple[int, str]]:
        taken = {*positions.values(), *ignored}
        return [(at, header) for at, header in enumerate(sheet.headers) if at not in taken and not _is_marked(header)]

    for name in (name for name in FIELDS if name not in stated):
        ranked = [(rank, at) for at, header in free() if (rank := headers.rank(header, name)) is not None]
        if name == "count" and positions.keys() & {"machine", "repair_hours"} == {"machine"}:
            ranked = [(rank, at) for rank, at in ranked if not headers.is_among(sheet.headers[at], MAYBE_COUNT)]
        if fitting := [at for _rank, at in sorted(ranked) if _may_hold(name, sheet.headers[at], sheet.columns[at])]:
            if name == "failed":
                fitting.sort(key=lambda at: not statuses.is_plain(sheet.headers[at], sheet.columns[at]))
            positions[name] = fitting[0]
        elif name == "failed" and (found := [at for at, _header in free() if statuses.speak(sheet.columns[at])]):
            positions[name] = found[0]
    if not (positions.keys() | stated.keys()) & {"machine"}:
        named = [at for at, header in free() if _names_machines(header, sheet.columns[at])]
        system = positions.get("subsystem")
        if not named and system is not None and "subsystem" not in stated and _numbers_machines(sheet, system):
            named = [positions.pop("subsystem")]
        if named:
            positions["machine"] = named[0]
    return positions, set(stated), ignored


def _is_marked(header: str) -> bool:
    return not header or header.lower().startswith(COVARIATE_PREFIX)


def _may_hold(field: str, header: str, cells: Sequence[Cell]) -> bool:
    """Under the field's own name, cells that cannot be read are slips to point out."""
    if field not in TIMES and not sample(cells):
        return False
    if field == "count":
        return bool(found := numbers_in(cells)) and not _counts_up(found)
    if headers.rank(header, field) == 0:
        return True
    if field == "failed":
        return statuses.may_be(cells)
    if field == "kind" and headers.is_among(header, "type|نوع"):  # It may be that of the rock.
        return statuses.name_kinds(cells)
    if FIELDS[field].is_number:
        return any(re.search(r"\d", as_text(cell)) for cell in sample(cells)) and not holds_moments(cells)
    return field != "strategy" or not numbers_in(cells)


def _counts_up(numbers: list[float]) -> bool:
    steps = [later - earlier for earlier, later in itertools.pairwise(numbers) if later != 1]
    return len(steps) > 3 and set(steps) == {1}


def _names_machines(header: str, cells: Sequence[Cell]) -> bool:
    """An “id” that is new in every row numbers the rows, as does a “no” that goes up by one."""
    if not headers.is_among(re.sub(r" (?:id|no|number|code)$", "", headers.words(header)), MAYBE_MACHINE):
        return False
    if headers.is_among(header, "id|code|no|number|کد|شماره"):
        return len(set(cells)) < len(cells) and not _counts_up(numbers_in(cells))
    return True


def _numbers_machines(sheet: Sheet, at: int) -> bool:
    """“System” over numbers or codes names machines, and over words their subsystems."""
    coded = all(re.search(r"\d", as_text(cell)) for cell in sample(sheet.columns[at]))
    return coded and headers.is_among(sheet.headers[at], MAYBE_MACHINE)
