"""Checked times, split into failures and censored times."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analytics.arguments import flags, numbers
from analytics.errors import NotEnoughData

Array = NDArray[np.float64]

_SAME_TIME = 1e-9
"""Times this close, relative to their size, differ only by rounding."""


@dataclass(frozen=True, eq=False)
class Sample:
    failures: Array
    censored: Array

    @classmethod
    def of(cls, hours: ArrayLike, failed: ArrayLike | None) -> Self:
        """Malformed input is a ValueError. A time censored at 0 says nothing, and is left out."""
        times = numbers("hours", hours)
        ended = np.ones(times.shape, dtype=bool) if failed is None else flags("failed", failed)
        if times.ndim != 1 or ended.shape != times.shape:
            raise ValueError("hours and failed must be one-dimensional and of the same length.")
        if not ((times >= 0) & (times < np.inf)).all():
            raise ValueError("hours must be finite and not negative, with none missing.")
        if not ended.any():
            raise NotEnoughData("no_failures", "A lifetime cannot be fitted without a failure.")
        if not times.any():
            raise NotEnoughData("zero_times", "Every time is zero.")
        return cls(times[ended], times[~ended & (times > 0)])

    @property
    def times(self) -> Array:
        """All times, failures first."""
        return np.concatenate([self.failures, self.censored])

    def require_positive(self) -> None:
        if not self.failures.all():
            raise NotEnoughData("zero_times", "This family cannot have a failure at time zero.")

    def require_spread(self) -> None:
        """Unless some time outlasts a failure, a spike at that failure has unbounded likelihood."""
        if self.failures.min() >= self.times.max() * (1 - _SAME_TIME):
            raise NotEnoughData("no_spread", "Every failure is at the longest time, so the spread is unknown.")
