"""When a fleet works, or a workshop is open."""

from dataclasses import dataclass
from functools import cache

import jdatetime
import numpy as np
from numpy.typing import NDArray

from analytics.exposure.arrays import Flags
from analytics.exposure.instants import LocalTime
from analytics.exposure.spans import Spans

_EPOCH_WEEKDAY = 3  # 1970-01-01 was a Thursday.


@cache
def _jalali_month_starts() -> NDArray[np.datetime64]:
    """Twelve for each year from 1200 to 1599, which is 1821 to 2221."""
    new_years = np.array([jdatetime.date(year, 1, 1).togregorian() for year in range(1200, 1600)], "datetime64[D]")
    return (new_years[:, None] + np.cumsum([0, *[31] * 6, *[30] * 5])).ravel()


@dataclass(frozen=True)
class Season:
    """The first and last working day of each year, as (month, day). It may run over the new year.

    The two calendars have their leap days in different years, so a Jalali day has no fixed Gregorian one.
    """

    first: tuple[int, int]
    last: tuple[int, int]
    jalali: bool = False

    def holds(self, days: NDArray[np.datetime64]) -> Flags:
        if self.jalali:
            months = _jalali_month_starts().searchsorted(days, side="right") - 1
            starts = _jalali_month_starts()[months]
        else:
            starts = days.astype("datetime64[M]")
            months = starts.astype(int)
        dates = (months % 12 + 1) * 100 + (days - starts).astype(int) + 1
        first, last = (month * 100 + day for month, day in (self.first, self.last))
        return (dates >= first) & (dates <= last) if first <= last else (dates >= first) | (dates <= last)

    @property
    def share_of_year(self) -> float:
        return float(self.holds(np.arange("2001-01-01", "2005-01-01", dtype="datetime64[D]")).mean())


@dataclass(frozen=True)
class WorkingCalendar:
    """One shift a day by the local wall clock, on `days_per_week` days from `first_weekday` (Monday is 0).

    A shift that crosses midnight belongs to the day on which it starts. With 5.5 days, the sixth has half a shift.
    """

    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    day_start_hour: float = 0.0
    first_weekday: int = 0
    season: Season | None = None
    time_zone: str = "UTC"

    def __post_init__(self) -> None:
        if not 0 < self.hours_per_day <= 24:
            raise ValueError(f"hours_per_day must be above 0 and at most 24, not {self.hours_per_day}")
        if not 0 < self.days_per_week <= 7:
            raise ValueError(f"days_per_week must be above 0 and at most 7, not {self.days_per_week}")
        if not 0 <= self.day_start_hour < 24:
            raise ValueError(f"day_start_hour must be from 0 to under 24, not {self.day_start_hour}")

    @property
    def hours_per_year(self) -> float:
        """Working hours in an average year."""
        share = self.season.share_of_year if self.season else 1.0
        return self.hours_per_day * self.days_per_week * 365.25 / 7 * share

    @property
    def local_time(self) -> LocalTime:
        return LocalTime(self.time_zone)

    def shifts(self, start: float, end: float) -> Spans:
        """The working time between two instants."""
        days = np.arange(int(start // 24) - 3, int(end // 24) + 3)
        if self.season:
            days = days[self.season.holds(days.astype("datetime64[D]"))]
        day_of_week = (days + _EPOCH_WEEKDAY - self.first_weekday) % 7
        hours = self.hours_per_day * np.clip(self.days_per_week - day_of_week, 0, 1)
        # The start hour is added last, so that a 24-hour shift ends exactly where the next begins.
        opens = self.local_time.instants(days * 24.0 + self.day_start_hour)
        closes = self.local_time.instants(days * 24.0 + hours + self.day_start_hour)
        return Spans.merged(np.maximum(opens, start), np.minimum(closes, end))
