"""Cox's partial likelihood on start-stop rows, and the test of Schoenfeld residuals against the rank of time.

The test is the exact score test for a term z·rank(t), as in R's `cox.zph` since survival 3. Ties follow Efron.
Sums over risk sets are running totals, so that the work grows with the rows and not with rows × failures.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from analytics.exposure.arrays import Floats
from analytics.hazards.columns import Column
from analytics.hazards.likelihood import Spells
from analytics.hazards.newton import Derivatives, maximise


@dataclass(frozen=True)
class Proportionality:
    covariate: str
    statistic: float
    degrees_of_freedom: int
    p_value: float


class PartialLikelihood:
    def __init__(self, spells: Spells, columns: Sequence[Column], offset: Floats | float = 0.0) -> None:
        self._design, self._offset = np.array([column.standard for column in columns]), offset
        # Rounded, since hours that were subtracted from large ages would otherwise break ties at random.
        start, stop = (np.round(at / spells.reference_hours, 9) for at in (spells.start, spells.stop))
        times, ties = np.unique(stop[spells.failed], return_counts=True)
        self._times = len(times)
        self._until = np.searchsorted(times, stop, side="right")
        self._from = np.minimum(np.searchsorted(times, start, side="right"), self._until - spells.failed)
        failed = np.flatnonzero(spells.failed)
        self._failed = failed[stop[failed].argsort(kind="stable")]
        self._time = np.repeat(np.arange(len(times)), ties)
        earlier = (np.cumsum(ties) - ties)[self._time]
        self._tied_share = (np.arange(len(failed)) - earlier) / ties[self._time]
        ranks = earlier + (ties[self._time] + 1) / 2
        self.ranks = (ranks - ranks.mean()) / len(failed)

    def __call__(self, coefficients: Floats) -> Derivatives:
        risk, totals, means = self._risk_sets(coefficients)
        value = np.log(risk[self._failed] / totals).sum()
        gradient = (self._design[:, self._failed] - means).sum(axis=1)
        return value, gradient, -self._information(risk, totals, means, np.ones(len(totals)))

    def time_scores(self, coefficients: Floats, covariance: Floats) -> tuple[Floats, Floats]:
        """Σ rank × Schoenfeld residual for each column, and its variance given that the coefficients were fitted."""
        risk, totals, means = self._risk_sets(coefficients)
        across, own = (self._information(risk, totals, means, self.ranks**power) for power in (1, 2))
        return (self._design[:, self._failed] - means) @ self.ranks, own - across @ covariance @ across

    def _risk_sets(self, coefficients: Floats) -> tuple[Floats, Floats, Floats]:
        risk = np.exp(coefficients @ self._design + self._offset)
        totals = self._at_risk(risk)
        return risk, totals, np.array([self._at_risk(risk * column) for column in self._design]) / totals

    def _at_risk(self, values: Floats) -> Floats:
        """The sum over each failure's risk set."""
        changes = np.bincount(self._until, values, self._times + 1) - np.bincount(self._from, values, self._times + 1)
        sums = np.cumsum(changes[::-1])[::-1][1:]
        return sums[self._time] - self._tied_share * np.bincount(self._time, values[self._failed])[self._time]

    def _information(self, risk: Floats, totals: Floats, means: Floats, weights: Floats) -> Floats:
        running = np.append(0.0, np.cumsum(np.bincount(self._time, weights / totals)))
        exposure = running[self._until] - running[self._from]
        exposure[self._failed] -= np.bincount(self._time, weights * self._tied_share / totals)[self._time]
        return (self._design * (risk * exposure)) @ self._design.T - (means * weights) @ means.T


def proportionality(spells: Spells, columns: Sequence[Column], offset: Floats | float = 0.0) -> list[Proportionality]:
    """A test for each covariate that varies within risk sets. `offset` is each row's log frailty, if there is one."""
    likelihood = PartialLikelihood(spells, columns, offset)
    at_zero = -np.diag(likelihood(np.zeros(len(columns)))[2])
    if not (informative := at_zero > 1e-6 * spells.failures).all():
        columns = [column for column, used in zip(columns, informative, strict=True) if used]
        return proportionality(spells, columns, offset) if columns else []
    coefficients, _, covariance = maximise(likelihood, np.zeros(len(columns)))
    scores, variance = likelihood.time_scores(coefficients, covariance)
    tests = []
    for name in dict.fromkeys(column.covariate for column in columns if not column.gap):
        own = [index for index, column in enumerate(columns) if column.covariate == name and not column.gap]
        block = variance[np.ix_(own, own)]
        if np.linalg.eigvalsh(block)[0] > 1e-9:
            statistic = float(scores[own] @ np.linalg.solve(block, scores[own]))
            tests.append(Proportionality(name, statistic, len(own), float(chdtrc(len(own), statistic))))
    return tests
