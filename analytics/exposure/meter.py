"""One machine's hour meter, across replacements."""

from dataclasses import dataclass

import numpy as np

from analytics.exposure.arrays import Flags, Floats, running_total
from analytics.exposure.log import Readings

# Meters are read to the hour, and a workshop runs an engine to test it.
_ROUNDING_HOURS = 1.0


@dataclass(frozen=True, eq=False)
class Meter:
    """`gains` holds the hours run from each reading to the next: NaN where the meter was replaced between them."""

    at: Floats
    gains: Floats
    first_hours: float
    starts_replaced: bool
    from_distance: bool = False  # It stands in for an odometer.

    @classmethod
    def read(cls, readings: Readings, rows: slice) -> "Meter":
        at, hours, replaced = readings.at[rows], readings.meter_hours[rows], readings.replaced[rows]
        if len(at) > 1:
            # Of several readings of one meter at one time, as in a log of dates, the highest stands.
            last = np.concatenate(((at[1:] > at[:-1]) | replaced[1:], [True]))
            at, hours, replaced = at[last], hours[last], replaced[last]
        if not len(at):
            return cls(at, at, np.nan, False)
        gains = hours[1:] - hours[:-1]
        # A reading with only a date can be a day out of order. A greater fall is a replacement that nobody marked.
        changed = replaced[1:] | (gains < -24)
        counted = np.maximum.accumulate(running_total(np.where(changed, 0, gains)))
        return cls(at, np.where(changed, np.nan, counted[1:] - counted[:-1]), float(hours[0]), bool(replaced[0]))

    def covers(self, starts: Floats, ends: Floats) -> Flags:
        """Whether nine tenths of each stretch lie between the first reading and the last."""
        if not len(self.at):
            return np.zeros(len(starts), dtype=bool)
        return np.minimum(ends, self.at[-1]) - np.maximum(starts, self.at[0]) >= 0.9 * (ends - starts)

    def rose_after(self, at: float) -> bool:
        """Whether the meter shows more work than could have been done by that instant."""
        if len(self.at) < 2 or self.at[-1] <= at:
            return False
        counted = running_total(np.nan_to_num(self.gains))
        most_by_then = (counted + np.maximum(at - self.at, 0)).min(where=self.at <= at, initial=np.inf)
        most_by_then = min(most_by_then, counted[np.searchsorted(self.at, at)])
        return bool(counted[-1] > most_by_then + _ROUNDING_HOURS)
