"""Instants as hours since 1970-01-01 00:00 UTC, and their local time."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from analytics.exposure.arrays import Floats

HOURS_PER_YEAR = 365.25 * 24
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_HOUR = timedelta(hours=1)
_BLOCK_HOURS = 52 * 168


def instant(when: datetime) -> float:
    """A datetime with a time zone, as an instant."""
    return (when - _EPOCH) / _HOUR


def moment(at: float) -> datetime:
    """An instant as a datetime in UTC, to the millisecond."""
    return _EPOCH + timedelta(milliseconds=round(at * 3_600_000))


@dataclass(frozen=True)
class LocalTime:
    """Converts whole arrays between instants and wall-clock hours since 1970-01-01 00:00, with summer time."""

    time_zone: str

    def wall_hours(self, instants: Floats) -> Floats:
        changes, offsets = self._changes(instants)
        return instants + offsets[np.searchsorted(changes, instants, side="right")]

    def instants(self, wall_hours: Floats) -> Floats:
        """A wall time that happens twice is the first; one that is skipped is the moment the clocks change."""
        changes, offsets = self._changes(wall_hours)
        era = np.searchsorted(changes + offsets[:-1], wall_hours, side="right")
        return np.maximum(wall_hours - offsets[era], np.append(-np.inf, changes)[era])

    def days(self, instants: Floats) -> Floats:
        """The local date of each instant, as days since 1970-01-01."""
        return np.floor(self.wall_hours(instants) / 24)

    def _changes(self, around: Floats) -> tuple[Floats, Floats]:
        """When the offset from UTC changes, and the offsets before, between and after those instants."""
        if not len(around):
            return np.empty(0), np.zeros(1)
        # The zone database says nothing useful outside about 1900 to 2200.
        first, last = np.clip([around.min() - 48, around.max() + 48], -70 * _BLOCK_HOURS, 230 * _BLOCK_HOURS)
        blocks = range(int(first // _BLOCK_HOURS), int(last // _BLOCK_HOURS) + 1)
        changes = [at for block in blocks for at in _changes_in_block(self.time_zone, block)]
        offsets = [_offset(self.time_zone, at) for at in (blocks[0] * _BLOCK_HOURS, *changes)]
        return np.array(changes, dtype=float), np.array(offsets)


def _offset(time_zone: str, at: float) -> float:
    return (moment(at).astimezone(ZoneInfo(time_zone)).utcoffset() or timedelta()) / _HOUR


@lru_cache(maxsize=4096)
def _changes_in_block(time_zone: str, block: int) -> tuple[float, ...]:
    """zoneinfo does not list its transitions, so look each week, and bisect to the quarter of an hour."""
    changes = []
    for week in range(block * _BLOCK_HOURS, (block + 1) * _BLOCK_HOURS, 168):
        offset = _offset(time_zone, week)
        if offset == _offset(time_zone, week + 168):
            continue
        before, after = 0, 168 * 4
        while after - before > 1:
            middle = (before + after) // 2
            before, after = (middle, after) if _offset(time_zone, week + middle / 4) == offset else (before, middle)
        changes.append(week + after / 4)
    return tuple(changes)
