"""A downloaded weather file as sheets of the conditions table."""

from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from django.utils import timezone
from django.utils.translation import gettext as _

from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.reading import Cell, Sheet, Unreadable, limits
from maintenance.exchange.weather import formats


class WeatherSheet(Sheet):
    """Its usual quantities go to the company's covariates for them, in whichever language those are named."""


def is_weather_file(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return formats.is_weather(file.read(100).decode(errors="replace"))
    return False


def weather_sheets(path: Path) -> list[Sheet]:
    try:
        limits.check_file_size(path.name, path.stat().st_size)
        # Only a degree sign is ever outside ASCII, and a spreadsheet saves it in its own code page.
        found = formats.read(path.read_bytes().decode(errors="replace").replace("\ufffd", "°"))
    except (formats.NotUnderstood, Unreadable) as error:
        raise ImportRefused(Problem(str(error), path.name)) from None
    return [_sheet(series, path) for series in found]


def _sheet(series: formats.Series, path: Path) -> Sheet:
    now = timezone.now()
    # A day has to be over before its mean is known.
    count = sum(start < (now if isinstance(start, datetime) else now.date()) for start in series.starts)
    starts = series.starts[:count]
    columns: dict[str, list[Cell]] = {"from": [start.isoformat() for start in starts]}
    if series.hourly:
        columns["to"] = [(start + timedelta(hours=1)).isoformat() for start in starts]
    columns |= {
        name: ["" if each is None else each for each in values[:count]] for name, values in series.columns.items()
    }
    notes = []
    if ahead := len(series.starts) - count:
        notes.append(_("Rows that are forecasts were left out: %(count)s.") % {"count": ahead})
    if missing := sum(values[:count].count(None) for values in series.columns.values()):
        notes.append(_("Values that the weather service does not have: %(count)s.") % {"count": missing})
    return WeatherSheet(path.stem, path.name, list(columns), list(columns.values()), series.lines[:count], notes)
