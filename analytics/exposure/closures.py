"""Idle stretches that were seen once, such as a mine's closure. They say nothing of the year to come."""

import math

import numpy as np

from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats
from analytics.exposure.fleet import Exposure
from analytics.exposure.instants import HOURS_PER_YEAR
from analytics.exposure.spans import Spans

_FEWEST_STILL_DAYS = 15  # The working days of three weeks.
_SHARED_HOURS = 21 * 24.0


def closures(exposure: Exposure) -> Spans:
    """Two idle stretches are a season if they share three weeks of the year, or half of the shorter one.

    One that lasts over a year is no season.
    """
    idle = Spans.union(exposure.stood_idle, _meters_still(exposure))
    starts, ends = idle.starts, idle.ends
    lengths, seasonal = ends - starts, np.zeros(len(idle), dtype=bool)
    short = lengths < HOURS_PER_YEAR
    for years in range(1, math.ceil((exposure.windows.end - exposure.windows.start) / HOURS_PER_YEAR) + 1):
        later = years * HOURS_PER_YEAR
        overlap = np.minimum.outer(ends + later, ends) - np.maximum.outer(starts + later, starts)
        alike = (overlap >= np.minimum(np.minimum.outer(lengths, lengths) / 2, _SHARED_HOURS)) & np.outer(short, short)
        seasonal |= alike.any(axis=0) | alike.any(axis=1)
    return Spans(starts[~seasonal], ends[~seasonal])


def open_share(working: Spans, closed: Spans, bounds: Floats) -> Floats:
    """The share of each month's working time that lies outside the closures; 1 where it has none."""
    whole, left = (np.diff(spans.hours_until(bounds)) for spans in (working, working.without(closed)))
    return np.divide(left, whole, out=np.ones(len(whole)), where=whole > NEGLIGIBLE_HOURS).round(9)


def _meters_still(exposure: Exposure) -> Spans:
    """Weeks in which machines were up in working time, and no meter rose."""
    if not any(clock.first_reading for clock in exposure.clocks):
        return Spans(np.empty(0), np.empty(0))
    days = np.append(np.arange(exposure.windows.start, exposure.windows.end, 24.0), exposure.windows.end)
    ran, up = np.zeros((2, len(days) - 1), dtype=bool)
    for clock in exposure.clocks:
        ran |= np.diff(clock.operating_hours(days)) > NEGLIGIBLE_HOURS
        worked = clock.working.hours_until(np.clip(days, clock.start, clock.end))
        up |= np.diff(clock.up.hours_until(worked)) > NEGLIGIBLE_HOURS
        if ran.all():
            break
    quiet = Spans.merged(days[:-1][~ran], days[1:][~ran])
    still = days[:-1][up & ~ran]
    long = still.searchsorted(quiet.ends) - still.searchsorted(quiet.starts) >= _FEWEST_STILL_DAYS
    return Spans(quiet.starts[long], quiet.ends[long])
