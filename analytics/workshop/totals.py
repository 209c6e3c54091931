"""From simulated stops to the totals of each month."""

from typing import NamedTuple

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers
from analytics.workshop.scenario import Demand


class Tally(NamedTuple):
    """Totals of an average year, by fleet, plausible case and month. The last six count failures only."""

    down_hours: Floats  # Working hours lost, by all the machines together.
    short_hours: Floats  # Working hours with fewer than the required machines up.
    bay_hours: Floats
    failures: Floats
    bay_failures: Floats  # Those that took a bay.
    repair_hours: Floats
    wait_hours: Floats  # Open hours in which every bay was taken.
    lost_hours: Floats  # Working hours from stop to return.
    clock_hours: Floats  # Clock hours from stop to return.


class Simulated(NamedTuple):
    """One fleet's stops, with a row for each year. One that was not `taken` is resumed as soon as it is stopped."""

    taken: Flags
    failed: Flags
    month: Integers  # From 1. The warm-up is 0, and the time after the last month is one more than the last.
    stopped: Floats  # In the fleet's working hours, like `resumed`.
    resumed: Floats
    bay_hours: Floats
    wait_hours: Floats
    clock_hours: Floats


def fleet_totals(demand: Demand, stops: Simulated, month_ends: Floats) -> list[Floats]:
    """The fields of a Tally, by year and month.

    With stops s and returns r each in rising order, machines beyond the first k are down for Σ (rⱼ − sⱼ₊ₖ)⁺ hours, and
    more than k are down for Σ (rⱼ − max(sⱼ₊ₖ, rⱼ₋₁))⁺.
    """
    stopped, returns = np.sort(stops.stopped, axis=1), np.sort(stops.resumed, axis=1)
    until_returns = _hours_until(returns, month_ends)
    down = until_returns - _hours_until(np.minimum(_later(stopped, demand.spares), returns), month_ends)
    short = np.zeros_like(down)
    if (slack := demand.size - (demand.machines_required or 0)) < 0:
        short += np.diff(month_ends)
    elif demand.machines_required:
        begins = _later(stopped, slack)
        np.maximum(begins[:, 1:], returns[:, :-1], out=begins[:, 1:])
        short = until_returns - _hours_until(np.minimum(begins, returns), month_ends)

    years, slots = len(stopped), len(month_ends) + 1
    cell = np.arange(years)[:, None] * slots + stops.month
    jobs, failures = (cell * stops.taken).ravel(), (cell * (stops.taken & stops.failed)).ravel()

    def total(cells: Integers, values: Floats | Flags | None = None) -> Floats:
        """Cell 0 is in the warm-up, so it also takes what is not to be counted."""
        sums = np.bincount(cells, None if values is None else values.ravel(), years * slots)
        return sums.reshape(years, slots)[:, 1:-1].astype(float)

    return [
        np.maximum(down, 0),
        np.maximum(short, 0),
        total(jobs, stops.bay_hours),
        total(failures),
        total(failures, stops.bay_hours > 0),
        total(failures, stops.bay_hours),
        total(failures, stops.wait_hours),
        total(failures, stops.resumed - stops.stopped),
        total(failures, stops.clock_hours),
    ]


def _later(rows: Floats, places: int) -> Floats:
    later = np.full(rows.shape, np.inf)
    later[:, : max(rows.shape[1] - places, 0)] = rows[:, places:]
    return later


def _hours_until(rows: Floats, bounds: Floats) -> Floats:
    """For each row of rising times, and each month, the sum of the month's hours that pass before each time."""
    count, length = rows.shape
    lifts = np.arange(count)[:, None] * (max(rows.max(), bounds[-1]) + 1)
    before = np.searchsorted((rows + lifts).ravel(), bounds + lifts) - np.arange(count)[:, None] * length
    sums = np.take_along_axis(rows.cumsum(axis=1), np.maximum(before - 1, 0), axis=1) * (before > 0)
    return np.diff(sums + (length - before) * bounds, axis=1)
