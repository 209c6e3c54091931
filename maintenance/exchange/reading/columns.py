"""Whole columns of cells turned into values. A blank is None; a refused cell is None and has a problem."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from functools import lru_cache, partial
from typing import Generic, TypeGuard, TypeVar, cast

from django.utils.translation import gettext as _

from maintenance.exchange.reading import formats
from maintenance.exchange.reading.cells import Cell, as_text, is_missing, unguard
from maintenance.exchange.reading.errors import Ambiguous
from maintenance.exchange.reading.serials import stored_clock, stored_duration, stored_moment
from maintenance.localization import dates
from maintenance.localization.day_parsing import SHORT_JALALI, short_year_fields
from maintenance.localization.durations import hours_of, parse_hours
from maintenance.localization.numbers import POINT, AmbiguousNumber, excerpt, parse_number, plain

T = TypeVar("T")

_YES = ("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔", "بله", "بلی", "آری", "اره", "آره", "درست", "دارد")
_NO = ("no", "n", "false", "f", "0", "0.0", "خیر", "نه", "نادرست", "ندارد")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
# What databases and spreadsheets write for a date that was never filled in.
_NO_DAY = re.compile(r"(?:0000-00-00|00[./]00[./]0000|00000000|1900-01-00|0?0:00(?::00)?)(?: 0?0:00(?::00)?)?")
_DAY_END = re.compile(r"(?<![0-9:])24:?00(?::00)?$")
# With three decimals, the point could separate thousands.
_BARE_NUMBER = re.compile(r"-?[0-9]{1,30}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")
# Among texts with a NUL on either side of each, one that does not both begin and end with a letter or a digit.
_NOT_BARE = re.compile(r"\0(?:[^\w\0]|(?<=[^\w\0.)]\0))")
_ANY_DAY = date(2000, 1, 1)


@dataclass(frozen=True)
class Converted(Generic[T]):
    values: list[T]
    problems: dict[int, str]


@dataclass(frozen=True)
class Moments(Converted[datetime | None]):
    """Instants in UTC. Where only a date was given, the value is the start of that local day."""

    date_only: list[bool]


def texts(cells: Sequence[Cell]) -> Converted[str]:
    """Trimmed and unguarded; a blank is "". Leading zeros stay, and a spreadsheet's 7.0 is "7"."""
    if _all_text(cells) and not _NOT_BARE.search("\0".join(["", *set(cells), ""])):
        return Converted(cast(list[str], list(cells)), {})
    return _convert(cells, lambda cell: unguard(as_text(cell)), lambda cell: False)  # type: ignore[return-value]


def numbers(cells: Sequence[Cell], *, decimal_mark: str | None = None) -> Converted[Decimal | None]:
    if bare := _bare_numbers(cells):
        return bare
    mark = _decimal_mark(cells, decimal_mark)

    def read(cell: Cell) -> Decimal:
        if isinstance(cell, float) and 1e13 <= abs(cell) < 1e16:  # The 15 digits that are shown would lose the cents.
            return Decimal(repr(round(cell, 2)))
        return parse_number(unguard(as_text(cell)), mark if isinstance(cell, str) else POINT)

    return _convert(cells, read)


def hours(cells: Sequence[Cell], *, decimal_mark: str | None = None) -> Converted[Decimal | None]:
    """Numbers of hours, or durations such as 2:30."""
    if bare := _bare_numbers(cells):
        return bare
    mark = _decimal_mark(cells, decimal_mark)

    def read(cell: Cell) -> Decimal:
        if (duration := stored_duration(cell)) is not None:
            return hours_of(Decimal(duration.total_seconds()))
        return parse_hours(unguard(as_text(cell)), mark if isinstance(cell, str) else POINT)

    return _convert(cells, read)


def moments(
    cells: Sequence[Cell],
    *,
    zone: tzinfo,
    times: Sequence[Cell] | None = None,
    order: str | None = None,
    day_starts: time | None = None,
) -> Moments:
    """Times without an offset are in `zone`. `times` is a separate column with the time of day.

    Where the log's day starts at `day_starts`, an earlier time is in the night after the date that is written.
    """
    if times is None and not day_starts and (usual := _iso_moments(cells, zone)):
        return usual
    written = _written_moments(cells, order)
    problems = written.problems
    bare_days_are_midnight = times is None and _midnights_lost_their_time(written.values)
    values: list[datetime | None] = [None] * len(cells)
    localize = lru_cache(maxsize=8192)(partial(dates.localize, zone=zone))
    date_only = [False] * len(cells)
    for index, moment in enumerate(written.values):
        try:
            if times is not None and index not in problems and not is_missing(times[index]):
                moment = _with_clock(moment, times[index])
            if moment is None:
                continue
            if not isinstance(moment, datetime):
                date_only[index] = not (bare_days_are_midnight and stored_moment(cells[index]))
                moment = datetime.combine(moment, time())
            if day_starts and not (date_only[index] or moment.tzinfo) and moment.time() < day_starts:
                moment += timedelta(days=not _ends_the_day(cells[index] if times is None else times[index]))
            values[index] = moment.astimezone(UTC) if moment.tzinfo else localize(moment)
        except ValueError as error:
            problems[index] = str(error)
    return Moments(values, problems, date_only)


def days(cells: Sequence[Cell], *, order: str | None = None) -> Converted[date | None]:
    """The day as written; a time beside it is dropped."""
    written = _written_moments(cells, order)
    return Converted([day.date() if isinstance(day, datetime) else day for day in written.values], written.problems)


def clock_times(cells: Sequence[Cell]) -> Converted[time | None]:
    return _convert(cells, lambda cell: _at(_ANY_DAY, cell).time())


def flags(cells: Sequence[Cell]) -> Converted[bool | None]:
    def read(cell: Cell) -> bool:
        flag = _FLAGS.get(plain(as_text(cell)))
        if flag is None:
            raise ValueError(_("“%(text)s” is not yes or no.") % {"text": excerpt(as_text(cell))})
        return flag

    return _convert(cells, read, lambda cell: is_missing(cell) and as_text(cell) not in _FLAGS)


def _convert(
    cells: Sequence[Cell], read: Callable[[Cell], T], missing: Callable[[Cell], bool] = is_missing
) -> Converted[T | None]:
    """Each different cell is read once. In a workbook, 1 and TRUE are equal but differ."""
    keys: Sequence[object] = cells if _all_text(cells) else list(zip(map(type, cells), cells, strict=True))
    values: dict[object, T | None] = {}
    faults = {}
    for key, cell in dict(zip(keys, cells, strict=True)).items():
        try:
            values[key] = None if missing(cell) else read(cell)
        except dates.AmbiguousDate:
            raise Ambiguous("date_order", as_text(cell), keys.index(key)) from None
        except AmbiguousNumber:
            raise Ambiguous("decimal_mark", as_text(cell), keys.index(key)) from None
        except ValueError as error:
            faults[key] = str(error)
    problems = {index: faults[key] for index, key in enumerate(keys) if key in faults} if faults else {}
    return Converted(list(map(values.get, keys)), problems)


def _all_text(cells: Sequence[Cell]) -> TypeGuard[Sequence[str]]:
    return set(map(type, cells)) <= {str}


def _bare_numbers(cells: Sequence[Cell]) -> Converted[Decimal | None] | None:
    """A short cut for the columns that programs write. None unless every cell is such a number, or empty."""
    if not _all_text(cells) or not all(map(_BARE_NUMBER.fullmatch, different := set(cells) - {""})):
        return None
    return Converted(list(map(dict(zip(different, map(Decimal, different), strict=True)).get, cells)), {})


def _iso_moments(cells: Sequence[Cell], zone: tzinfo) -> Moments | None:
    """The same for times."""
    if not _all_text(cells) or not all(map(dates.ISO.fullmatch, filter(None, cells))):
        return None
    try:
        written = [datetime.fromisoformat(cell) if cell else None for cell in cells]
    except ValueError:
        return None
    values = [at and (at if at.tzinfo else datetime.combine(at, at.time(), zone)).astimezone(UTC) for at in written]
    return Moments(values, {}, [False] * len(cells))


def _decimal_mark(cells: Sequence[Cell], stated: str | None) -> str | None:
    """A column that leaves no doubt keeps its own mark, so settling one column cannot spoil another."""
    evidence = formats.number_evidence(cells)
    if len(evidence.votes) == 1 and not evidence.doubtful:
        return evidence.choice()
    return stated or evidence.choice()


def _written_moments(cells: Sequence[Cell], order: str | None) -> Converted[datetime | date | None]:
    written_days = formats.day_texts(cells)
    year_in_doubt = order != SHORT_JALALI and formats.short_years_may_lead(written_days)
    order = order or formats.date_evidence(written_days).choice()

    def read(cell: Cell) -> datetime | date | None:
        if stored := stored_moment(cell):
            return stored
        if _NO_DAY.fullmatch(text := as_text(cell)):
            return None
        try:
            if year_in_doubt and short_year_fields(dates.split_moment(text)[0]):
                raise dates.UnclearYear(text)
            return dates.parse_moment(text, order)
        except dates.UnclearYear as error:
            way_out = _("If it is a Jalali year that comes first, choose that order of dates (%(flag)s).")
            raise ValueError(f"{error} {way_out % {'flag': f'--date-order {SHORT_JALALI}'}}") from None

    return _convert(cells, read)


def _midnights_lost_their_time(values: Sequence[date | None]) -> bool:
    """A spreadsheet stores midnight and a date alone alike. Among cells that mostly have times, it is midnight."""
    kinds = Counter(map(type, values))
    return kinds[datetime] >= kinds[date]


def _ends_the_day(cell: Cell) -> bool:
    """24:00 is on the next day already."""
    return stored_duration(cell) == timedelta(days=1) or bool(_DAY_END.search(plain(as_text(cell))))


def _with_clock(day: date | None, clock: Cell) -> datetime | None:
    values = {"text": excerpt(as_text(clock))} if day is None or isinstance(day, datetime) else {}
    if day is None and _at(_ANY_DAY, clock) == datetime.combine(_ANY_DAY, time()):
        return None  # Programs fill an empty time with midnight.
    if day is None:
        raise ValueError(_("The time “%(text)s” has no date.") % values)
    if not isinstance(day, datetime):
        return _at(day, clock)
    moment = _at(day.date(), clock)
    if day.time() not in (time(), moment.time()):
        raise ValueError(_("The time “%(text)s” differs from the time beside the date.") % values)
    return moment if moment.tzinfo else moment.replace(tzinfo=day.tzinfo)


def _at(day: date, clock: Cell) -> datetime:
    since_midnight: timedelta | None = stored_clock(clock)
    if since_midnight is None:
        return dates.at_clock(day, as_text(clock))
    return datetime.combine(day, time()) + since_midnight
