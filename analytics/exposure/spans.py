"""A set of stretches of time: shifts, stops or idle gaps."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Flags, Floats, running_total


@dataclass(frozen=True, eq=False)
class Spans:
    """Stretches that are in order and do not overlap. `merged` makes them from any others."""

    starts: Floats
    ends: Floats

    @classmethod
    def merged(cls, starts: Floats, ends: Floats) -> "Spans":
        """The union of the stretches, so that time in two of them counts once. Empty and NaN ones are dropped."""
        real = ends > starts
        starts, ends = starts[real], ends[real]
        if len(starts) < 2:
            return cls(starts, ends)
        order = starts.argsort(kind="stable")
        starts, reach = starts[order], np.maximum.accumulate(ends[order])
        apart = starts[1:] > reach[:-1]
        return cls(starts[np.concatenate(([True], apart))], reach[np.concatenate((apart, [True]))])

    @classmethod
    def union(cls, *parts: "Spans") -> "Spans":
        return cls.merged(*(np.concatenate([np.empty(0), *map(attrgetter(at), parts)]) for at in ("starts", "ends")))

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def hours(self) -> float:
        return float((self.ends - self.starts).sum())

    def hours_until(self, instants: ArrayLike) -> Floats:
        """Hours inside the spans, from before the first one to each instant."""
        return np.interp(np.asarray(instants, dtype=float), *self._knots)

    def hours_between(self, starts: ArrayLike, ends: ArrayLike) -> Floats:
        return self.hours_until(ends) - self.hours_until(starts)

    def next_inside(self, instants: Floats) -> Floats:
        """Each instant if it is inside a span or after the last, else the start of the next span."""
        following = np.append(self.starts, -np.inf)[np.searchsorted(self.ends, instants, side="right")]
        return np.maximum(instants, following)

    def outside(self, start: float, end: float) -> "Spans":
        """The time from `start` to `end` that is in no span."""
        starts = np.maximum(np.concatenate(([start], self.ends)), start)
        ends = np.minimum(np.concatenate((self.starts, [end])), end)
        real = ends > starts
        return Spans(starts[real], ends[real])

    def without(self, other: "Spans") -> "Spans":
        if not len(self) or not len(other):
            return self
        gaps = self.outside(self.starts[0], self.ends[-1])
        removed = Spans.merged(np.append(gaps.starts, other.starts), np.append(gaps.ends, other.ends))
        return removed.outside(self.starts[0], self.ends[-1])

    def within(self, other: "Spans") -> "Spans":
        return self.without(other.outside(self.starts[0], self.ends[-1])) if len(self) else self

    def holds(self, instants: ArrayLike) -> Flags:
        """A span holds its start, and not its end."""
        return self.starts.searchsorted(instants, side="right") > self.ends.searchsorted(instants, side="right")

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        if not len(self):
            return np.zeros(1), np.zeros(1)
        bounds = np.empty(2 * len(self))
        bounds[0::2], bounds[1::2] = self.starts, self.ends
        return bounds, running_total(self.ends - self.starts).repeat(2)[1:-1]
