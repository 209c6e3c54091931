"""The axes of a chart, and text made safe for plotly."""

import html
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any, Literal

from maintenance.localization.calendars import active_calendar, month_starts
from maintenance.localization.display import own_direction
from maintenance.localization.templatetags import days
from maintenance.localization.templatetags.quantities import is_known

Value = float | str | date | None
_MOST_DATE_TICKS = 5


def label(text: object) -> str:
    """Plotly reads tags and links in its labels, so users' text is escaped. The isolate keeps Persian in order."""
    return own_direction(html.escape(str(text), quote=False))


@dataclass(frozen=True)
class Axis:
    """`percent` takes shares from 0 to 1, `category` takes text, and `date` takes dates, datetimes or ISO text."""

    title: str = ""
    kind: Literal["number", "log", "percent", "category", "date"] = "number"
    from_zero: bool = False
    limits: tuple[float, float] | None = None
    ticks: Mapping[float, str] | None = None  # Position and text, as on probability paper.

    def position(self, value: Value) -> Any:
        """The value as plotly takes it. An unknown one leaves a gap."""
        if value is None:
            return None
        if self.kind == "category":
            return label(value)
        if self.kind == "date" and not isinstance(value, int | float):
            return days.local_time(value).strftime("%Y-%m-%d %H:%M")
        return float(f"{value:.7g}") if is_known(value) else None

    def to_plotly(self, positions: Iterable[Any]) -> dict[str, object]:
        axis: dict[str, object] = {
            "title": {"text": label(self.title), "standoff": 10, "font": {"size": 13}},
            "ticklabelstandoff": 5,
            "type": "linear" if self.kind in ("number", "percent") else self.kind,
            "automargin": True,
            "fixedrange": True,  # A finger on a chart must still scroll the page.
            "zeroline": False,
            "showgrid": self.kind != "category",
            "gridcolor": "#e8ecef",
            "rangemode": "tozero" if self.from_zero else "normal",
        }
        if self.kind == "percent":
            axis |= {"tickformat": ".1~%", "hoverformat": ".1~%"}
        elif self.kind in ("number", "log"):
            axis |= {"tickformat": ",~r", "hoverformat": ",.4~r"}
        if self.kind == "log" and not self.ticks:
            axis |= _log_ticks(positions)
        if self.limits:
            axis["range"] = [math.log10(limit) if self.kind == "log" else limit for limit in self.limits]
        ticks = _date_ticks(positions) if self.kind == "date" else self.ticks
        if ticks:
            axis |= {"tickvals": list(ticks), "ticktext": [label(text) for text in ticks.values()]}
        return axis


def _log_ticks(positions: Iterable[float | None]) -> dict[str, str]:
    """Over one to three decades plotly would label every digit, and those near 10 overlap. This keeps 1, 2 and 5."""
    shown = [position for position in positions if position and position > 0]
    return {"dtick": "D2"} if shown and 8 < max(shown) / min(shown) < 1000 else {}


def _date_ticks(positions: Iterable[str | None]) -> dict[str, str]:
    """Plotly's own ticks would fall on Gregorian months and have English names."""
    shown = [date.fromisoformat(position[:10]) for position in positions if position]
    if not shown:
        return {}
    first, last = min(shown), max(shown)
    ticks, name = (
        [start for start in month_starts(first, last, active_calendar()) if first <= start <= last],
        days.month,
    )
    if len(ticks) < 2:
        ticks, name = [first + timedelta(days=later) for later in range((last - first).days + 1)], days.day
    return {tick.isoformat(): name(tick) for tick in ticks[:: math.ceil(len(ticks) / _MOST_DATE_TICKS)]}
