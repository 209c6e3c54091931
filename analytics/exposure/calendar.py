"""When a fleet works, or a workshop is open."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import jdatetime
import numpy as np
from numpy.typing import NDArray

from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.instants import LocalTime
from analytics.exposure.periods import Period, Timetable
from analytics.exposure.spans import Spans

_EPOCH_WEEKDAY = 3  # 1970-01-01 was a Thursday.
_ALWAYS = -100_000  # A day before any record.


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
    `periods`, in order, take over from their first days. No shift starts on `holidays`, counted from 1970-01-01.
    """

    hours_per_day: float = 24.0
    days_per_week: float = 7.0
    day_start_hour: float = 0.0
    first_weekday: int = 0
    season: Season | None = None
    time_zone: str = "UTC"
    periods: tuple[Period, ...] = ()
    holidays: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if not 0 < self.hours_per_day <= 24:
            raise ValueError(f"hours_per_day must be above 0 and at most 24, not {self.hours_per_day}")
        if not 0 < self.days_per_week <= 7:
            raise ValueError(f"days_per_week must be above 0 and at most 7, not {self.days_per_week}")
        if not 0 <= self.day_start_hour < 24:
            raise ValueError(f"day_start_hour must be from 0 to under 24, not {self.day_start_hour}")

    @property
    def hours_per_year(self) -> float:
        """Working hours in an average year, leaving periods and holidays aside."""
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
        if self.holidays:
            days = days[~np.isin(days, self._holidays)]
        rows = self._timetable.rows(days)
        days, dated, rows = days[rows < 0], days[rows >= 0], rows[rows >= 0]
        day_of_week = (days + _EPOCH_WEEKDAY - self.first_weekday) % 7
        hours = self.hours_per_day * np.clip(self.days_per_week - day_of_week, 0, 1)
        # The start hour is added last, so that a 24-hour shift ends exactly where the next begins.
        opens, closes = days * 24.0 + self.day_start_hour, days * 24.0 + hours + self.day_start_hour
        if len(dated):
            table = self._timetable
            works = table.works[rows, (dated + _EPOCH_WEEKDAY) % 7] > 0
            midnights, rows = dated[works, None] * 24.0, rows[works]
            opens, closes = (
                np.append(opens, midnights + table.opens.take(rows, axis=0)),
                np.append(closes, midnights + table.closes.take(rows, axis=0)),
            )
        opens, closes = self.local_time.instants(opens), self.local_time.instants(closes)
        return Spans.merged(np.maximum(opens, start), np.minimum(closes, end))

    @property
    def varies(self) -> bool:
        return bool(self.periods or self.holidays)

    def hours_per_day_at(self, instants: Floats) -> Floats:
        """The length of a working day around each instant. A closure has that of the calendar's own shift."""
        hours = np.append(self._timetable.hours_per_day, 0)[self._timetable.rows(self.local_time.days(instants))]
        return np.where(hours > 0, hours, self.hours_per_day)

    def yearly_hours_since(self) -> tuple[Floats, Floats]:
        """The instants at which the week gets longer or shorter, from minus infinity, and a year of each such week."""
        table, own = self._timetable, self.hours_per_day * self.days_per_week
        starts = np.append(-np.inf, self.local_time.instants(24.0 * table.first_days.astype(float)))
        weeks = np.append(own, table.hours_per_week)
        starts, weeks = starts[weeks > 0], weeks[weeks > 0]
        changed = np.diff(weeks, prepend=0) != 0
        return starts[changed], self.hours_per_year * (weeks[changed] / own)

    def between(self, start: float, end: float, today: float) -> "WorkingCalendar":
        """The same shifts from `start` to `end`, without the periods and holidays of other times.

        Its `hours_per_day` and `days_per_week` are those of `today`, or of the last period worked before it. They also
        follow a closure that outlasts `end`.
        """
        first, last, day = (
            (self.local_time.days(np.array([start, end, today])) + np.array([-2, 2, 0])).astype(int).tolist()
        )
        holidays = tuple(each for each in self.holidays if first <= each <= last)
        if not self.periods:
            return replace(self, holidays=holidays)
        periods = [self._own_period, *self.periods]
        usual = next(each for each in reversed(periods) if each.shifts and each.first_day <= day)
        oldest = max(row for row, each in enumerate(periods) if each.first_day <= first)
        kept = [replace(periods[oldest], first_day=_ALWAYS), *(e for e in periods[oldest + 1 :] if e.first_day <= last)]
        if not kept[-1].shifts:
            kept.append(replace(usual, first_day=last + 1))
        return replace(
            self,
            hours_per_day=round(usual.hours_per_day, 2),
            days_per_week=len(usual.weekdays),
            day_start_hour=usual.shifts[0][0],
            periods=tuple(kept),
            holidays=holidays,
        )

    def at_its_fullest(self) -> "WorkingCalendar":
        """Its longest week all the year round, with no holidays."""
        longest = [self.periods[self._timetable.hours_per_week.argmax()]] if self.periods else []
        return replace(self, season=None, holidays=(), periods=tuple(replace(e, first_day=_ALWAYS) for e in longest))

    def with_hours(self, hours: Callable[[float], float]) -> "WorkingCalendar":
        """Each working day gets the length that `hours` gives for its present one."""
        periods = tuple(each.lasting(hours(each.hours_per_day)) for each in self.periods)
        return replace(self, hours_per_day=min(hours(self.hours_per_day), 24), periods=periods)

    def with_another_day(self) -> "WorkingCalendar":
        periods = tuple(each.with_another_day() for each in self.periods)
        return replace(self, days_per_week=min(self.days_per_week + 1, 7), periods=periods)

    @property
    def _own_period(self) -> Period:
        weekdays = tuple((self.first_weekday + day) % 7 for day in range(round(self.days_per_week)))
        return Period(_ALWAYS, ((self.day_start_hour, self.day_start_hour + self.hours_per_day),), weekdays)

    @cached_property
    def _timetable(self) -> Timetable:
        return Timetable.of(self.periods)

    @cached_property
    def _holidays(self) -> NDArray[np.int_]:
        return np.array(self.holidays)
