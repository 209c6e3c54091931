"""Minutes typed as hours, a digit too many on a cost, and placeholders."""

from collections.abc import Iterator

import numpy as np

from analytics.doubts.doubt import Code, Doubt
from analytics.doubts.experience import Experience, by_kind
from analytics.exposure import Stops
from analytics.exposure.arrays import Flags, Floats, Integers

_NINES = (999, 9999, 99_999, 999_999)
_FEWEST_PLACEHOLDERS = 3
_FAR_HOURS, _FAR_COST = 3.2, 3.5
_COST_STEP = 2.5
_LARGEST_CREW = 5  # Some shops add up the hours of all who worked on a job.


def placeholders(code: Code, values: Floats, groups: Integers, confirmed: Flags) -> Iterator[Doubt]:
    """0 or a row of nines in most of a group's filled cells, unless most of those have been confirmed."""
    filled = np.bincount(groups, ~np.isnan(values))
    for value in (0, *_NINES):
        holds = values == value
        count = np.bincount(groups, holds)
        most = (2 * count > filled) & (count >= _FEWEST_PLACEHOLDERS)
        most &= 2 * np.bincount(groups, holds & confirmed) <= count
        if len(rows := np.flatnonzero(holds & most[groups] & ~confirmed)):
            yield Doubt(code, "placeholder", rows, value)


def long_repairs(stops: Stops) -> Iterator[Doubt]:
    """Far too long, or far longer than the stop itself. A stop that lasted as long vouches for the hours."""
    hours = stops.repair_hours
    span = stops.returned_at - stops.stopped_at + 24 * stops.date_only
    span[span <= 0] = np.nan
    outlast = (hours > _LARGEST_CREW * span) & (hours > span + 8)
    # Where that is common, it is how this shop keeps its books.
    outlast &= outlast.sum() <= max(2, (hours + span > 0).sum() / 20)
    for group, usual, fair in by_kind(stops, np.where(np.isin(hours, _NINES), np.nan, hours)):
        impossible = outlast & (hours > usual.at(1))
        far = (hours > usual.at(_FAR_HOURS)) & ~(hours <= span)
        for row in np.flatnonzero(group & (impossible | far)):
            value = float(hours[row])
            if value in _NINES:
                yield Doubt("repair_hours", "placeholder", np.array([row]), value, usual.median)
            elif impossible[row] or (fair and usual.is_ordinary(value / 60)):
                yield Doubt("repair_hours", "minutes", np.array([row]), value, usual.median)


def high_costs(stops: Stops) -> Iterator[Doubt]:
    """Far too high, and ordinary with up to three digits fewer. A job that was also long vouches for its cost."""
    if np.isnan(stops.cost).all():
        return
    lengths = np.where(np.isnan(stops.repair_hours), stops.returned_at - stops.stopped_at, stops.repair_hours)
    usual_length = Experience.of(lengths)
    long = lengths > (usual_length.most if usual_length else np.inf)
    for group, usual, fair in by_kind(stops, stops.cost):
        for row in np.flatnonzero(group & fair & ~long & (stops.cost > _highest_cost(stops.cost, usual))):
            value = float(stops.cost[row])
            if value in _NINES:
                yield Doubt("cost", "placeholder", np.array([row]), value, usual.median)
            elif any(usual.is_ordinary(value / 10**digits) for digits in (1, 2, 3)):
                yield Doubt("cost", "digit", np.array([row]), value, usual.median)


def _highest_cost(costs: Floats, usual: Experience) -> float:
    """Engines are dear. Where the costs climb in small steps from the ordinary ones, those are no slips either."""
    tail = np.sort(costs[costs >= min(usual.median, np.nanmax(costs))])  # The median may be rounded above them all.
    leaps = np.flatnonzero((tail[1:] > _COST_STEP * tail[:-1]) & (tail[1:] > usual.at(_FAR_COST)))
    return float(tail[leaps[0] if len(leaps) else -1])
