"""One likelihood for all six models.

On each row, ln h(t) = A + (B − 1) ln t, where A and B are linear in the parameters. Covariates enter A. A term
z·ln t, or a stratum's own shape, enters B. Then H = e^A (stop^B − start^B) ÷ B exactly, and without frailty the
log-likelihood is concave. Time is counted in units of `reference_hours`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.exposure.arrays import Flags, Floats, Integers
from analytics.hazards.frailty import FRAILTIES
from analytics.hazards.newton import Derivatives


@dataclass(frozen=True, eq=False)
class Spells:
    """Rows at risk, in order of machine and then of time. `machine` and `interval` count up from 0 without a gap."""

    machine: Integers
    interval: Integers
    start: Floats
    stop: Floats
    failed: Flags

    def __len__(self) -> int:
        return len(self.stop)

    @property
    def machines(self) -> int:
        return int(self.machine[-1]) + 1

    @cached_property
    def failures(self) -> int:
        return int(self.failed.sum())

    @cached_property
    def hours(self) -> Floats:
        return self.stop - self.start

    @cached_property
    def reference_hours(self) -> float:
        """The geometric mean of the failure times."""
        return float(np.exp(np.log(self.stop[self.failed]).mean()))

    @cached_property
    def log_times(self) -> "LogTimes":
        return LogTimes(self.start / self.reference_hours, self.stop / self.reference_hours)

    def clusters(self, shared: bool) -> Integers:
        return self.machine if shared else self.interval


class LogTimes:
    def __init__(self, start: Floats, stop: Floats) -> None:
        self.late = start > 0
        self.start, self.stop = np.log(np.where(self.late, start, 1.0)), np.log(stop)

    def integrals(self, level: Floats, shape: Floats | float) -> tuple[Floats, Floats, Floats]:
        """H, and its first two derivatives in B. A row that starts at zero needs B > 0."""
        shape = np.where(np.abs(shape) < 1e-4, 1e-4, shape)
        upper, lower = np.exp(level + shape * self.stop), np.exp(level + shape * self.start) * self.late
        cumulative = (upper - lower) / shape
        upper, lower = upper * self.stop, lower * self.start
        first = (upper - lower - cumulative) / shape
        second = (upper * self.stop - lower * self.start - 2 * first) / shape
        if np.min(shape) < 0:
            cumulative = np.where(self.late | (shape > 0), cumulative, np.inf)
        return cumulative, first, second


class Likelihood:
    """A = a·`levels` and B = 1 + b·`shapes`, each with a row for each parameter. Parameters are a, b, then ln θ."""

    def __init__(self, spells: Spells, levels: Floats, shapes: Floats, frailty: str | None, shared: bool) -> None:
        self._spells, self._levels, self._shapes = spells, levels, shapes
        failed = spells.failed.astype(float)
        self._at_failures = np.concatenate((levels @ failed, shapes @ (failed * spells.log_times.stop)))
        self._cluster = spells.clusters(shared)
        self._firsts = np.flatnonzero(np.diff(self._cluster, prepend=-1))
        self.cluster_failures = np.add.reduceat(spells.failed.astype(np.intp), self._firsts)
        self._frailty = FRAILTIES[frailty](self.cluster_failures) if frailty else None

    def cluster_hazards(self, parameters: Floats) -> Floats:
        return self._by_cluster(self._integrals(parameters)[0])

    def plain(self, parameters: Floats) -> Derivatives:
        """Without frailty, and so without ln θ."""
        cumulative, first, second = self._integrals(parameters)
        gradient = self._at_failures - np.concatenate((self._levels @ cumulative, self._shapes @ first))
        return self._log_hazards(parameters) - cumulative.sum(), gradient, -self._curvature(cumulative, first, second)

    def frail(self, parameters: Floats) -> Derivatives:
        assert self._frailty is not None
        cumulative, first, second = self._integrals(parameters[:-1])
        part = self._frailty(self._by_cluster(cumulative), np.exp(parameters[-1]))
        slopes = np.vstack((self._by_cluster(self._levels * cumulative), self._by_cluster(self._shapes * first)))
        weight = part.s[self._cluster]
        hessian = np.empty((len(parameters), len(parameters)))
        hessian[:-1, :-1] = self._curvature(weight * cumulative, weight * first, weight * second)
        hessian[:-1, :-1] += (slopes * part.ss) @ slopes.T
        hessian[-1, :-1] = hessian[:-1, -1] = slopes @ part.st
        hessian[-1, -1] = part.tt
        gradient = np.append(self._at_failures + slopes @ part.s, part.t)
        return self._log_hazards(parameters[:-1]) + part.value, gradient, hessian

    def _integrals(self, parameters: Floats) -> tuple[Floats, Floats, Floats]:
        split = len(self._levels)
        return self._spells.log_times.integrals(
            parameters[:split] @ self._levels, 1 + parameters[split:] @ self._shapes
        )

    def _log_hazards(self, parameters: Floats) -> float:
        """At the failures, for each hour and not for each unit of reference time."""
        return parameters @ self._at_failures - self._spells.failures * np.log(self._spells.reference_hours)

    def _by_cluster(self, values: Floats) -> Floats:
        return values if len(self._firsts) == len(self._cluster) else np.add.reduceat(values, self._firsts, axis=-1)

    def _curvature(self, cumulative: Floats, first: Floats, second: Floats) -> Floats:
        levels, shapes, split = self._levels, self._shapes, len(self._levels)
        curvature = np.empty((split + len(shapes),) * 2)
        curvature[:split, :split] = (levels * cumulative) @ levels.T
        curvature[split:, :split] = (shapes * first) @ levels.T
        curvature[:split, split:] = curvature[split:, :split].T
        curvature[split:, split:] = (shapes * second) @ shapes.T
        return curvature
