"""What every lifetime distribution provides."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from scipy.special import ndtri

from analytics.errors import NotEnoughData
from analytics.lifetimes.sample import Array, Sample


@dataclass(frozen=True)
class Distribution(ABC):
    """A family is a frozen dataclass whose fields are its parameters.

    Uncertainty is reckoned in *coordinates*: the logarithm of each parameter, except those named in `linear`.
    """

    family: ClassVar[str]
    linear: ClassVar[tuple[str, ...]] = ()

    @classmethod
    @abstractmethod
    def estimate(cls, sample: Sample) -> tuple[Self, Array]:
        """The maximum-likelihood member and the observed information of its coordinates, or NotEnoughData."""

    @abstractmethod
    def log_reliability(self, hours: Array) -> Array: ...

    @abstractmethod
    def log_hazard(self, hours: Array) -> Array: ...

    @abstractmethod
    def quantile(self, share_failed: Array) -> Array: ...

    @abstractmethod
    def expectation(self) -> float: ...

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in vars(self).items()}

    def log_likelihood(self, sample: Sample) -> float:
        """Σ ln h(t) over failures + Σ ln R(t) over all times."""
        return float(self.log_hazard(sample.failures).sum() + self.log_reliability(sample.times).sum())

    def moved(self, steps: Array) -> Self:
        """The member whose coordinates are these steps away."""
        moves = zip(self.parameters.items(), steps, strict=True)
        return type(self)(*(value + by if name in self.linear else value * np.exp(by) for (name, value), by in moves))

    def intervals(self, errors: Array, level: float) -> dict[str, tuple[float, float]]:
        """Wald intervals, from the standard errors of the coordinates."""
        reach = ndtri((1 + level) / 2) * errors
        low, high = self.moved(-reach).parameters, self.moved(reach).parameters
        return {name: (low[name], high[name]) for name in low}


def no_maximum() -> NotEnoughData:
    return NotEnoughData("no_maximum", "The likelihood of this family has no clear maximum for these times.")
