"""A fleet's own experience of a positive quantity, on a scale that a few wild values cannot move."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analytics.exposure import Kind, Stops
from analytics.exposure.arrays import Flags, Floats

_FEWEST = 6
_ENOUGH = 5000  # Of a longer log, an even sample gives the same scale sooner.
# In logs. Where every job took three hours, one of six is still no surprise.
_LEAST_SPREAD = 0.5
_ORDINARY = 2.5


@dataclass(frozen=True)
class Experience:
    """The median, and the spread of the logs: by their MAD, or by their ninth decile where the upper tail is longer."""

    median: float
    spread: float

    @classmethod
    def of(cls, values: Floats, least_spread: float = _LEAST_SPREAD) -> "Experience | None":
        positive = values[values > 0]
        logs = np.sort(np.log(positive[:: 1 + len(positive) // _ENOUGH]))
        if len(logs) < _FEWEST:
            return None
        middle = float(logs[len(logs) // 2])
        tail = (logs[int(0.9 * (len(logs) - 1))] - middle) / 1.2816
        return cls(float(np.exp(middle)), float(max(1.4826 * np.median(abs(logs - middle)), tail, least_spread)))

    def at(self, spreads: float) -> float:
        """The value that lies so many spreads above the median."""
        return self.median * float(np.exp(spreads * self.spread))

    @property
    def most(self) -> float:
        return self.at(_ORDINARY)

    def is_ordinary(self, value: float) -> bool:
        return self.at(-_ORDINARY) <= value <= self.most


def by_kind(stops: Stops, values: Floats) -> Iterator[tuple[Flags, Experience, bool]]:
    """The unconfirmed stops of each kind and severity, their experience, and whether it is a fair measure of them.

    A group that is too small is measured by all the stops. That is not fair to overhauls, major repairs and waits.
    """
    groups = 2 * stops.kind + stops.major
    for group in np.flatnonzero(np.bincount(groups)).tolist():
        own = Experience.of(values[groups == group])
        if experience := own or Experience.of(values):
            routine = group in (2 * Kind.FAILURE, 2 * Kind.SERVICE)
            yield (groups == group) & ~stops.confirmed, experience, routine or own is not None
