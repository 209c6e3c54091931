"""Working hours that hold from a day on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analytics.exposure.arrays import Floats, Integers


@dataclass(frozen=True)
class Period:
    """Holds from `first_day`, counted from 1970-01-01, until the next period. With no shifts it is a closure.

    Shifts are in order. Each opens and closes so many hours after its day's midnight. Monday is weekday 0.
    """

    first_day: int
    shifts: tuple[tuple[float, float], ...]
    weekdays: tuple[int, ...]

    @property
    def hours_per_day(self) -> float:
        return sum(closes - opens for opens, closes in self.shifts)

    def lasting(self, hours: float) -> "Period":
        """The day ends earlier or later. Breaks stay, unless the day has no room for them. A closure stays closed."""
        if not self.shifts:
            return self
        kept: list[tuple[float, float]] = []
        left = min(hours, 24)
        for opens, closes in self.shifts[:-1]:
            if left <= closes - opens:
                return replace(self, shifts=(*kept, (opens, opens + left)))
            kept.append((opens, closes))
            left -= closes - opens
        first, last = self.shifts[0][0], self.shifts[-1][0]
        fits = last + left <= first + 24
        return replace(self, shifts=(*kept, (last, last + left)) if fits else ((first, first + min(hours, 24)),))

    def with_another_day(self) -> "Period":
        following = {(day + 1) % 7 for day in self.weekdays} - set(self.weekdays)
        return replace(self, weekdays=(*self.weekdays, *sorted(following)[:1]))


class Timetable(NamedTuple):
    """Periods as arrays, with a row for each. Rows with fewer shifts are padded with empty ones."""

    first_days: Integers
    opens: Floats
    closes: Floats
    works: Floats  # 1 or 0 for each weekday.

    @classmethod
    def of(cls, periods: Sequence[Period]) -> "Timetable":
        kinds: dict[tuple[tuple[tuple[float, float], ...], tuple[int, ...]], int] = {}
        rows = [kinds.setdefault((each.shifts, each.weekdays), len(kinds)) for each in periods]
        hours = np.zeros((len(kinds), max((len(shifts) for shifts, _ in kinds), default=0), 2))
        works = np.zeros((len(kinds), 7))
        for kind, (shifts, weekdays) in enumerate(kinds):
            hours[kind, : len(shifts)] = np.reshape(shifts, (-1, 2))
            works[kind, list(weekdays)] = 1
        first_days = np.array([each.first_day for each in periods], dtype=np.intp)
        return cls(first_days, hours[rows, :, 0], hours[rows, :, 1], works[rows])

    def rows(self, days: Integers | Floats) -> Integers:
        """-1 for a day before the first period."""
        return self.first_days.searchsorted(days, side="right") - 1

    @property
    def hours_per_day(self) -> Floats:
        return (self.closes - self.opens).sum(axis=1)

    @property
    def hours_per_week(self) -> Floats:
        return self.hours_per_day * self.works.sum(axis=1)
