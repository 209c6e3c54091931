"""The failures of each subsystem in a coming season, by simulation."""

import numpy as np
from scipy.special import gammaincinv

from analytics import lifetimes
from analytics.errors import NotEnoughData
from analytics.lifetimes.stages import FEWEST_FAILURES
from analytics.recurrence.histories import Flags, Histories
from analytics.recurrence.model import renewals

_MACHINE_SEASONS = 20_000


def weibull_life(histories: Histories) -> lifetimes.Fit | None:
    """None unless its shape is known well enough to simulate from."""
    rows = renewals(histories)
    try:
        return lifetimes.fit(rows.hours, rows.failed, "weibull") if rows.failures >= FEWEST_FAILURES else None
    except NotEnoughData:
        return None


class Seasons:
    """Each machine in service runs `hours`, and fails at `rate` an hour, with relative standard deviation `rate_cv`.

    A subsystem's Weibull has the mean pace of the `past`, so coming hours count for more or less by the coming rate.
    Each simulated season draws one such pace for all the subsystems.
    """

    def __init__(
        self, past: Histories, in_service: Flags, hours: float, rate: float, rate_cv: float, rng: np.random.Generator
    ) -> None:
        self._in_service, self._rng = np.flatnonzero(in_service), rng
        self.hours = np.full(len(self._in_service), hours)
        draws = int(np.clip(_MACHINE_SEASONS / max(len(self.hours), 1), 400, 2000))
        doubt = rate_cv**2 - 1 / past.failures  # The fits carry the doubt about the past rate already.
        spread = gammaincinv(1 / doubt, (np.arange(draws) + 0.5) / draws) if doubt > 0 else np.ones(draws)
        self._paces = spread / spread.mean() * rate * past.hours.sum() / past.failures

    def counts(self, histories: Histories, life: lifetimes.Fit | None) -> np.ndarray | None:
        """One subsystem's failures in each season. With no `life`, its rate is constant."""
        if not (self.hours.any() and histories.failures):
            return None
        draws = len(self._paces)
        if life is None:
            hours = self._paces * self.hours.sum()
            return lifetimes.poisson_counts(histories.failures, histories.hours.sum(), hours, self._rng, draws)
        running = histories.take(histories.last & ~histories.failed)
        since = np.bincount(running.machine, running.hours, self._in_service.max() + 1)[self._in_service]
        return lifetimes.renewal_counts(life, since.astype(float), self.hours, self._rng, draws, self._paces)
