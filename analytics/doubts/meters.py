"""A digit too many on a meter. Most such readings outrun the clock and are refused; these are the others."""

from collections.abc import Iterator

import numpy as np

from analytics.doubts.doubt import Doubt
from analytics.doubts.experience import Experience
from analytics.exposure import Readings

_FAR_PACE, _FAR_READING = 3.0, 3.5
_LEAST_PACE_SPREAD = 0.25


def high_readings(readings: Readings) -> Iterator[Doubt]:
    """A leap that no later reading bears out, or a machine's only reading where it is far above the others'."""
    if len(readings) < 2:
        return
    hours = readings.meter_hours
    follows = np.append(False, readings.machine[1:] == readings.machine[:-1]) & ~readings.replaced
    followed = np.append(follows[1:], False)
    before, elapsed = np.roll(hours, 1), np.maximum(readings.at - np.roll(readings.at, 1), 24)
    pace = np.where(follows, (hours - before) / elapsed, np.nan)
    unsupported = ~(followed & (np.roll(hours, -1) >= hours)) & ~readings.confirmed
    if usual := Experience.of(pace, _LEAST_PACE_SPREAD):
        for row in np.flatnonzero(unsupported & (pace > usual.at(_FAR_PACE))):
            gains = [shorter - before[row] for shorter in _less_a_digit(hours[row])]
            # Short of a tenfold leap, the shorter reading must fit the usual pace better than this one does.
            leap, usual_gain = pace[row] / usual.median, usual.median * elapsed[row]
            least = usual_gain / leap if leap < 10 else 0
            if any(least <= gain <= usual.most * elapsed[row] for gain in gains):
                expected = float(before[row] + usual_gain)
                yield Doubt("meter", "digit", np.array([row]), float(hours[row]), expected)
    if usual := Experience.of(hours[~followed]):
        for row in np.flatnonzero(~follows & ~followed & ~readings.confirmed & (hours > usual.at(_FAR_READING))):
            if usual.is_ordinary(hours[row] / 10):
                yield Doubt("meter", "digit", np.array([row]), float(hours[row]), usual.median)


def _less_a_digit(hours: float) -> list[float]:
    digits = str(int(hours))
    return [hours / 10, *(float(digits[:place] + digits[place + 1 :] or 0) for place in range(len(digits)))]
