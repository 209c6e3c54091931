"""A year or a month off, or day and month swapped: in a return, or in the date of a whole record."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Protocol, Self

import numpy as np

from analytics.doubts.doubt import Doubt, Slip
from analytics.doubts.experience import Experience, by_kind
from analytics.exposure import HOURS_PER_YEAR, Kind, Log, Stops, WorkingCalendar
from analytics.exposure.arrays import Flags, Floats
from analytics.exposure.silence import longest_ordinary_gap

_FAR = 3.0
_FAR_IF_IT_RAN = 2.0  # The machine failed twice more while it is said to have been down.
_FAR_FOR_MINUTES = 3.5
_SHORTEST_GAP_HOURS = 21 * 24.0
_FEWEST_DAYS = 10


class Day(Protocol):
    """A date in any calendar of twelve months."""

    @property
    def year(self) -> int: ...
    @property
    def month(self) -> int: ...
    @property
    def day(self) -> int: ...
    def replace(self, year: int, month: int, day: int) -> Self: ...
    def toordinal(self) -> int: ...


DaysOf = Callable[[float], Sequence[Day]]
"""An instant's local date, in each calendar in which it may have been typed."""


def long_stops(stops: Stops, days_of: DaysOf) -> Iterator[Doubt]:
    """Far too long, and ordinary with one of its two dates put right. Repair hours of a like size vouch for it."""
    downtime = stops.returned_at - stops.stopped_at
    # Dates alone give whole days, so other lengths beside them were typed as a number of hours.
    part_days = abs(downtime / 24 - np.round(downtime / 24))[stops.date_only & (downtime > 0)] > 0.05
    typed_as_hours = 2 * part_days.sum() > len(part_days)
    lengths = downtime if typed_as_hours else np.where(stops.date_only & (downtime == 0), 12, downtime)
    for group, usual, fair in by_kind(stops, lengths):
        long = group & (downtime > usual.at(_FAR_IF_IT_RAN)) & ~(stops.repair_hours > downtime / 10)
        for row in np.flatnonzero(long).tolist():
            hours, slip = float(downtime[row]), None
            if hours > usual.at(_FAR) or _failures_during(stops, row) >= 2:
                slip = _slip_of_a_date(stops.stopped_at[row], hours, usual, days_of)
            far = hours > usual.at(_FAR_FOR_MINUTES)
            if not slip and typed_as_hours and stops.date_only[row] and far and usual.is_ordinary(hours / 60):
                slip = "minutes"
            if slip and (fair or slip == "year"):
                yield Doubt("downtime", slip, np.array([row]), hours, usual.median)


def _failures_during(stops: Stops, row: int) -> int:
    following = slice(row + 1, stops.machine.searchsorted(stops.machine[row], side="right"))
    during = stops.stopped_at[following] < stops.returned_at[row]
    return int((during & (stops.kind[following] == Kind.FAILURE)).sum())


def _slip_of_a_date(stopped_at: float, hours: float, usual: Experience, days_of: DaysOf) -> Slip | None:
    years = round(hours / HOURS_PER_YEAR)
    for at, sign in ((stopped_at + hours, 1), (stopped_at, -1)):
        for slip, shift in _corrections(days_of(at), -sign * years):
            # Summer time may take an hour away.
            if -1 <= hours + sign * shift <= min(usual.most, hours / 4):
                return slip
    return None


def stray_stops(log: Log, calendar: WorkingCalendar, days_of: DaysOf) -> Iterator[Doubt]:
    """A few stops before or after all the other records, across a silence like no other in the log.

    The first stops after a silence are not strays while the fleet may simply be back at work.
    """
    stops = log.stops
    read_at = log.readings.at[~log.readings.on_stop]
    days = np.unique(np.floor(np.concatenate((stops.stopped_at, read_at)) / 24)) * 24
    if len(days) < _FEWEST_DAYS:
        return
    most = min(max(3, len(stops) // 50), len(days) // 5)
    gaps = np.diff(days)
    limit = max(longest_ordinary_gap(gaps, len(gaps)), 1.5 * gaps[most:-most].max(), _SHORTEST_GAP_HOURS)
    wide = np.flatnonzero(gaps > limit)
    first = days[wide[wide < most].max(initial=-1) + 1]
    last = days[wide[wide >= most].min(initial=len(gaps))] + 24
    vouched = np.concatenate((read_at, stops.stopped_at[stops.confirmed]))

    at = stops.stopped_at
    early = (at < min(first, vouched.min(initial=np.inf) - limit)) & ~(log.observed_from[stops.machine] <= at)
    late = (at >= max(last, vouched.max(initial=-np.inf) + limit)) & (log.as_of - days[-1] > limit)
    for strays in (early, late):
        if 0 < strays.sum() <= most:
            yield from _explained(stops, strays, (first, last), limit, calendar, days_of)


def _explained(
    stops: Stops, strays: Flags, body: tuple[float, float], limit: float, calendar: WorkingCalendar, days_of: DaysOf
) -> Iterator[Doubt]:
    first, last = body
    usual_share = _working_share(calendar, first, last)
    for row in np.flatnonzero(strays):
        at = float(stops.stopped_at[row])
        gap = (at, first) if at < first else (last, at)
        length = gap[1] - gap[0]
        # Machines are serviced out of season, and the months between two seasons are no silence.
        if stops.kind[row] != Kind.FAILURE and length < HOURS_PER_YEAR / 2:
            continue
        if length < HOURS_PER_YEAR and _working_share(calendar, *gap) * length <= limit * usual_share:
            continue
        years = round(((first + last) / 2 - at) / HOURS_PER_YEAR)
        misses: dict[Slip, float] = {}
        for slip, shift in _corrections(days_of(at), years):
            misses[slip] = min(misses.get(slip, np.inf), max(first - at - shift, at + shift - last, 0))
        if misses and min(misses.values()) <= limit:
            yield Doubt("stop_date", min(misses, key=misses.__getitem__), np.array([row]), length / 24)


def _working_share(calendar: WorkingCalendar, start: float, end: float) -> float:
    hours: Floats = calendar.shifts(start, end).hours_between([start], [end])
    return float(hours[0]) / (end - start)


def _corrections(days: Sequence[Day], years: int) -> Iterator[tuple[Slip, float]]:
    """The hours by which undoing each slip would move a date."""
    for day in days:
        meant: list[tuple[Slip, int, int, int]] = [("year", day.year + years, day.month, day.day)]
        for step in (-1, 1):
            year, month = divmod(12 * day.year + day.month - 1 + step, 12)
            meant.append(("month", year, month + 1, day.day))
        meant.append(("day_and_month", day.year, day.day, day.month))
        for slip, *parts in meant:
            with suppress(ValueError):
                if shift := day.replace(*parts).toordinal() - day.toordinal():
                    yield slip, 24.0 * shift
