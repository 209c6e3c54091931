"""A file, folder or workbook opened as sheets, each with its table and the columns that will be read."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils.translation import gettext as _

from maintenance.exchange import reading
from maintenance.exchange.mapping import field_names, find_header, fits, layout_key, map_columns
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.reading import Cell, Sheet
from maintenance.exchange.tables import COVARIATE_PREFIX, PROBLEM_HEADER, TABLES
from maintenance.exchange.vocabulary import header_rank, is_note, name_key, table_named
from maintenance.exchange.weather.files import is_weather_file, weather_sheets
from maintenance.records.declaration import Table

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_EVENTS = TABLES["events"]
_READ = {"meter_hours", "odometer_km", "odometer_miles"}


@dataclass(frozen=True, eq=False)
class Source:
    table: Table
    sheet: Sheet
    # Field, and covariate, to position in the sheet.
    positions: dict[str, int]
    covariates: dict[str, int]

    @property
    def mapping(self) -> dict[str, str]:
        return {name: self.sheet.headers[position] for name, position in self.positions.items()}

    @property
    def ignored(self) -> list[str]:
        used = {*self.positions.values(), *self.covariates.values()}
        return [header or _("(no header)") for at, header in enumerate(self.sheet.headers) if at not in used]

    def cells(self, name: str) -> list[Cell]:
        return self.sheet.columns[self.positions[name]]


@dataclass(frozen=True)
class Sources:
    found: list[Source]
    notes: list[str]

    @property
    def row_count(self) -> int:
        return sum(len(source.sheet.row_numbers) for source in self.found)

    def of(self, table: str) -> list[Source]:
        return [source for source in self.found if source.table.name == table]


def open_sources(path: Path | str, options: Options, table: Table | None = None) -> Sources:
    """Raises ImportRefused if a file cannot be read. A mapping that is incomplete is returned, to be corrected."""
    path = Path(path)
    notes: list[str] = []
    if path.is_dir() and table is None:
        sheets = _folder_sheets(path, str(path), options, notes)
    elif path.suffix.lower() == ".zip" and path.is_file() and table is None:
        with TemporaryDirectory(prefix="fleetcare-") as folder:
            try:
                reading.unpack(path, Path(folder))
            except reading.Unreadable as error:
                raise ImportRefused(Problem(str(error))) from None
            sheets = _folder_sheets(Path(folder), path.name, options, notes)
    else:
        sheets = _sheets(path, table or TABLES.get(options.table or ""), options, notes)
    notes += [f"{sheet.source}: {note}" for _table, sheet in sheets for note in sheet.notes]
    found = [_source(table, sheet, options) for table, sheet in sheets]
    if not all(map(_only_shares_a_name, found)):
        message = _("%(file)s was not read, because it lacks the columns of that table.")
        notes += [message % {"file": source.sheet.source} for source in found if _only_shares_a_name(source)]
        found = [source for source in found if not _only_shares_a_name(source)]
    return Sources(found, [*notes, *(note for source in found for note in _passed_over(source, options))])


def check_columns(sources: Sources, options: Options) -> None:
    """Raises ImportRefused unless every stated header exists and every required field has one column."""
    problems = list(_stated_problems(sources.found, options))
    if problems := problems or [problem for source in sources.found for problem in _column_problems(source)]:
        raise ImportRefused(*problems)
    for source in () if options.fleet else sources.of("conditions"):
        if len(source.sheet.row_numbers) and not source.positions.keys() & {"machine", "fleet"}:
            message, advice = _("The file does not say which fleet it is for."), _("Name it with --fleet CODE.")
            raise ImportRefused(Problem(message, source.sheet.source, option="fleet", advice=advice))


def _folder_sheets(folder: Path, name: str, options: Options, notes: list[str]) -> list[tuple[Table, Sheet]]:
    return [pair for file, table in _files(folder, name, notes) for pair in _sheets(file, table, options, notes)]


def _files(folder: Path, shown: str, notes: list[str]) -> list[tuple[Path, Table]]:
    try:
        paths = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    except OSError as error:
        message = _("%(file)s could not be opened: %(reason)s.") % {"file": folder, "reason": error.strerror}
        raise ImportRefused(Problem(message)) from None
    files: dict[str, Path] = {}
    weather = [path for path in paths if is_weather_file(path)]
    for path in (each for each in paths if each not in weather):
        table = table_named(path.stem)
        if table is None or path.suffix.lower() not in reading.SUFFIXES:
            notes.append(_("%(file)s was not read, because it is not named after a table.") % {"file": path.name})
        elif (first := files.setdefault(table.name, path)) != path:
            message = _("%(file)s and %(other)s hold the same table. Keep one of them in the folder.")
            raise ImportRefused(Problem(message % {"file": first.name, "other": path.name}))
    if not files and not weather:
        message = _("The folder %(folder)s has no file named after a table: %(tables)s.")
        raise ImportRefused(Problem(message % {"folder": shown, "tables": ", ".join(f"{name}.csv" for name in TABLES)}))
    return [(path, TABLES[name]) for name, path in files.items()] + [(path, TABLES["conditions"]) for path in weather]


def _sheets(path: Path, stated: Table | None, options: Options, notes: list[str]) -> list[tuple[Table, Sheet]]:
    """Sheets named after tables are those tables. The others hold the file's own table, if their headers fit it."""
    if is_weather_file(path):
        return [(TABLES["conditions"], sheet) for sheet in weather_sheets(path)]
    own = stated or table_named(path.stem) or _EVENTS
    possible = [own] if stated or path.suffix.lower() in _TEXT_SUFFIXES else list(TABLES.values())
    try:
        sheets = reading.open_sheets(
            path,
            is_header=lambda row: any(fits(row, table, _stated(row, table, options)) for table in possible),
            encoding=options.encoding,
        )
    except reading.Unreadable as error:
        raise ImportRefused(Problem(str(error))) from None
    named = [(table, sheet) for sheet in sheets if not stated and (table := table_named(sheet.name))]
    others = [sheet for sheet in sheets if not any(sheet is each for _table, each in named)]
    if own.name not in {table.name for table, _sheet in named}:
        fitting = [sheet for sheet in others if fits(sheet.headers, own, _stated(sheet.headers, own, options))]
        named += [(own, sheet) for sheet in fitting or ([] if named else others[:1])]
    for sheet in others:
        if not any(sheet is each for _table, each in named):
            notes.append(_("%(file)s was not read, because it is not named after a table.") % {"file": sheet.source})
    return named


def _stated(headers: Sequence[str], table: Table, options: Options) -> Mapping[str, str]:
    return options.layouts.get(layout_key(headers, table), options.columns) if options.layouts else options.columns


def _source(table: Table, sheet: Sheet, options: Options) -> Source:
    positions = map_columns(sheet, table, _stated(sheet.headers, table, options))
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
    if table.name not in ("parts", "holds", "part_uses", "labour"):
        return False
    required = {column.name for column in table.columns.values() if column.required}
    return not mapped & required or (table.details_a_stop and not mapped & {"reference", "machine"})


def _passed_over(source: Source, options: Options) -> Iterator[str]:
    stated = _stated(source.sheet.headers, source.table, options)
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
    for position in (*source.positions.values(), *source.covariates.values()):
        if sum(header.casefold() == headers[position].casefold() for header in headers) > 1:
            yield Problem(_("Two columns have this header. Rename one."), file, column=headers[position])
    if source.table.name == "conditions" and not source.covariates and len(source.sheet.row_numbers):
        yield Problem(_("There is no column for a covariate."), file)


def _found(source: Source) -> str:
    return ", ".join(filter(name_key, source.sheet.headers))
