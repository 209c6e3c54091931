"""From the parts that a fleet's stops used to the demand for each in the coming year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.exposure import Exposure
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Flags, Floats, Integers
from analytics.exposure.fleet import yearly_hours
from analytics.policy.shelf import DAYS, PartDemand

# A run of stops without parts that is less likely than this was before anybody wrote parts down.
_NO_CHANCE = 1e-3
_MOST_STRAYS = 3
_FEWEST_REPLACED = 3
_LEAST_HOURS = 30 * 24.0


@dataclass(frozen=True, eq=False)
class PartUses:
    """A row for each part that a stop used. `part` is the caller's own number for it."""

    stop: Integers  # Its row in `log.stops`.
    part: Integers
    quantity: Floats


@dataclass(frozen=True, eq=False)
class Year:
    """What a fleet is expected to do on each of 365 days, numbered from 1970 so that fleets can be added up."""

    working_hours: Floats
    operating_hours: Floats
    stoppages: Floats | None = None  # None without a forecast.
    rate_variance: float = 0.0  # The forecast's, for a month, over its square.

    @classmethod
    def forecast(cls, exposure: Exposure, bounds: Floats, hours: Floats, stoppages: Floats, cv: Floats) -> "Year":
        """From the months between `bounds`. Each month's figures are spread over its working time."""
        days, working = _working_days(exposure, bounds[0])
        month = np.minimum(bounds.searchsorted(days + 12) - 1, len(hours) - 1)
        # Hours may be planned for a month that the calendar has no shift in.
        weights = np.where(np.bincount(month, working)[month] > 0, working, 1)
        shares = weights / np.bincount(month, weights)[month]
        variance = np.average(np.nan_to_num(cv) ** 2, weights=stoppages) if stoppages.any() else 0
        operating = hours[month] * shares
        working = np.where(weights == working, working, operating / max(exposure.in_service.sum(), 1))
        return cls(working, operating, stoppages[month] * shares, float(variance))._numbered(bounds[0])

    @classmethod
    def at_its_pace(cls, exposure: Exposure, start: float) -> "Year":
        working = _working_days(exposure, start)[1]
        hours = yearly_hours(exposure) * exposure.in_service.sum()
        return cls(working, working * hours / max(working.sum(), NEGLIGIBLE_HOURS))._numbered(start)

    def _numbered(self, start: float) -> "Year":
        first = round(start / 24)
        stoppages = None if self.stoppages is None else np.roll(self.stoppages, first)
        hours = np.roll(self.working_hours, first), np.roll(self.operating_hours, first)
        return Year(*hours, stoppages, self.rate_variance)


def _working_days(exposure: Exposure, start: float) -> tuple[Floats, Floats]:
    days = start + 24.0 * np.arange(DAYS + 1)
    return days[:-1], np.diff(exposure.calendar.shifts(days[0], days[-1]).hours_until(days))


def recorded_since(exposure: Exposure, uses: PartUses) -> float:
    """When the fleet began to write parts down. Up to three stray lines before then do not move it."""
    at = exposure.log.stops.stopped_at
    order = at.argsort(kind="stable")
    listed = np.flatnonzero(np.isin(order, uses.stop))
    runs = np.diff(listed, prepend=-1) - 1
    for first in reversed(range(min(_MOST_STRAYS, len(listed) // 5) + 1)):
        # The chance of so long a run, given how often the later stops list parts, which is itself uncertain.
        later, with_parts = len(at) - listed[first] - 1, len(listed) - first - 1
        steps = np.arange(runs[first])
        if np.prod((later - with_parts + 1 + steps) / (later + 2 + steps)) < _NO_CHANCE:
            return min(float(at[order[listed[first]]]), exposure.windows.end - _LEAST_HOURS)
    return -np.inf


def demands(exposure: Exposure, uses: PartUses, year: Year, since: float) -> dict[int, PartDemand]:
    """By part. Its use in repairs follows the forecast of failures, and its other use the operating hours."""
    stops = exposure.log.stops
    counted = stops.stopped_at >= since
    hours = sum(float(clock.hours_by_source(since).sum()) for clock in exposure.clocks)
    by_hours = year.operating_hours / hours if hours > NEGLIGIBLE_HOURS else np.zeros(DAYS)
    stoppages = len(exposure.stoppages(counted & stops.failed))
    by_failures = by_hours if year.stoppages is None or not stoppages else year.stoppages / stoppages
    found, by_part = {}, rows_by_part(uses, counted[uses.stop])
    gap = _usual_gap([uses.quantity[rows] for rows in by_part.values()])
    for part, rows in by_part.items():
        repairs = int(stops.failed[uses.stop[rows]].sum())
        daily = repairs * by_failures + (len(rows) - repairs) * by_hours
        # The forecast's own doubt covers the number of failures, which leaves the part's share of them.
        share = min(repairs / stoppages, 1) if stoppages and year.stoppages is not None else 0
        variance = (len(rows) - repairs * share + repairs**2 * year.rate_variance) / len(rows) ** 2
        if daily.any():
            found[part] = PartDemand(daily, uses.quantity[rows], variance, gap)
    return found


def _usual_gap(quantities: list[Floats]) -> float:
    """Among the parts that are not simply used one at a time."""
    gaps = [np.abs(np.diff(each)).mean() / each.mean() for each in quantities if len(each) > 1 and (each != 1).any()]
    return float(np.mean(gaps)) if gaps else 0.0


def rows_by_part(uses: PartUses, chosen: Flags) -> dict[int, Integers]:
    rows = np.flatnonzero(chosen)
    rows = rows[uses.part[rows].argsort(kind="stable")]
    parts, firsts = np.unique(uses.part[rows], return_index=True)
    return dict(zip(parts.tolist(), np.split(rows, firsts)[1:], strict=True))


def together(fleets: Sequence[PartDemand]) -> PartDemand:
    """The demand on a shelf that several fleets share."""
    daily = np.sum([each.daily_jobs for each in fleets], axis=0)
    variance = sum(each.rate_variance * each.jobs**2 for each in fleets) / daily.sum() ** 2
    # A fleet's quantities count by its share of the coming jobs, and not by the length of its records.
    pooled = sum(len(each.quantities) for each in fleets)
    counts = [max(round(pooled * each.jobs / daily.sum()), 1) for each in fleets]
    quantities = [
        np.sort(each.quantities)[((np.arange(count) + 0.5) / count * len(each.quantities)).astype(int)]
        for each, count in zip(fleets, counts, strict=True)
    ]
    return PartDemand(daily, np.concatenate(quantities), float(variance))


def replaced_part(exposure: Exposure, uses: PartUses, its_stops: Flags) -> int | None:
    """The part that most repairs of one subsystem replace, if it is mostly used for that subsystem.

    What goes into repairs of every kind, or is measured out like oil, is not the thing that wore.
    """
    if not len(uses.stop):
        return None
    stops = exposure.log.stops
    failures = stops.failed & (stops.stopped_at >= recorded_since(exposure, uses))
    found, most = None, max((failures & its_stops).sum() / 2, _FEWEST_REPLACED - 1)
    for part, rows in rows_by_part(uses, failures[uses.stop]).items():
        here = its_stops[uses.stop[rows]].sum()
        if here > max(most, len(rows) / 2) and not (uses.quantity[rows] % 1).any():
            found, most = part, here
    return found
