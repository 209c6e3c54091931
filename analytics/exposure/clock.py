"""One machine's operating hours as a function of time."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats, Integers, running_total
from analytics.exposure.meter import Meter
from analytics.exposure.spans import Spans

# With fewer working hours than this between its readings, a meter says little about the pace of work.
_PACE_NEEDS_HOURS = 24.0


class Source(IntEnum):
    """Where operating hours come from, best first."""

    METER = 0
    ESTIMATE = 1
    CALENDAR = 2


@dataclass(frozen=True)
class Usage:
    """An estimate as operating hours in each hour of the fleet's calendar."""

    start: float
    end: float
    pace: float


@dataclass(frozen=True, eq=False)
class Clock:
    """A continuous map, which never falls, from instants to operating hours. It stands still outside the window.

    Time is cut into stretches at readings and at the bounds of estimates. Each stretch has its hours from one source,
    and they accrue evenly over its working time in which the machine was not stopped. Where a meter rose with no such
    time, as over a weekend, they accrue by the wall clock.
    """

    start: float
    end: float
    working: Spans
    up: Spans  # On the scale of working.hours_until.
    cuts: Floats
    gains: Floats  # Operating hours in each stretch between two cuts.
    sources: Integers
    first_reading: tuple[float, float] | None  # Its instant and its hours.
    hours_before: float | None = None  # Its age at the start, where that comes from a longer clock.

    def operating_hours(self, instants: ArrayLike) -> Floats:
        """Hours run from the start of observation to each instant."""
        return self._count(np.minimum(np.maximum(instants, self.start), self.end)) - self._count_at(self.start)

    def age_hours(self, instants: ArrayLike) -> Floats:
        """What the first meter would show had it never been replaced. With no reading, the hours since the start."""
        return self.start_age_hours + self.operating_hours(instants)

    def hours_by_source(self, start: float = -np.inf, end: float = np.inf) -> Floats:
        """The operating hours between two instants, with an entry for each `Source`."""
        low, high = (self._count_at(min(max(at, self.start), self.end)) for at in (start, end))
        counts = np.minimum(np.maximum(self._totals, low), high)
        return np.bincount(self.sources, counts[1:] - counts[:-1], minlength=len(Source)).astype(float)

    @cached_property
    def window_ages(self) -> tuple[float, float]:
        """At the start and at the end of observation."""
        first, last = self.age_hours(np.array([self.start, self.end])).tolist()
        return first, last

    @cached_property
    def start_age_hours(self) -> float:
        if self.hours_before is not None or self.first_reading is None:
            return self.hours_before or 0.0
        at, hours = self.first_reading
        return max(hours + self._count_at(self.start) - self._count_at(at), 0.0)

    def only(self, counted: Spans, window: tuple[float, float], working: Spans, up: Spans) -> "Clock":
        """The same hours inside `counted`, and none outside it. The window lies within this clock's."""
        bounds = np.clip(np.append(counted.starts, counted.ends), self.cuts[0], self.cuts[-1])
        cuts = np.unique(np.concatenate((self.cuts, bounds, window)))
        gains = np.diff(self._count(cuts)) * counted.holds(cuts[:-1])
        sources = self.sources[self.cuts.searchsorted(cuts[:-1], side="right") - 1]
        return Clock(*window, working, up, cuts, gains, sources, self.first_reading, float(self.age_hours(window[0])))

    def _count(self, instants: ArrayLike) -> Floats:
        up_hours, in_work, by_wall_clock = self._scales
        at = np.asarray(instants, dtype=float)
        worked = np.interp(self.up.hours_until(self.working.hours_until(at)), up_hours, in_work)
        return worked + np.interp(at, self.cuts, by_wall_clock)

    def _count_at(self, at: float) -> float:
        """Most single instants asked for are cuts, whose counts need no interpolation."""
        cut = self.cuts.searchsorted(at)
        return float(self._totals[cut] if self.cuts[cut] == at else self._count(at))

    @cached_property
    def _totals(self) -> Floats:
        return running_total(self.gains)

    @cached_property
    def _scales(self) -> tuple[Floats, Floats, Floats]:
        up_hours = self.up.hours_until(self.working.hours_until(self.cuts))
        in_work = self.gains * (up_hours[1:] - up_hours[:-1] > NEGLIGIBLE_HOURS)
        return up_hours, running_total(in_work), running_total(self.gains - in_work)


def build_clock(
    window: tuple[float, float],
    working: Spans,
    up: Spans,
    meter: Meter,
    usages: Sequence[Usage],
    shifts: Spans,
    down_since: float,
) -> Clock:
    """Gives each stretch its hours from the best source that it has.

    1. Two readings of one meter, unless an estimate shows that it was broken between them.
    2. An estimate, spread over the fleet's `shifts`. It allows for ordinary stops, but ends at an open one.
    3. The working time in which the machine was up, at the pace that its meter has shown, if it has one.
    """
    bounds = [min(max(at, window[0]), window[1]) for usage in usages for at in (usage.start, usage.end)]
    cuts = np.sort(np.concatenate((window, meter.at, bounds)))
    cuts = cuts[np.concatenate(([True], cuts[1:] > cuts[:-1]))]
    up_total = up.hours_until(working.hours_until(cuts))
    up_hours = up_total[1:] - up_total[:-1]
    gains, sources = up_hours.copy(), np.full(len(up_hours), Source.CALENDAR.value, dtype=np.intp)

    for usage in usages:
        inside = (cuts[:-1] >= usage.start) & (cuts[1:] <= usage.end)
        planned = np.diff(shifts.hours_until(np.minimum(cuts, down_since))) * (up_hours > NEGLIGIBLE_HOURS)
        gains[inside], sources[inside] = usage.pace * planned[inside], Source.ESTIMATE.value

    if len(meter.at) > 1 and len(cuts) > 1:
        metered = _metered_gains(meter, cuts, up_hours, np.where(sources == Source.ESTIMATE.value, gains, np.nan))
        known = ~np.isnan(metered)
        gains[known], sources[known] = metered[known], Source.ESTIMATE if meter.from_distance else Source.METER
        measured_over = up_hours[known].sum()
        if measured_over >= _PACE_NEEDS_HOURS:
            by_calendar = sources == Source.CALENDAR.value
            paced = up_hours * (gains[known].sum() / measured_over)
            gains[by_calendar] = np.minimum(paced, cuts[1:] - cuts[:-1])[by_calendar]

    if not len(meter.at):
        return Clock(*window, working, up, cuts, gains, sources, None)
    earlier = (cuts[1:] <= meter.at[0]) & (sources == Source.CALENDAR.value)
    guessed = gains[earlier].sum()
    if guessed > meter.first_hours and not meter.starts_replaced:
        gains[earlier] *= meter.first_hours / guessed  # A machine cannot have run more than its meter shows.
    return Clock(*window, working, up, cuts, gains, sources, (float(meter.at[0]), meter.first_hours))


def _metered_gains(meter: Meter, cuts: Floats, up_hours: Floats, estimated: Floats) -> Floats:
    """Each stretch's share of the rise between the two readings around it, or NaN if the meter does not speak for it.

    `estimated` is NaN where there is no estimate. The meter was broken for an estimate's stretches if it did not rise,
    or rose by less than they add up to and had other time in which to do it.
    """
    # Pair 0 is before the first reading, and the last pair after the last.
    pair = np.searchsorted(meter.at, cuts[:-1], side="right")
    rise = np.concatenate(([np.nan], meter.gains, [np.nan]))[pair]

    def over_pair(values: Floats) -> np.ndarray:
        return np.bincount(pair, values)[pair]

    has_estimate = ~np.isnan(estimated)
    broken = has_estimate
    if has_estimate.any():
        too_low = (rise < over_pair(np.nan_to_num(estimated))) & (
            over_pair(up_hours * ~has_estimate) > NEGLIGIBLE_HOURS
        )
        broken = has_estimate & ((rise == 0) | too_low)
    part = up_hours * ~broken
    part = np.where(over_pair(part) > NEGLIGIBLE_HOURS, part, cuts[1:] - cuts[:-1])
    return np.where(broken, np.nan, rise * part / over_pair(part))
