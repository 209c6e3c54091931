"""The power-law process: a repair leaves the machine as old as it was."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.errors import NotEnoughData
from analytics.lifetimes.curvature import covariance_from
from analytics.lifetimes.distribution import no_maximum
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories
from analytics.recurrence.process import Process, ProcessFit, histories_of
from analytics.recurrence.trend import mil_hdbk

_SHAPES = (0.02, 500.0)


@dataclass(frozen=True)
class PowerLaw(Process):
    """The intensity at age t is (shape/scale)(t/scale)^(shape − 1), the same for every machine."""

    model = "power_law"
    shape: float
    scale: float

    @classmethod
    def fit(cls, histories: Histories) -> ProcessFit[Self]:
        return cls.fit_stretches(*histories.windows, histories.end_age[histories.failed])

    @classmethod
    @np.errstate(all="ignore")  # The result is checked.
    def fit_stretches(cls, starts: Array, ends: Array, failure_ages: Array) -> ProcessFit[Self]:
        """ℓ = Σ ln intensity(t) − Σ ((T/scale)^shape − (S/scale)^shape), for stretches from age S to T."""
        if not (failures := len(failure_ages)):
            raise NotEnoughData("no_failures", "A process cannot be fitted without a failure.")
        oldest = ends.max()  # As the unit of time, it keeps every power from overflowing.
        logs = np.log(np.concatenate((ends, starts[starts > 0])) / oldest)
        signs = np.where(np.arange(len(logs)) < len(ends), 1.0, -1.0)
        mean_log = np.log(failure_ages / oldest).mean()
        shape, total, mean, variance = _solve_shape(logs, signs, mean_log)
        log_scale = np.log(total / failures) / shape
        log_likelihood = failures * (np.log(shape / oldest) - shape * log_scale + (shape - 1) * mean_log - 1)
        centre = shape * (mean - log_scale)
        information = [[1 + shape**2 * variance + centre**2, -shape * centre], [-shape * centre, shape**2]]
        scale = oldest * np.exp(log_scale)
        if not (np.isfinite(log_likelihood) and 0 < scale < np.inf):
            raise no_maximum()
        covariance = covariance_from(failures * np.array(information))
        return ProcessFit(cls(float(shape), float(scale)), float(log_likelihood), covariance)

    def intensity(self, ages: Array) -> Array:
        return self.shape / self.scale * (ages / self.scale) ** (self.shape - 1)

    def expected(self, starts: Array | float, ends: Array) -> Array:
        """Failures between two ages."""
        return (ends / self.scale) ** self.shape - (starts / self.scale) ** self.shape

    def residuals(self, histories: Histories) -> Array:
        return self.expected(histories.start_age, histories.end_age)

    def simulate(self, rng: np.random.Generator, starts: Array, ends: Array) -> Histories:
        machine = np.repeat(np.arange(len(starts)), rng.poisson(self.expected(starts, ends)))
        shares = rng.uniform((starts / ends)[machine] ** self.shape, 1)
        return histories_of(machine, ends[machine] * shares ** (1 / self.shape), starts, ends)


def unbiased_shape(histories: Histories) -> float | None:
    """(m − 1) ÷ Σ ln(T/t), over the m failures that do not end a record. It exists only for machines seen from new."""
    if histories.midway.any() or (histories.failed & ~histories.last).sum() < 2:
        return None
    test = mil_hdbk(histories)
    return ((test.degrees_of_freedom or 0) - 2) / test.statistic


def _solve_shape(logs: Array, signs: Array, mean_failure_log: float) -> tuple[float, float, float, float]:
    """The root of the falling profile score, with the sum of the signed powers and their mean and variance of ln t."""
    (low, high), shape = _SHAPES, 1.0
    for _ in range(100):
        powers = signs * np.exp(shape * logs)
        total, weighted = powers.sum(), powers * logs
        mean = weighted.sum() / total
        variance = (weighted * logs).sum() / total - mean**2
        score = 1 / shape + mean_failure_log - mean
        step = score / (shape**-2 + variance)
        if abs(step) < 1e-7 * shape:
            return shape, total, mean, variance
        low, high = (shape, high) if score > 0 else (low, shape)
        if high < low * (1 + 1e-6):
            break
        shape = shape + step if low < shape + step < high else math.sqrt(low * high)
    raise no_maximum()
