"""How long jobs take, and the ways in which one leaves the plain path from queue to bay to work."""

import math
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from analytics.exposure.arrays import Floats

SHORTEST_HOURS = 1e-3


@dataclass(frozen=True)
class JobLength:
    """A gamma with a `cv` of 1 is exponential."""

    mean_hours: float
    cv: float = 1.0
    family: Literal["gamma", "lognormal"] = "gamma"

    def __post_init__(self) -> None:
        if not (0 < self.mean_hours < math.inf and 0 <= self.cv < math.inf):
            raise ValueError("A job's mean length must be positive, and its coefficient of variation not negative.")

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        if self.family == "gamma" and self.cv:
            return rng.gamma(self.cv**-2, self.mean_hours * self.cv**2, shape)
        variance = math.log1p(self.cv**2)
        return self.mean_hours * np.exp(math.sqrt(variance) * rng.standard_normal(shape) - variance / 2)

    def times(self, factor: float) -> Self:
        return replace(self, mean_hours=max(self.mean_hours * factor, SHORTEST_HOURS))


@dataclass(frozen=True)
class Pause:
    """A `share` of the jobs in a bay also spend this many of the shop's open hours out of it."""

    share: float
    length: JobLength
    for_parts: float = 0.0  # The share of those hours that is spent waiting for parts.

    def __post_init__(self) -> None:
        if not (0 <= self.share <= 1 and 0 <= self.for_parts <= 1):
            raise ValueError("A share must be between 0 and 1.")

    @property
    def hours_a_job(self) -> float:
        return self.share * self.length.mean_hours

    def times(self, factor: float) -> Self:
        return replace(self, length=self.length.times(factor))

    def with_longer_opening(self, factor: float) -> Self:
        """Parts come no sooner, so a pause covers more open hours where there are more."""
        return self.times(factor)

    def with_parts_at_hand(self, share: float) -> Self:
        """That share of the waits for parts does not happen."""
        return replace(self, share=self.share * (1 - share * self.for_parts))


@dataclass(frozen=True)
class NoBay(Pause):
    """A `share` of the jobs takes no bay. Its length, from stop to return, is in the fleet's working hours.

    Jobs that are done by the shop's own crews stop when it closes. Their length is then `in_open_hours`.
    """

    for_work: float = 0.0  # The share of those hours that faster work would shorten.
    clock_ratio: float = 1.0  # Clock hours for each working hour.
    in_open_hours: bool = False

    def with_longer_opening(self, factor: float) -> Self:
        return self.times(self.for_work + (1 - self.for_work) * factor) if self.in_open_hours else self

    def with_parts_at_hand(self, share: float) -> Self:
        return self.times(1 - share * self.for_parts)


@dataclass(frozen=True)
class Bursts:
    """A failure sets off another with the chance `share`, on average so many working hours after the return."""

    share: float
    hours: float

    def __post_init__(self) -> None:
        if not (0 <= self.share < 1 and self.hours > 0):
            raise ValueError("Bursts need a share below 1, and a positive delay.")
