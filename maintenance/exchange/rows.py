"""A source's cells as values, column by column, with the problems of each row."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import cache
from itertools import filterfalse
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from maintenance.exchange import periods, reading
from maintenance.exchange.exported import ExportedSheet
from maintenance.exchange.mapping import CLOCK
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.reading import Cell, Converted, columns, unguard
from maintenance.exchange.reading.cells import UNSAVED, as_text, is_missing
from maintenance.exchange.sources import Source
from maintenance.exchange.vocabulary import choice_for, unlabelled
from maintenance.localization.dates import localize, parse_clock
from maintenance.localization.display import list_mark
from maintenance.localization.numbers import POINT, excerpt
from maintenance.localization.text import tidy
from maintenance.records.declaration import Column
from maintenance.records.models.meters import KM_PER_MILE
from maintenance.records.money import AmountField, to_cents

_DURATIONS = ("repair_hours", "downtime_hours", "parts_wait_hours", "hours", "hours_per_day", "meter_hours")
_Value = TypeVar("_Value")


class Rows:
    """`values` holds the fields that the sheet has. A blank is None, or "" in a column of text."""

    def __init__(self, source: Source, options: Options, zone: tzinfo, skipped: Collection[int] = ()) -> None:
        self.source = source
        self.problems: list[Problem] = []
        self.values: dict[str, list[Any]] = {}
        self.date_only: dict[str, list[bool]] = {}
        # By index, for the rows that are read as they were before the company's time zone changed.
        self.former_zones: dict[int, tzinfo] = {}
        self._zone = zone
        self._stated_order = options.date_order
        self._left_out = {
            index for index, row in enumerate(source.sheet.row_numbers if skipped else ()) if row in skipped
        }
        self._skipped = skipped
        self._day_starts = _day_start(options)
        # Nothing more is said of these rows.
        self._unreadable: set[int] = set()
        self._refuse_the_unreadable()
        self._order = options.date_order or source.date_order
        self._mark = options.decimal_mark or source.decimal_mark
        doubts: dict[str | None, Problem] = {}
        for column in source.table.columns.values():
            if column.name in source.positions or column.name + CLOCK in source.positions:
                try:
                    self._read(column)
                except ImportRefused as doubt:  # Read on, so that every question is asked at once.
                    doubts.setdefault(doubt.problems[0].option, doubt.problems[0])
        if doubts:
            raise ImportRefused(*doubts.values())
        if miles := self.values.pop("odometer_miles", None):
            pairs = zip(self.values.get("odometer_km", [None] * len(miles)), miles, strict=True)
            self.values["odometer_km"] = [
                far and round(far * KM_PER_MILE, 3) if km is None else km for km, far in pairs
            ]

    def sound(self) -> list[int]:
        """The indexes of the rows in which nothing has been found wrong so far."""
        return list(filterfalse(self._left_out.__contains__, range(len(self.source.sheet.row_numbers))))

    def get(self, name: str, index: int) -> Any:
        return self.values[name][index] if name in self.values else None

    def header(self, name: str) -> str:
        mapping = self.source.mapping
        return mapping.get(name) or mapping.get(name + CLOCK) or name

    def leave_out(self, index: int) -> None:
        self._left_out.add(index)

    def refuse(self, index: int, header: str | None, message: str, option: str | None = None, advice: str = "") -> None:
        sheet = self.source.sheet
        self.leave_out(index)
        if sheet.row_numbers[index] not in self._skipped and index not in self._unreadable:
            machine = as_text(self.source.cells("machine")[index]) if "machine" in self.source.positions else ""
            self.problems.append(
                Problem(message, sheet.source, sheet.row_numbers[index], header, option, advice, machine)
            )

    def covariate(self, name: str, numeric: bool | None = None) -> list[float | str | None]:
        """Floats or texts, with None for a blank. Unless told, a column that is mostly numbers holds numbers."""
        position = self.source.covariates[name]
        cells, header = self.source.sheet.columns[position], self.source.sheet.headers[position]
        if numeric is None:
            trial = columns.numbers(cells, decimal_mark=self._mark or POINT)
            numeric = len(cells) - trial.values.count(None) > len(trial.problems)
        if not numeric:
            return [text or None for text in self._texts(cells)]
        with self._settled(header):
            numbers = self._accept(header, columns.numbers(cells, decimal_mark=self._mark))
        return [None if number is None else float(number) for number in numbers]

    def _refuse_the_unreadable(self) -> None:
        source, sheet = self.source, self.source.sheet
        for index, row in enumerate(sheet.row_numbers if sheet.broken else ()):
            if row in sheet.broken:
                self.refuse(index, None, sheet.broken[row])
        read = {*source.positions.values(), *source.covariates.values()}
        needed = {name for name, column in source.table.columns.items() if column.required}
        advice = {
            position: _("To leave the column out, add %(flag)s.") % {"flag": f"--column {name}="}
            for name, position in source.positions.items()
            if name not in needed
        }
        for position, cells in enumerate(sheet.columns):
            for index, cell in enumerate(cells if sheet.delimiter is None and UNSAVED in cells else ()):
                if cell == UNSAVED and (position in read or all(is_missing(each[index]) for each in sheet.columns)):
                    message = _("This formula has no saved result. Open the file in a spreadsheet and save it again.")
                    self.refuse(index, sheet.headers[position] or None, message, advice=advice.get(position, ""))
        self._unreadable = set(self._left_out)

    def _read(self, column: Column) -> None:
        header = self.header(column.name)
        with self._settled(header):
            converted = self._moments(column) if column.is_moment else self._convert(column)
        values = self.values[column.name] = self._accept(header, converted)
        if column.required and (None in values or "" in values):
            for index, value in enumerate(values):
                if (value is None or value == "") and index not in converted.problems:
                    self.refuse(index, header, _("This field is required."))

    def _accept(self, header: str, converted: Converted[_Value]) -> list[_Value]:
        for index, message in converted.problems.items():
            self.refuse(index, header, message)
        return converted.values

    @contextmanager
    def _settled(self, header: str) -> Iterator[None]:
        try:
            yield
        except reading.Ambiguous as doubt:
            first, second = (f"--{doubt.option.replace('_', '-')} {each}" for each in doubt.choices)
            advice = _("Say which with %(first)s or %(second)s.") % {"first": first, "second": second}
            problem = Problem(str(doubt), self.source.sheet.source, column=header, option=doubt.option, advice=advice)
            raise ImportRefused(problem) from None

    def _convert(self, column: Column) -> Converted[Any]:
        cells, field = self.source.cells(column.name), column.field
        if column.is_date:
            return self._days(column.name, cells)
        if column.is_number:
            read = columns.hours if column.name in _DURATIONS else columns.numbers
            numbers = read(unlabelled(cells, column), decimal_mark=self._mark)
            if isinstance(field, models.FloatField):
                return Converted([None if each is None else float(each) for each in numbers.values], numbers.problems)
            return _each(numbers.values, lambda number: _number(number, field), numbers.problems)
        if isinstance(field, models.TimeField):
            return columns.clock_times(cells)
        if isinstance(field, models.BooleanField):
            return columns.flags(unlabelled(cells, column))
        # A stop's kind also depends on the user's labels and on its subsystem.
        if field.choices and (self.source.table.name, column.name) != ("events", "kind"):
            return _each(_codes(cells), lambda label: _choice(label, column))
        return Converted(self._texts(cells, dashes_count=isinstance(field, models.TextField)), {})

    def _texts(self, cells: Sequence[Cell], *, dashes_count: bool = False) -> list[str]:
        if isinstance(self.source.sheet, ExportedSheet):
            return ["" if cell == "-" else unguard(str(cell)) for cell in cells]
        return columns.texts(cells).values if dashes_count else _codes(cells)

    def _days(self, name: str, cells: Sequence[Cell]) -> Converted[date | None]:
        if name == "month":
            cells = [periods.with_first_day(as_text(cell)) or cell for cell in cells]
        if not name.startswith("season_"):
            return columns.days(cells, order=self._order)
        last = name == "season_end"
        loose = _each(_codes(cells), lambda text: periods.season_day(text, last=last, order=self._stated_order))
        dated = [loose.values[index] or ("" if index in loose.problems else cell) for index, cell in enumerate(cells)]
        days = columns.days(dated, order=self._order)
        return Converted(days.values, days.problems | loose.problems)

    def _moments(self, column: Column) -> columns.Moments:
        name, source = column.name, self.source
        times = source.cells(name + CLOCK) if name + CLOCK in source.positions else None
        dated = name in source.positions
        cells = source.cells(name) if dated else self._days_after_start(times or [])
        day_starts = self._day_starts if dated else None
        moments = columns.moments(cells, zone=self._zone, times=times, order=self._order, day_starts=day_starts)
        if self._day_starts and name in ("returned_at", "to"):
            self._end_with_the_day(moments)
        self.date_only[name] = moments.date_only
        local = timezone.get_current_timezone()
        if local != self._zone:  # A date alone is the same day in every zone.
            for index, moment in enumerate(moments.values):
                if moment and moments.date_only[index]:
                    moments.values[index] = localize(datetime.combine(moment.astimezone(self._zone), time()), local)
        return moments

    def _end_with_the_day(self, ends: columns.Moments) -> None:
        """Where the day runs from 06:00 to 06:00, that time ends the day of the row's start as well as beginning it."""
        for index, start in enumerate(next((self.values[name] for name in self.date_only), ())):
            if start and (end := ends.values[index]) and end <= start and not ends.date_only[index]:
                local = end.astimezone(self._zone)
                if local.time() == self._day_starts:
                    ends.values[index] = localize(local + timedelta(days=1), self._zone)

    def _days_after_start(self, times: Sequence[Cell]) -> list[Cell]:
        """For times of day with no date of their own: the row's first date, or past midnight the next."""
        starts = next((self.values[name] for name in self.date_only), [None] * len(times))

        def day(start: datetime | None, clock: time | None, cell: Cell) -> date | str:
            if start is None or is_missing(cell):
                return ""
            start = start.astimezone(self._zone)
            return start.date() + timedelta(days=clock is not None and clock < start.time())

        clocks = columns.clock_times(times).values
        # 24:00 reads as midnight but already counts from the day before.
        clocks = [None if as_text(cell).startswith("24") else clock for clock, cell in zip(clocks, times, strict=True)]
        return list(map(day, starts, clocks, times))


def _day_start(options: Options) -> time | None:
    try:
        return parse_clock(options.day_starts) if options.day_starts else None
    except ValueError as error:
        raise ImportRefused(Problem(f"--day-starts: {error}", option="day_starts")) from None


def _codes(cells: Sequence[Cell]) -> list[str]:
    """A bare dash says "none". One that is meant as text is written guarded."""
    texts = columns.texts(cells).values
    unusual = (cell for cell in set(cells) if isinstance(cell, str) and cell and not "0" <= cell[-1] <= "z")
    blank = {cell for cell in unusual if not tidy(as_text(cell)).strip("-–—")}
    return ["" if cell in blank else text for cell, text in zip(cells, texts, strict=True)] if blank else texts


def _each(values: Sequence[Any], read: Callable[[Any], Any], problems: dict[int, str] | None = None) -> Converted[Any]:
    result: Converted[Any] = Converted(list(values), problems or {})
    read = cache(read)
    for index, value in enumerate(values):
        try:
            result.values[index] = value if value is None or value == "" else read(value)
        except ValueError as error:
            result.values[index], result.problems[index] = None, str(error)
    return result


def _number(number: Decimal, field: models.Field) -> Decimal | int:
    """As the field stores it, so that it compares equal to the same number imported before."""
    if isinstance(field, AmountField):
        try:
            return to_cents(number)
        except ValidationError as error:
            raise ValueError(error.message) from None
    if number != number.to_integral_value():
        raise ValueError(_("“%(text)s” is not a whole number.") % {"text": number})
    return int(number)


def _choice(label: str, column: Column) -> str:
    if (choice := choice_for(label, column)) is None:
        choices = (str(shown if get_language() == "fa" else value) for value, shown in column.field.flatchoices)
        names = {"text": excerpt(label), "choices": list_mark().join(choices)}
        raise ValueError(_("“%(text)s” is not one of: %(choices)s.") % names)
    return choice
