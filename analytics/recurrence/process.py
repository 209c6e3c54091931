"""What the fitted failure processes share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Generic, Self, TypeVar

import numpy as np
from scipy.special import ndtri

from analytics.lifetimes.fitted import Band
from analytics.lifetimes.goodness import Goodness, bootstrap, ks_distance
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories

_STEP = 1e-5
_MOST_ROWS = 400


@dataclass(frozen=True)
class Process(ABC):
    """A frozen dataclass whose fields are its parameters. All are positive, and uncertain on the log scale."""

    model: ClassVar[str]

    @classmethod
    @abstractmethod
    def fit(cls, histories: Histories) -> "ProcessFit[Self]":
        """By maximum likelihood, or NotEnoughData."""

    @abstractmethod
    def residuals(self, histories: Histories) -> Array:
        """The failures expected in each row. If the model is right, they are exponential with mean 1."""

    @abstractmethod
    def simulate(self, rng: np.random.Generator, starts: Array, ends: Array) -> Histories:
        """Machines observed between these ages."""

    def moved(self, steps: Array) -> Self:
        return type(self)(*(np.array(list(vars(self).values())) * np.exp(steps)))


Model = TypeVar("Model", bound=Process)


@dataclass(frozen=True, eq=False)
class ProcessFit(Generic[Model]):
    process: Model
    log_likelihood: float
    covariance: Array  # Of the logarithms of the parameters.

    @property
    def parameters(self) -> dict[str, float]:
        return {name: float(value) for name, value in vars(self.process).items()}

    @property
    def standard_errors(self) -> dict[str, float]:
        errors = np.sqrt(np.diag(self.covariance))
        return {
            name: float(value * error) for (name, value), error in zip(self.parameters.items(), errors, strict=True)
        }

    @np.errstate(over="ignore")
    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        reach = ndtri((1 + level) / 2) * np.sqrt(np.diag(self.covariance))
        low, high = vars(self.process.moved(-reach)), vars(self.process.moved(reach))
        return {name: (float(low[name]), float(high[name])) for name in low}

    @np.errstate(all="ignore")
    def band(self, curve: Callable[[Model], Array], level: float = 0.95) -> Band:
        """Pointwise limits of a positive curve, by the delta method on its logarithm."""
        steps = _STEP * np.linalg.cholesky(self.covariance).T
        rises = np.array([np.log(curve(self.process.moved(s)) / curve(self.process.moved(-s))) for s in steps])
        errors = np.sqrt((np.where(np.isfinite(rises), rises, 0) ** 2).sum(axis=0)) / (2 * _STEP)
        factor = np.exp(ndtri((1 + level) / 2) * errors)
        return Band(curve(self.process) / factor, curve(self.process) * factor)

    def goodness(self, histories: Histories, rng: np.random.Generator) -> Goodness:
        """K-S distance of the residuals from the exponential, with a p-value from refitting simulated fleets.

        A large fleet is simulated with fewer machines or shorter records, since √n × D hardly depends on n.
        """
        starts, ends = histories.windows
        share = min(1.0, _MOST_ROWS / len(histories))
        kept = max(1, round(share * len(starts)))
        shortened = min(1.0, share * len(starts) / kept)

        def draw() -> float:
            chosen = rng.permutation(len(starts))[:kept]
            simulated = self.process.simulate(rng, starts[chosen], (starts + shortened * (ends - starts))[chosen])
            return _distance(self.process.fit(simulated).process, simulated) * np.sqrt(len(simulated))

        return bootstrap(_distance(self.process, histories), histories.failed, draw, slow=True)


def histories_of(machine: np.ndarray, ages: Array, starts: Array, ends: Array) -> Histories:
    """Time-truncated histories, from failure ages in any order."""
    numbers = np.concatenate((machine, np.arange(len(starts))))
    ages = np.concatenate((ages, ends))
    order = np.lexsort((ages, numbers))
    numbers, ages = numbers[order], ages[order]
    began = np.where(np.diff(numbers, prepend=-1) != 0, starts[numbers], np.roll(ages, 1))
    return Histories(numbers, began, ages, order < len(machine)).without_ties()


def _distance(process: Process, histories: Histories) -> float:
    return ks_distance(process.residuals(histories), histories.failed, lambda expected: -expected)
