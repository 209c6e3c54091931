"""Columns that say nothing of their own: they count the rows, add up another column, or give the hours again.

As a condition, such a column would take the credit for ageing, or foretell each failure.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from maintenance.exchange.undated.order import Runs

Numbers = Sequence[float | None]

_FEWEST_STEPS = 4
_MOSTLY = 0.8
_IN_STEP = 0.98


def counts_rows(values: Numbers, groupings: Sequence[Runs]) -> bool:
    """It goes up by one, overall or within each run, even if the rows have been sorted since or a few removed."""
    if any(value is not None and value % 1 for value in values):
        return False
    for runs in groupings:
        known = [sorted(value for row in run if (value := values[row]) is not None) for run in runs]
        steps = [later - earlier for each in known for earlier, later in pairwise(each)]
        if len(steps) < _FEWEST_STEPS or 0 in steps or steps.count(1) < _MOSTLY * len(steps):
            continue
        # A condition with few levels can also be new in every row of a short run, but it comes in no order.
        moves = [(values[later] or 0) > (values[earlier] or 0) for run in runs for earlier, later in pairwise(run)]
        if len(set(moves)) == 1 or max(map(len, known)) > 2 * _FEWEST_STEPS:
            return True
    return False


def in_order_of(values: Numbers, runs: Runs) -> Runs:
    return [sorted(run, key=lambda row: values[row] or 0) for run in runs]


def adds_up(values: Numbers, amounts: Numbers, runs: Runs) -> bool:
    """Its steps follow the amounts, in any unit, to the end of each row or to its beginning."""
    pairs = [pair for run in in_order_of(values, runs) for pair in pairwise(run)]
    if len(pairs) < _FEWEST_STEPS:
        return False
    earlier, later = np.transpose(pairs)
    totals, added = np.array(values, dtype=float), np.array(amounts, dtype=float)
    steps = totals[later] - totals[earlier]
    return any(_in_proportion(steps, added[rows]) for rows in (later, earlier))


def first_ages(totals: Numbers, hours: Sequence[float], runs: Runs) -> list[float] | None:
    """Each run's age before its first row, if the totals are exactly its hours added to that. `runs` are in order."""
    found = []
    for run in runs:
        starts = np.array([totals[row] for row in run], dtype=float) - np.cumsum([hours[row] for row in run])
        slack = 1e-3 * sum(hours[row] for row in run) + 0.05
        if not (np.ptp(starts) <= slack and starts[0] >= -slack):
            return None
        found.append(float(starts[0]) if starts[0] > slack else 0.0)
    return found


def restates(values: Numbers, hours: Sequence[float]) -> bool:
    """It rises or falls with the hours themselves, as their logarithm or their rank does."""
    own, times = np.array(values, dtype=float), np.array(hours)
    own, times = own[~np.isnan(own)], times[~np.isnan(own)]
    if min(len(np.unique(own)), len(np.unique(times))) <= _FEWEST_STEPS + 1:
        return False
    ranks = (np.searchsorted(np.sort(each), each) for each in (own, times))
    return bool(abs(np.corrcoef(*ranks)[0, 1]) > (1 + _IN_STEP) / 2)


def _in_proportion(steps: np.ndarray, amounts: np.ndarray) -> bool:
    """But for a few slips. A total of calendar hours, which takes in the repairs too, still correlates closely."""
    known = ~np.isnan(steps + amounts)
    steps, amounts = steps[known], amounts[known]
    if len(steps) < _FEWEST_STEPS or not np.ptp(amounts) or not np.ptp(steps) or not (amounts > 0).any():
        return False
    ratio = np.median(steps[amounts > 0] / amounts[amounts > 0])
    close = np.abs(steps - ratio * amounts) <= 0.02 * ratio * amounts.mean()
    closely = len(steps) > 2 * _FEWEST_STEPS and np.corrcoef(steps, amounts)[0, 1] > _IN_STEP
    return bool(ratio > 0 and (close.mean() >= _MOSTLY or closely))
