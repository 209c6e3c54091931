"""How many of one part to keep, where each one that is used is ordered again at once."""

import math
from dataclasses import dataclass, field

import numpy as np

from analytics.exposure.arrays import Floats

DAYS = 365
SERVED = 0.95
# What a year on the shelf costs, as a share of the price: the money tied up, the space, and parts that spoil.
HOLDING_RATE = 0.25
_SEASONS = 12
_MOST_STEPS = 4096
# Shares of the lead time, at which the chance of still waiting is worked out.
_WAITED = np.linspace(0, 1, 13)


@dataclass(frozen=True, eq=False)
class PartDemand:
    """The jobs that will need a part on each day of a year that repeats, and the quantities that such jobs took."""

    daily_jobs: Floats
    quantities: Floats = field(default_factory=lambda: np.ones(1))
    rate_variance: float = 0.0  # Of the rate of jobs, over the square of that rate.
    usual_gap: float = 0.0  # Between two jobs' quantities, over their mean. It serves where only one job is known.

    @property
    def jobs(self) -> float:
        return float(self.daily_jobs.sum())

    @property
    def uses(self) -> float:
        return self.jobs * float(self.quantities.mean())


@dataclass(frozen=True, eq=False)
class Shelf:
    """What each level does for the jobs of a year."""

    lead_days: float
    levels: Floats  # Whole numbers from 0, up to one that almost never runs out.
    waiting: Floats  # By share of the lead time and by level: the share of jobs that wait for longer.

    def served(self, level: int) -> float:
        """The share of jobs that find all that they need on the shelf."""
        return 1 - float(self.waiting[0, self._column(level)])

    def still_waiting(self, level: int, days: Floats) -> Floats:
        """The share of jobs that wait for more than so many days."""
        if not self.lead_days:
            return np.zeros(len(days))
        return np.interp(days / self.lead_days, _WAITED, self.waiting[:, self._column(level)], right=0)

    def wait_days(self, level: int) -> float:
        """The mean over all jobs, those that do not wait included."""
        return float(self._wait_days[self._column(level)])

    def fewest_serving(self, share: float = SERVED) -> int:
        """A part that can be had at once needs no shelf."""
        return int(self.levels[np.argmax(self.waiting[0] <= 1 - share)]) if self.lead_days else 0

    def cheapest(self, holding_cost: float, waiting_cost: float) -> int:
        """`holding_cost` is of one part for a year, and `waiting_cost` of a day's wait by each of a year's jobs."""
        return int(self.levels[np.argmin(holding_cost * self.levels + waiting_cost * self._wait_days)])

    @property
    def _wait_days(self) -> Floats:
        return self.lead_days * np.diff(_WAITED) @ (self.waiting[1:] + self.waiting[:-1]) / 2

    def _column(self, level: int) -> int:
        return int(self.levels.searchsorted(level, side="right")) - 1


def shelf_for(demand: PartDemand, lead_days: float) -> Shelf:
    """A job waits over w days if its quantity, with all that was taken in the L − w days before it, exceeds the level.

    The number of those earlier jobs is Poisson with a gamma rate, so negative binomial. Jobs come when the rate is
    high, so the rate that they meet has a shape greater by one. Quantities are added up by their Fourier transform.
    """
    if not (demand.jobs > 0 and 0 <= lead_days < math.inf and (demand.quantities > 0).all()):
        raise ValueError("A shelf needs some demand, quantities above zero, and a lead time that is not negative.")
    spread = demand.rate_variance
    means = np.array([_jobs_before(demand.daily_jobs, lead_days * (1 - share)) for share in _WAITED]) * (1 + spread)
    spread /= 1 + spread
    most_jobs = means.max() + 10 * math.sqrt(means.max() + spread * means.max() ** 2) + 5
    step, one_job = _on_a_grid(_with_one_unseen(demand), most_jobs)
    job = np.fft.rfft(one_job)
    exponent = means[..., None] * (job - 1)
    earlier = np.exp(exponent) if spread < 1e-9 else (1 - spread * exponent) ** (-1 / spread)
    enough = np.fft.irfft(earlier.mean(axis=1) * job).cumsum(axis=1)
    columns = np.arange(len(one_job))
    columns = columns[columns * step % 1 == 0]
    return Shelf(lead_days, columns * step, np.clip(1 - enough[:, columns], 0, 1).round(9))


def working_hours_a_day(daily_jobs: Floats, daily_hours: Floats, lead_days: float) -> float:
    """The working hours that a day of waiting loses, over the lead time that follows the jobs."""
    days = max(lead_days, 1)
    ahead = _total_until(daily_hours, days) - _total_until(daily_hours, 0)
    return float(np.average(ahead, weights=daily_jobs)) / days


def _jobs_before(daily_jobs: Floats, days: float) -> Floats:
    """The jobs expected in so many days before a job, for equal shares of the year's jobs, from quiet to busy."""
    before = np.maximum(_total_until(daily_jobs, 0) - _total_until(daily_jobs, -days), 0)
    order = before.argsort()
    weights = daily_jobs[order] / daily_jobs.sum()
    shares, totals = (np.append(0, each.cumsum()) for each in (weights, weights * before[order]))
    return np.diff(np.interp(np.linspace(0, 1, _SEASONS + 1), shares, totals)) * _SEASONS


def _total_until(daily: Floats, days: float) -> Floats:
    """The running total, so many days after each day's noon."""
    years, rest = np.divmod(np.arange(DAYS) + 0.5 + days, DAYS)
    return years * daily.sum() + np.interp(rest, np.arange(DAYS + 1), np.append(0, daily.cumsum()))


def _with_one_unseen(demand: PartDemand) -> Floats:
    """Where quantities vary, the next exceeds all n with a chance of about 1 in n + 1, by about their mean gap."""
    seen = demand.quantities
    gap = np.ptp(seen) / (len(seen) - 1) if len(seen) > 1 else demand.usual_gap * seen[0] * (seen[0] != 1)
    return np.append(seen, seen.max() + (gap if (seen % 1).any() else round(gap))) if gap else seen


def _on_a_grid(quantities: Floats, jobs: float) -> tuple[float, Floats]:
    """A step, and the chance that one job takes each number of steps, on a grid that holds so many jobs."""
    reach = jobs * float(quantities.mean()) + (3 + math.sqrt(jobs)) * float(quantities.max())
    step = 1.0 if (quantities % 1 == 0).all() else 1 / 16
    step *= 2 ** max(math.ceil(math.log2(reach / step / _MOST_STEPS)), 0)
    size = 2 ** math.ceil(math.log2(max(reach, 2) / step + 2))
    # A quantity between two steps is divided between them, which keeps the mean.
    below, over = np.divmod(quantities / step, 1)
    steps = np.append(below, below + 1).astype(int)
    return step, np.bincount(steps, np.append(1 - over, over), size) / len(quantities)
