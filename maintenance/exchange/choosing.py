"""Which files of a folder, and which sheets of a workbook, are read, and as which tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from django.utils.translation import gettext as _

from maintenance.exchange import reading
from maintenance.exchange.exported import exported_sheet
from maintenance.exchange.mapping import fits, holds_dates, holds_moments, layout_key, map_columns
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem, some_of
from maintenance.exchange.reading import Sheet
from maintenance.exchange.reading.errors import UnknownEncoding
from maintenance.exchange.tables import TABLES
from maintenance.exchange.vocabulary import name_key, table_named
from maintenance.exchange.weather.files import is_weather_file, weather_sheets
from maintenance.records.declaration import Table

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt")


class Choice:
    """Opens the path. Raises ImportRefused if a file cannot be read."""

    def __init__(self, path: Path, options: Options, table: Table | None) -> None:
        self.sheets: list[tuple[Table, Sheet]] = []
        self.notes: list[str] = []
        # Of a single workbook, whether read or not.
        self.sheet_names: list[str] = []
        self._options = options
        try:
            if path.is_dir() and table is None:
                self._add_folder(_files(path), str(path))
            elif path.suffix.lower() == ".zip" and path.is_file():
                self._add_zip(path, table)
            else:
                self._add_only_file(path, table)
        except UnknownEncoding as error:
            advice = _("For example, add --encoding windows-1251.")
            raise ImportRefused(Problem(str(error), option="encoding", advice=advice)) from None
        except reading.Unreadable as error:
            raise ImportRefused(Problem(str(error))) from None

    def _add_zip(self, path: Path, table: Table | None) -> None:
        with TemporaryDirectory(prefix="fleetcare-") as folder:
            reading.unpack(path, Path(folder))
            files = _files(Path(folder))
            tables = [file for file in files if file.suffix.lower() in reading.SUFFIXES]
            if table is None and any(table_named(file.stem) or is_weather_file(file) for file in tables):
                self._add_folder(files, path.name)
                return
            # Beside a spreadsheet, a txt file is its description.
            tables = [file for file in tables if file.suffix.lower() != ".txt"] or tables
            if len(tables) != 1:
                message = _("%(file)s does not hold exactly one log. Unpack it and choose a file. It holds: %(names)s.")
                names = {"file": path.name, "names": some_of([file.name for file in files]) or "-"}
                raise ImportRefused(Problem(message % names))
            self._add_only_file(tables[0], table)
            self.notes += [_not_named(file.name) for file in files if file != tables[0]]

    def _add_folder(self, paths: list[Path], shown: str) -> None:
        files: dict[str, Path] = {}
        weather = [path for path in paths if is_weather_file(path)]
        for path in (each for each in paths if each not in weather):
            table = table_named(path.stem)
            if table is None or path.suffix.lower() not in reading.SUFFIXES:
                self.notes.append(_not_named(path.name))
            elif (first := files.setdefault(table.name, path)) != path:
                message = _("%(file)s and %(other)s hold the same table. Keep one of them in the folder.")
                raise ImportRefused(Problem(message % {"file": first.name, "other": path.name}))
        if not files and not weather:
            message = _("The folder %(folder)s has no file named after a table: %(tables)s.")
            tables = ", ".join(f"{name}.csv" for name in TABLES)
            raise ImportRefused(Problem(message % {"folder": shown, "tables": tables}))
        if self._options.sheet:
            raise ImportRefused(Problem(_("A sheet can be chosen only in a single workbook."), option="sheet"))
        for name, path in files.items():
            self._add_sheets(self._open(path, TABLES[name]), TABLES[name], by_name=False)
        for path in weather:
            self._add_weather(path)

    def _add_weather(self, path: Path) -> None:
        self.sheets += [(TABLES["conditions"], sheet) for sheet in weather_sheets(path)]

    def _add_only_file(self, path: Path, table: Table | None) -> None:
        if is_weather_file(path):
            self._add_weather(path)
            return
        stated = table or TABLES.get(self._options.table or "")
        sheets = self._open(path, stated)
        self.sheet_names = [sheet.name for sheet in sheets]
        if wanted := self._options.sheet:
            sheets = [sheet for sheet in sheets if sheet.name == wanted] or [
                sheet for sheet in sheets if name_key(sheet.name) == name_key(wanted)
            ]
            if not sheets:
                message = _("There is no sheet “%(name)s”. The sheets are: %(names)s.")
                names = {"name": wanted, "names": some_of(self.sheet_names)}
                raise ImportRefused(Problem(message % names, path.name, option="sheet"))
        self._add_sheets(sheets, stated or _own_table(path), by_name=not stated)

    def _open(self, path: Path, stated: Table | None) -> list[Sheet]:
        if exported := exported_sheet(path, stated or _own_table(path), any_size=self._options.exports_of_any_size):
            return [exported]
        one_table = stated or path.suffix.lower() in _TEXT_SUFFIXES
        possible = [stated or _own_table(path)] if one_table else list(TABLES.values())
        return reading.open_sheets(
            path,
            is_header=lambda row: any(self._fits(row, table) for table in possible),
            encoding=self._options.encoding,
        )

    def _add_sheets(self, sheets: list[Sheet], own: Table, *, by_name: bool) -> None:
        """Sheets named after tables are those tables. The others hold the file's own table, if they fit it."""
        named = [(table, sheet) for sheet in sheets if by_name and (table := table_named(sheet.name))]
        others = [sheet for sheet in sheets if not any(sheet is each for _table, each in named)]
        chosen: list[Sheet] = []
        if own not in [table for table, _sheet in named]:
            fitting = [sheet for sheet in others if self._fits(sheet.headers, own)]
            # A month of the log whose dates are mistyped is still part of it, and must be refused.
            logs = {layout_key(sheet.headers) for sheet in fitting if len(sheets) == 1 or self._holds(sheet, own)}
            chosen = [sheet for sheet in fitting if layout_key(sheet.headers) in logs]
            if not chosen and not named:
                chosen = [max(others, key=_likeness_to_a_log) if own.period else (fitting or others)[0]]
        self.sheets += [*named, *((own, sheet) for sheet in chosen)]
        for sheet in others:
            if not any(sheet is each for each in chosen):
                message = _("%(file)s was not read, because it does not have the log's columns.")
                self.notes.append(message % {"file": sheet.source} if chosen else _not_named(sheet.source))
        if len({layout_key(sheet.headers) for sheet in chosen}) > 1:
            message = _(
                "These sheets have different columns, and all were read as one log: %(names)s. "
                "If one only sums up another, choose the sheet to read or use --sheet NAME."
            )
            self.notes.append(message % {"names": some_of([sheet.name for sheet in chosen])})

    def _fits(self, headers: Sequence[str], table: Table) -> bool:
        return fits(headers, table, stated_columns(headers, table, self._options))

    def _holds(self, sheet: Sheet, table: Table) -> bool:
        """A summary can have a log's headers, such as Unit and Downtime, but has no dates under them."""
        positions = map_columns(sheet, table, stated_columns(sheet.headers, table, self._options))
        required = [column for column in table.columns.values() if column.required]
        return all(
            column.name in positions
            and not (column.is_moment and sheet.row_numbers and not holds_dates(sheet.columns[positions[column.name]]))
            for column in required
        )


def stated_columns(headers: Sequence[str], table: Table, options: Options) -> Mapping[str, str]:
    return options.layouts.get(layout_key(headers, table), options.columns) if options.layouts else options.columns


def _own_table(path: Path) -> Table:
    return table_named(path.stem) or TABLES["events"]


def _likeness_to_a_log(sheet: Sheet) -> tuple[bool, int]:
    return any(map(holds_moments, sheet.columns)), len(sheet.row_numbers)


def _not_named(file: str) -> str:
    return _("%(file)s was not read, because it is not named after a table.") % {"file": file}


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith((".", "~$")))
    except OSError as error:
        message = _("%(file)s could not be opened: %(reason)s.") % {"file": folder, "reason": error.strerror}
        raise ImportRefused(Problem(message)) from None
