"""A fitted hazard as plain numbers, which can be stored and evaluated again without the records."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analytics.exposure.arrays import Floats
from analytics.hazards.likelihood import LogTimes

Conditions = Mapping[str, float | str | None]
Z_95 = 1.959963984540054
_LEAST_SHAPE = 0.01


@dataclass(frozen=True)
class Slot:
    """What one parameter multiplies: 1 for the baseline, else a covariate or a level's indicator, less its centre."""

    covariate: str | None = None
    level: str | None = None
    centre: float = 0.0
    with_time: bool = False  # And then by ln(t ÷ reference hours).

    def value(self, conditions: Conditions) -> float:
        """A condition that is not given is at the fleet's average."""
        if self.covariate is None:
            return 1.0
        if (given := conditions.get(self.covariate)) is None:
            return 0.0
        return float(given if self.level is None else given == self.level) - self.centre


@dataclass(frozen=True, eq=False)
class Equation:
    """ln h(t) = Σ estimate × slot − ln reference_hours, for a machine of frailty 1."""

    reference_hours: float
    slots: tuple[Slot, ...]
    estimates: Floats
    covariance: Floats

    @classmethod
    def stored(cls, fields: Mapping[str, Any]) -> "Equation":
        slots = tuple(Slot(**slot) for slot in fields["slots"])
        return cls(fields["reference_hours"], slots, np.array(fields["estimates"]), np.array(fields["covariance"]))

    def hazard(self, conditions: Conditions, at: ArrayLike) -> Floats:
        level, shape = self._level_and_shape(conditions, 0.0 if np.min(at) <= 0 else 1.0)
        return np.exp(level) * (np.asarray(at) / self.reference_hours) ** (shape - 1) / self.reference_hours

    def cumulative(self, conditions: Conditions, start: float, hours: ArrayLike) -> tuple[Floats, Floats]:
        """The cumulative hazard over the `hours` (above 0) after `start`, and the standard error of its logarithm."""
        stop = (start + np.asarray(hours, dtype=float)) / self.reference_hours
        level, shape = self._level_and_shape(conditions, start)
        times = LogTimes(np.full(stop.shape, start / self.reference_hours), stop)
        cumulative, by_shape, _ = times.integrals(np.full(stop.shape, level), shape)
        cumulative = np.maximum(cumulative, np.finfo(float).tiny)
        slopes = np.array(
            [slot.value(conditions) * (by_shape if slot.with_time else cumulative) / cumulative for slot in self.slots]
        )
        return cumulative, np.sqrt(np.maximum((slopes * (self.covariance @ slopes)).sum(axis=0), 0))

    def _level_and_shape(self, conditions: Conditions, start: float) -> tuple[float, float]:
        terms = self.estimates * [slot.value(conditions) for slot in self.slots]
        with_time = np.array([slot.with_time for slot in self.slots])
        shape = 1 + terms[with_time].sum()
        # A mix of conditions that was never seen could leave no finite hazard just after a repair.
        return terms[~with_time].sum(), shape if start > 0 else max(shape, _LEAST_SHAPE)


def survival(cumulative: Floats, theta: float, failures: float = 0, expected: float = 0.0) -> Floats:
    """The chance of no failure under gamma frailty, given `failures` so far where `expected` were due.

    (1 + θH ÷ (1 + θ·expected))^−(1/θ + failures), which is exp(−H) at θ = 0.
    """
    if not theta:
        return np.exp(-cumulative)
    return np.exp(-(1 / theta + failures) * np.log1p(theta * cumulative / (1 + theta * expected)))
