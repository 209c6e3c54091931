"""A file, folder or workbook opened as sheets, each with its table and the columns that will be read."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from django.utils.translation import gettext as _

from maintenance.exchange.choosing import Choice, stated_columns
from maintenance.exchange.exported import ExportedSheet
from maintenance.exchange.guessing import suggest_columns
from maintenance.exchange.mapping import field_names, find_header, map_columns
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.reading import Cell, Sheet, infer_date_order, infer_decimal_mark
from maintenance.exchange.reading.columns import texts
from maintenance.exchange.tables import COVARIATE_PREFIX, PROBLEM_HEADER, TABLES
from maintenance.exchange.vocabulary import header_rank, is_note, name_key, table_named
from maintenance.localization.numbers import POINT
from maintenance.records.declaration import Column, Table

_EVENTS = TABLES["events"]
_READ = {"meter_hours", "odometer_km", "odometer_miles"}


@dataclass(frozen=True, eq=False)
class Source:
    table: Table
    sheet: Sheet
    # Field, and covariate, to position in the sheet.
    positions: dict[str, int]
    covariates: dict[str, int]
    # The sheet that this one is some rows of. Formats are judged on all of it.
    whole: "Source | None" = None

    @property
    def mapping(self) -> dict[str, str]:
        return {name: self.sheet.headers[position] for name, position in self.positions.items()}

    @property
    def ignored(self) -> list[str]:
        used = {*self.positions.values(), *self.covariates.values()}
        return [header or _("(no header)") for at, header in enumerate(self.sheet.headers) if at not in used]

    def cells(self, name: str) -> list[Cell]:
        return self.sheet.columns[self.positions[name]]

    def part(self, indexes: Sequence[int]) -> "Source":
        columns = [list(map(column.__getitem__, indexes)) for column in self.sheet.columns]
        numbers = [self.sheet.row_numbers[index] for index in indexes]
        return replace(self, sheet=replace(self.sheet, columns=columns, row_numbers=numbers), whole=self)

    @cached_property
    def date_order(self) -> str | None:
        """As the cells show it, if they do."""
        if self.whole:
            return self.whole.date_order
        return infer_date_order(self.cells(column.name) for column in self._present if column.is_date)

    @cached_property
    def decimal_mark(self) -> str | None:
        if self.whole:
            return self.whole.decimal_mark
        if isinstance(self.sheet, ExportedSheet):
            return POINT
        numeric = [self.cells(column.name) for column in self._present if column.is_number]
        numeric += [self.sheet.columns[position] for position in self.covariates.values()]
        return infer_decimal_mark(numeric, delimiter=self.sheet.delimiter)

    @property
    def _present(self) -> list[Column]:
        return [column for column in self.table.columns.values() if column.name in self.positions]


@dataclass(frozen=True)
class Sources:
    found: list[Source]
    notes: list[str]
    # Of a single workbook, whether read or not.
    sheet_names: Sequence[str] = ()

    @property
    def row_count(self) -> int:
        return sum(len(source.sheet.row_numbers) for source in self.found)

    def of(self, table: str) -> list[Source]:
        return [source for source in self.found if source.table.name == table]


def texts_in(sources: Iterable[Source], name: str) -> set[str]:
    """The different texts that these sheets have for a field."""
    cells = {cell for source in sources if name in source.positions for cell in source.cells(name)}
    return set(texts(list(cells)).values)


def open_sources(path: Path | str, options: Options, table: Table | None = None) -> Sources:
    """Raises ImportRefused if a file cannot be read. A mapping that is incomplete is returned, to be corrected."""
    choice = Choice(Path(path), options, table)
    sheets, notes = choice.sheets, choice.notes
    notes += [f"{sheet.source}: {note}" for _table, sheet in sheets for note in sheet.notes]
    found = [_source(table, sheet, options) for table, sheet in sheets]
    if not all(map(_only_shares_a_name, found)):
        message = _("%(file)s was not read, because it lacks the columns of that table.")
        notes += [message % {"file": source.sheet.source} for source in found if _only_shares_a_name(source)]
        found = [source for source in found if not _only_shares_a_name(source)]
    notes += [note for source in found for note in _passed_over(source, options)]
    return Sources(found, notes, choice.sheet_names)


def check_columns(sources: Sources, options: Options) -> None:
    """Raises ImportRefused unless every stated header exists and every required field has one column."""
    problems = list(_stated_problems(sources.found, options))
    if problems:
        raise ImportRefused(*problems, hints=_other_sheets(sources, options))
    if problems := [problem for source in sources.found for problem in _column_problems(source)]:
        raise ImportRefused(*problems, hints=_other_sheets(sources, options), flags=_guessed_flags(sources, options))
    for source in () if options.fleet else sources.of("conditions"):
        if len(source.sheet.row_numbers) and not source.positions.keys() & {"machine", "fleet"}:
            message, advice = _("The file does not say which fleet it is for."), _("Name it with --fleet CODE.")
            raise ImportRefused(Problem(message, source.sheet.source, option="fleet", advice=advice))


def _other_sheets(sources: Sources, options: Options) -> list[str]:
    if len(sources.sheet_names) < 2 or options.sheet:
        return []
    return [
        _("To read one sheet alone, add --sheet NAME. The sheets are: %(names)s.")
        % {"names": some_of(sources.sheet_names)}
    ]


def _guessed_flags(sources: Sources, options: Options) -> list[str]:
    """None unless they would fill every required field."""
    guessed: dict[str, str] = {}
    for source in sources.found:
        suggested = suggest_columns(source.sheet, source.table, source.positions)
        required = {column.name for column in source.table.columns.values() if column.required}
        if required - source.positions.keys() - suggested.keys():
            return []
        guessed |= {name: source.sheet.headers[at] for name, at in suggested.items() if name not in options.columns}
    return [word for name, header in guessed.items() for word in ("--column", f"{name}={header}")]


def _source(table: Table, sheet: Sheet, options: Options) -> Source:
    positions = map_columns(sheet, table, stated_columns(sheet.headers, table, options))
    covariates: dict[str, int] = {}
    for position, header in enumerate(sheet.headers):
        marked = header.lower().startswith(COVARIATE_PREFIX)
        name = header[len(COVARIATE_PREFIX) :].strip() if marked else header
        free = name and header != PROBLEM_HEADER and position not in positions.values()
        if free and (table.open_ended or (marked and table is _EVENTS)) and (marked or not is_note(header)):
            covariates.setdefault(name, position)
    return Source(table, sheet, positions, covariates)


def _only_shares_a_name(source: Source) -> bool:
    """Many a workbook has its own sheet called Parts or Labour beside its log."""
    table, mapped = source.table, source.positions.keys()
    by_label = table_named(source.sheet.name) is table and not table_named(source.sheet.name, shown_too=False)
    if table.name not in ("parts", "holds", "part_uses", "labour") and not (by_label and table is not _EVENTS):
        return False
    required = {column.name for column in table.columns.values() if column.required}
    return not mapped & required or (table.details_a_stop and not mapped & {"reference", "machine"})


def _passed_over(source: Source, options: Options) -> Iterator[str]:
    stated = stated_columns(source.sheet.headers, source.table, options)
    for column in source.table.columns.values():
        if column.tentative and column.name not in (*source.positions, *stated):
            for header in (header for header in source.ignored if header_rank(header, column) is not None):
                message = _(
                    "%(file)s: the column “%(header)s” was not read as %(field)s, because it holds other values."
                )
                yield message % {"file": source.sheet.source, "header": header, "field": column.name}


def _stated_problems(sources: list[Source], options: Options) -> Iterator[Problem]:
    for name, header in options.columns.items():
        concerned = [source for source in sources if name in field_names(source.table)]
        if not concerned:
            fields = dict.fromkeys(field for source in sources for field in field_names(source.table))
            message = _("There is no field “%(field)s”. The fields are: %(fields)s.")
            yield Problem(message % {"field": name, "fields": ", ".join(fields)}, option="columns")
        elif header and all(find_header(source.sheet.headers, header) is None for source in concerned):
            for source in concerned:
                message = _("There is no column “%(header)s”. The columns found are: %(found)s.")
                names = {"header": header, "found": _found(source)}
                yield Problem(message % names, source.sheet.source, option="columns")


def _column_problems(source: Source) -> Iterator[Problem]:
    file, headers = source.sheet.source, source.sheet.headers
    for column in source.table.columns.values():
        if column.required and column.name not in source.positions:
            message = _("No column was recognised as %(field)s.")
            advice = _("Name it with --column %(field)s=HEADER. The columns found are: %(found)s.")
            names = {"field": column.name, "found": _found(source)}
            yield Problem(message % names, file, column=column.name, option="columns", advice=advice % names)
    if source.table.name == "readings" and not source.positions.keys() & _READ:
        names = {"field": "meter_hours", "found": _found(source)}
        advice = _("Name it with --column %(field)s=HEADER. The columns found are: %(found)s.") % names
        yield Problem(_("No column was recognised as %(field)s.") % names, file, None, "meter_hours", "columns", advice)
    times = Counter(header.casefold() for header in headers)
    for position in (*source.positions.values(), *source.covariates.values()):
        if times[headers[position].casefold()] > 1:
            yield Problem(_("Two columns have this header. Rename one."), file, column=headers[position])
    if source.table.name == "conditions" and not source.covariates and len(source.sheet.row_numbers):
        yield Problem(_("There is no column for a covariate."), file)


def _found(source: Source) -> str:
    return some_of(list(filter(name_key, source.sheet.headers)))
