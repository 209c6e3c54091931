"""The CSV files of NASA POWER and Open-Meteo, as series of values."""

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from itertools import groupby

from django.utils.translation import gettext as _

from maintenance.records.weather import HOURLY_RAINFALL, HUMIDITY, QUANTITIES, RAINFALL, TEMPERATURE

Value = float | str | None
_POWER_OPENS, _POWER_HEADER_ENDS = "-BEGIN HEADER-", "-END HEADER-"
_METEO_OPENS = re.compile(r"(location_id.)?latitude.longitude.elevation.utc_offset_seconds")
_POWER_TIMES = ("YEAR", "DOY", "MO", "DY", "HR", "LAT", "LON")
# POWER has also written -99, which is a possible value of none of its measures.
_POWER_MISSING = (-999, -99)
_USUAL = {
    TEMPERATURE: ("T2M", "temperature_2m", "temperature_2m_mean"),
    HUMIDITY: ("RH2M", "relative_humidity_2m", "relativehumidity_2m", "relative_humidity_2m_mean"),
    RAINFALL: ("PRECTOTCORR", "PRECTOT", "precipitation", "precipitation_sum", "rain", "rain_sum"),
}
_TO_METRIC: dict[str, Callable[[float], float]] = {
    "°F": lambda degrees: round((degrees - 32) / 1.8, 2),
    "inch": lambda inches: round(inches * 25.4, 2),
}


class NotUnderstood(ValueError):
    """Its text says why."""


@dataclass
class Series:
    """`starts` are all local days, or all instants at which an hour begins. `lines` count from 1."""

    starts: list[date]
    lines: list[int]
    columns: dict[str, list[Value]] = field(default_factory=dict)

    @property
    def hourly(self) -> bool:
        return isinstance(self.starts[0], datetime)


@dataclass
class _Block:
    headers: list[str]
    rows: list[list[str]]
    lines: list[int]

    def column(self, name: str) -> list[str]:
        return [row[self.headers.index(name)] for row in self.rows]


def is_weather(opening: str) -> bool:
    opening = opening.lstrip('\ufeff"')
    return opening.startswith(_POWER_OPENS) or bool(_METEO_OPENS.match(opening))


def read(text: str) -> list[Series]:
    """The hourly series comes before the daily one, and keeps the columns that both have."""
    lines = text.lstrip("\ufeff").splitlines()
    try:
        found = list(_power(lines) if _POWER_OPENS in text[:30] else _open_meteo(lines))
    except (LookupError, ArithmeticError, csv.Error, ValueError) as error:
        raise error if isinstance(error, NotUnderstood) else _damaged() from None
    found.sort(key=lambda series: not series.hourly)
    for later in found[1:]:
        later.columns = {name: values for name, values in later.columns.items() if name not in found[0].columns}
    if not (found := [series for series in found if series.columns]):
        raise NotUnderstood(_("It holds no daily or hourly values."))
    return found


def _damaged() -> NotUnderstood:
    return NotUnderstood(_("It is not as the weather service wrote it. Download it again, and do not edit it."))


def _one_place() -> NotUnderstood:
    return NotUnderstood(_("It holds several places. Download the weather of one point."))


def _blocks(lines: Sequence[str], first: int = 0) -> Iterator[_Block]:
    """Runs of lines between blank ones, each with its own header."""
    delimiter = max(",;\t", key=lines[first].count)
    rows = enumerate(csv.reader(lines[first:], delimiter=delimiter), start=first + 1)
    for filled, run in groupby(rows, lambda numbered: any(numbered[1])):
        if filled:
            (_line, headers), *body = run
            if any(len(row) != len(headers) for _line, row in body):
                raise _damaged()
            yield _Block(
                [each.strip() for each in headers], [row for _line, row in body], [line for line, _row in body]
            )


def _power(lines: Sequence[str]) -> Iterator[Series]:
    end = [_POWER_HEADER_ENDS in line for line in lines].index(True)
    header, block = " ".join(lines[:end]), next(_blocks(lines, end + 1), None)
    if not (block and block.rows and {"DOY", "DY"} & set(block.headers)):
        return
    if any(len(set(block.column(name))) > 1 for name in ("LAT", "LON") if name in block.headers):
        raise _one_place()
    times = {name: list(map(int, block.column(name))) for name in _POWER_TIMES[:5] if name in block.headers}
    if "DOY" in times:
        starts = [date(year, 1, 1) + timedelta(day - 1) for year, day in zip(times["YEAR"], times["DOY"], strict=True)]
    else:
        starts = list(map(date, times["YEAR"], times["MO"], times["DY"]))
    if "HR" in times:
        # Local solar time, its default, is that of the nearest fifteenth meridian.
        ahead = 0 if "in UTC" in header else round(float(re.findall(r"(?i)longitude\s+(-?[\d.]+)", header)[0]) / 15)
        pairs = zip(starts, times["HR"], strict=True)
        starts = [datetime(*day.timetuple()[:3], tzinfo=UTC) + timedelta(hours=hour - ahead) for day, hour in pairs]
    series = Series(starts, block.lines)
    _fill(series, block, [name for name in block.headers if name and name not in _POWER_TIMES], _POWER_MISSING)
    yield series


def _open_meteo(lines: Sequence[str]) -> Iterator[Series]:
    place, *blocks = _blocks(lines)
    if len(place.rows) > 1:
        raise _one_place()
    # One offset holds for the whole file, even across a change of the clocks.
    offset = timedelta(seconds=int(place.column("utc_offset_seconds")[0]))

    def local(text: str) -> datetime:
        if text.lstrip("-").isdecimal():
            return datetime.fromtimestamp(int(text), UTC) + offset
        return datetime.fromisoformat(text).replace(tzinfo=UTC)

    for block in (each for each in blocks if each.rows):
        texts = block.column("time")
        times = list(map(local, texts))
        step = times[1] - times[0] if len(times) > 1 else timedelta(days="-" in texts[0] and "T" not in texts[0])
        if step == timedelta(hours=1):
            series = Series([each - offset for each in times], block.lines)
        elif step == timedelta(days=1):
            series = Series([each.date() for each in times], block.lines)
        else:  # The present moment, or quarters of an hour.
            continue
        skipped = re.compile(r"time|location_id|.*\((iso8601|unixtime)\)|")
        _fill(series, block, [name for name in block.headers if not skipped.fullmatch(name)], ())
        yield series


def _fill(series: Series, block: _Block, headers: list[str], missing: Sequence[float]) -> None:
    """The usual three get Fleetcare's names and units. Any other column keeps its header."""
    codes = {header.partition(" (")[0]: header for header in headers}
    names = {}
    for quantity, known in _USUAL.items():
        if header := next((codes[code] for code in known if code in codes), None):
            names[header] = (HOURLY_RAINFALL if quantity is RAINFALL and series.hourly else quantity).name
    for header in headers:
        numbers = [float(text.replace(",", ".") or "nan") for text in block.column(header)]
        values = [None if not math.isfinite(number) or number in missing else number for number in numbers]
        unit = header.partition(" (")[2].rstrip(")")
        if usual := QUANTITIES.get(names.get(header, "")):
            metric = [value if value is None else _TO_METRIC.get(unit, float)(value) for value in values]
            if any(value is not None and not usual.least <= value <= usual.most for value in metric):
                raise _damaged()
            series.columns[usual.name] = list(metric)
        elif unit == "wmo code":
            series.columns[header] = [value if value is None else f"WMO {value:.0f}" for value in values]
        else:
            series.columns[header] = list(values)
