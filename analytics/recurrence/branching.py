"""The branching Poisson process: failures that set off more failures (Hawkes, with an exponential kernel)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize_scalar

from analytics.errors import NotEnoughData
from analytics.lifetimes.curvature import covariance_from, hessian
from analytics.lifetimes.sample import Array
from analytics.recurrence.histories import Histories
from analytics.recurrence.process import Process, ProcessFit, histories_of

FEWEST_FAILURES = 10
_DECAYS = np.geomspace(0.003, 30, 9)
"""Decay times to try, in mean times between failures. A longer one could not be told from a trend."""


@dataclass(frozen=True)
class Branching(Process):
    """The intensity is background_rate + Σ (branching_ratio/decay_hours) exp(−(t − tᵢ)/decay_hours).

    The sum is over the machine's own earlier failures. Each sets off `branching_ratio` more, on average `decay_hours`
    later. Failures before observation began are taken to have died away.
    """

    model = "branching_poisson"
    background_rate: float
    branching_ratio: float
    decay_hours: float

    @classmethod
    def fit(cls, histories: Histories) -> ProcessFit[Self]:
        if histories.failures < FEWEST_FAILURES:
            raise _no_branching()
        logs = np.log(_DECAYS * histories.hours.sum() / histories.failures)

        def loss(log_decay: float) -> float:
            return -cls._profile(histories, np.exp(log_decay))[1]

        best = int(np.argmin([loss(each) for each in logs]))
        bounds = logs[max(best - 1, 0)], logs[min(best + 1, len(logs) - 1)]
        found = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-3})
        process, log_likelihood = cls._profile(histories, np.exp(found.x))
        if not (1e-4 < process.branching_ratio < 1 and logs[0] + 0.01 < found.x < logs[-1] - 0.01):
            raise _no_branching()
        curvature = hessian(
            lambda steps: -process.moved(steps).log_likelihood(histories), np.zeros(3), np.full(3, 1e-3)
        )
        return ProcessFit(process, log_likelihood, covariance_from(curvature))

    @classmethod
    def _profile(cls, histories: Histories, decay_hours: float) -> tuple[Self, float]:
        """For one decay, the likelihood is concave in the share of failures that were set off by another."""
        kernel, spent = _kernel(histories, decay_hours)
        hours, offspring, failures = histories.hours.sum(), max(spent.sum(), 1e-300), histories.failures
        lift = kernel * hours / offspring - 1
        low, high, share = 0.0, 1.0, 0.3 if lift.sum() > 0 else 0.0
        for _ in range(60 if share else 0):
            slopes = lift / (1 + share * lift)
            step = slopes.sum() / (slopes**2).sum()
            if abs(step) < 1e-8:
                break
            low, high = (share, high) if step > 0 else (low, share)
            share = share + step if low < share + step < high else (low + high) / 2
        log_likelihood = np.log1p(share * lift).sum() + failures * (np.log(failures / hours) - 1)
        return cls((1 - share) * failures / hours, share * failures / offspring, decay_hours), float(log_likelihood)

    @property
    def mean_rate(self) -> float:
        return self.background_rate / (1 - self.branching_ratio)

    def log_likelihood(self, histories: Histories) -> float:
        kernel, spent = _kernel(histories, self.decay_hours)
        expected = self.background_rate * histories.hours.sum() + self.branching_ratio * spent.sum()
        return float(np.log(self.background_rate + self.branching_ratio * kernel).sum() - expected)

    def residuals(self, histories: Histories) -> Array:
        return self.background_rate * histories.hours + self.branching_ratio * _kernel(histories, self.decay_hours)[1]

    def after_repair(self, histories: Histories, hours: Array) -> tuple[Array, Array]:
        """The cumulative hazard and the hazard so long after a repair, over the states that repairs have left."""
        states = _excitement(histories, self.decay_hours)[histories.failed]
        pending = self.branching_ratio * np.quantile(states, np.linspace(0.01, 0.99, 50))[:, None]
        fading = np.exp(-hours / self.decay_hours)
        spared = np.exp(-pending * (1 - fading))
        extra = (pending * spared).sum(axis=0) / spared.sum(axis=0) * fading / self.decay_hours
        return self.background_rate * hours - np.log(spared.mean(axis=0)), self.background_rate + extra

    def simulate(self, rng: np.random.Generator, starts: Array, ends: Array) -> Histories:
        machine: np.ndarray = np.repeat(np.arange(len(starts)), rng.poisson(self.background_rate * (ends - starts)))
        generations: list[tuple[np.ndarray, np.ndarray]] = [(machine, rng.uniform(starts[machine], ends[machine]))]
        while len(generations[-1][0]):
            children = rng.poisson(self.branching_ratio, len(generations[-1][0]))
            machine, ages = (np.repeat(values, children) for values in generations[-1])
            ages = ages + rng.exponential(self.decay_hours, len(ages))
            generations.append((machine[ages < ends[machine]], ages[ages < ends[machine]]))
        machine, ages = (np.concatenate(values) for values in zip(*generations, strict=True))
        return histories_of(machine, ages, starts, ends)


def _excitement(histories: Histories, decay_hours: float) -> Array:
    """Σ exp(−(t − tᵢ)/decay) at the end of each row, its own failure included."""
    return histories.carried(np.exp(-histories.hours / decay_hours), histories.failed.astype(float))


def _kernel(histories: Histories, decay_hours: float) -> tuple[Array, Array]:
    """For a branching ratio of 1: the added intensity at each failure, and its integral over each row."""
    before = np.where(histories.first, 0, np.roll(_excitement(histories, decay_hours), 1))
    spent = -before * np.expm1(-histories.hours / decay_hours)
    return (before - spent)[histories.failed] / decay_hours, spent


def _no_branching() -> NotEnoughData:
    return NotEnoughData("no_branching", "These failures do not fit a stable branching process.")
