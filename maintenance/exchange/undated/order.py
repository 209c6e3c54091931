"""What the order of the rows shows, and whether it can be the order in which things happened."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import groupby, pairwise

Runs = list[list[int]]
"""For each machine, or each of its subsystems, the places of its rows."""

_NEARLY_ALL = 0.85


def runs_by(*keys: Sequence[Hashable]) -> Runs:
    found: dict[Hashable, list[int]] = {}
    for row, key in enumerate(zip(*keys, strict=True)):
        found.setdefault(key, []).append(row)
    return list(found.values())


def chance_of_sorted(hours: Sequence[float], runs: Runs) -> float:
    """That times in a random order would rise, or fall, as steadily within each run. 1 unless nearly all do.

    Of m steps, m/2 rise on average, with variance (m + 2)/12.
    """
    steps = [[hours[later] - hours[earlier] for earlier, later in pairwise(run)] for run in runs]
    rises, falls = (sum(sign * step > 0 for each in steps for step in each) for sign in (1, -1))
    if not rises + falls or max(rises, falls) < _NEARLY_ALL * (rises + falls):
        return 1
    if not min(rises, falls):
        return math.exp(-sum(_log_arrangements(hours[row] for row in run) for run in runs))
    variance = sum((sum(map(bool, each)) + 2) / 12 for each in steps if any(each))
    return math.erfc((abs(rises - falls) - 1) / 2 / math.sqrt(2 * variance))


def chance_of_blocks(labels: Sequence[Hashable], runs: Runs) -> float:
    """That in a random order the rows of each label would stand together within each run. 1 if they do not."""
    log_chance = 0.0
    for run in runs:
        own = [labels[row] for row in run]
        if not in_blocks(own):
            return 1
        log_chance += math.lgamma(len(set(own)) + 1) - _log_arrangements(own)
    return math.exp(log_chance)


def in_blocks(labels: Sequence[Hashable]) -> bool:
    return sum(1 for _block in groupby(labels)) == len(set(labels))


def chance_of_closing(hours: Sequence[float], ends: Sequence[bool], runs: Runs) -> float:
    """That each run's one row without a failure would have its longest time, as it must if the times are ages."""
    for run in runs:
        closing = [hours[row] for row in run if ends[row]]
        if len(closing) != 1 or closing[0] < max(hours[row] for row in run):
            return 1
    return math.exp(-sum(math.log(len(run)) for run in runs))


def _log_arrangements(values: Iterable[Hashable]) -> float:
    counts = Counter(values)
    return math.lgamma(counts.total() + 1) - sum(math.lgamma(count + 1) for count in counts.values())
