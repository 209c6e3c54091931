"""The recorded waits for parts: the lead times that they show, and how much of them a fuller shelf would remove."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from analytics.exposure import Exposure, Reason
from analytics.exposure.arrays import Floats
from analytics.policy.part_use import PartUses, rows_by_part
from analytics.policy.shelf import Shelf

_POINTS = (np.arange(100) + 0.5) / 100


@dataclass(frozen=True)
class Change:
    """One part's level today, and the level that it would have."""

    shelf: Shelf
    today: int
    level: int


def days_waited(exposure: Exposure) -> Floats:
    """Each stop's days on hold for parts. NaN while it still waits."""
    held = exposure.held
    days = np.where(held.ends < exposure.log.as_of, (held.ends - held.starts) / 24, np.nan)
    rows = held.reason == Reason.PARTS
    return np.bincount(held.stop[rows], days[rows], len(exposure.log.stops)).astype(float)


def waits_by_part(exposure: Exposure, uses: PartUses) -> dict[int, Floats]:
    """The days waited by the stops that used each part. Those that used nothing else speak for it, if there are any."""
    days = days_waited(exposure)[uses.stop]
    alone = np.bincount(uses.stop)[uses.stop] == 1
    by_part = rows_by_part(uses, days > 0) | rows_by_part(uses, (days > 0) & alone)
    return {part: days[rows] for part, rows in by_part.items()}


def avoided_share(exposure: Exposure, uses: PartUses, changes: Mapping[int, Change], since: float) -> float:
    """The share of the hours on hold for parts, from `since` on, that the new levels would remove.

    A job waits for the last of its parts, so each hold shrinks as the mean of the longest wait does. A hold on a stop
    that lists no parts stays, unless the stop is open and has yet to list them. Where parts that are kept already
    were waited for longer than today's levels explain, higher levels are not credited with the excess.

    With no hold on record, it is the share that would find their parts, of the failures that need a part being added.
    """
    stops = exposure.log.stops
    needs: defaultdict[int, set[int]] = defaultdict(set)
    for stop, part in zip(uses.stop.tolist(), uses.part.tolist(), strict=True):
        if part in changes and stops.stopped_at[stop] >= since:
            needs[stop].add(part)
    added = {part for part, each in changes.items() if each.level > each.today}
    helped = {stop: frozenset(parts) for stop, parts in needs.items() if parts & added}
    if not len(held := exposure.held):
        served = {part: changes[part].shelf.served(changes[part].level) for part in added}
        found = [np.prod([served[part] for part in helped[stop] & added]) for stop in helped if stops.failed[stop]]
        return float(np.mean(found)) if found else 0.0

    @cache
    def longest_wait(parts: frozenset[int]) -> tuple[float, float]:
        chosen = [changes[part] for part in sorted(parts)]
        lead = max(each.shelf.lead_days for each in chosen)
        arrived = [[1 - e.shelf.still_waiting(level, lead * _POINTS) for level in (e.today, e.level)] for e in chosen]
        today, then = lead * (1 - np.prod(arrived, axis=0)).mean(axis=1)
        return today, then

    days = np.bincount(held.stop, (held.ends - held.starts) / 24 * (held.reason == Reason.PARTS), len(stops))
    counted = (stops.stopped_at >= since) & (~exposure.outages.open | np.isin(np.arange(len(stops)), uses.stop))
    removed = topped_up = recorded = explained = 0.0
    for stop, parts in helped.items():
        today, then = longest_wait(parts)
        gain = days[stop] * (1 - then / today) if today else 0
        if all(changes[part].today for part in parts & added):
            topped_up, recorded, explained = topped_up + gain, recorded + days[stop], explained + today
        else:
            removed += gain
    removed += topped_up * min(explained / recorded, 1) if recorded else 0
    return float(np.clip(removed / days[counted].sum(), 0, 1)) if removed else 0.0
