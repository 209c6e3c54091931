"""When a simulated fleet works or its shop is open.

This shares no code with `analytics.exposure`, so that simulated records can check it.
"""

import math
from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, datetime, timedelta


@dataclass(frozen=True)
class Shifts:
    """One shift a day, on the given weekdays (Monday is 0) of the given months, but not on the days off."""

    hours_per_day: float = 24.0
    start_hour: float = 0.0
    weekdays: Collection[int] = range(7)
    months: Collection[int] = range(1, 13)
    days_off: Collection[date] = ()

    def __post_init__(self) -> None:
        if not (0 < self.hours_per_day <= 24 and 0 <= self.start_hour < 24):
            raise ValueError("A shift starts within the day and lasts more than 0 and at most 24 hours.")


class Clock:
    """Converts between hours since the first midnight and hours on shift."""

    def __init__(self, shifts: Shifts, first_midnight: datetime, days: int) -> None:
        dates = (first_midnight + timedelta(days=day) for day in range(days))
        self._length = shifts.hours_per_day
        self._starts = [
            24 * day + shifts.start_hour
            for day, at in enumerate(dates)
            if at.weekday() in shifts.weekdays and at.month in shifts.months and at.date() not in shifts.days_off
        ]

    def on_shift(self, elapsed_hours: float) -> float:
        begun = bisect_right(self._starts, elapsed_hours)
        if not begun:
            return 0.0
        return (begun - 1) * self._length + min(elapsed_hours - self._starts[begun - 1], self._length)

    def elapsed(self, shift_hours: float) -> float:
        """The moment at which so many hours on shift are complete; infinite beyond the last day."""
        if shift_hours >= len(self._starts) * self._length:
            return math.inf
        whole, rest = divmod(shift_hours, self._length)
        return self._starts[int(whole)] + rest
