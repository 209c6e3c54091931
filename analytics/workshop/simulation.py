"""The workshop simulator: work advances only while the shop is open.

The queue runs on the shop's own clock, which stands still while it is closed. One step of a loop takes the next job
of every simulated year under every number of bays, so NumPy does the work and nothing needs compiling.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR
from analytics.exposure.arrays import Integers
from analytics.workshop.checks import whole_number
from analytics.workshop.full_queue import FullQueue
from analytics.workshop.plain_queue import PlainQueue
from analytics.workshop.scenario import Scenario
from analytics.workshop.totals import Tally, fleet_totals

_MOST_RESULTS_AT_ONCE = 8_000_000
# A step of the loop costs as much as so many jobs, and sorting so many bays as much as one.
_JOBS_PER_STEP, _BAYS_PER_JOB = 100, 40
_CASES = 20
_FEWEST_YEARS, _MOST_YEARS = 2, 1000

Staffed = int | tuple[int, ...]
"""The bays all year, or in each month."""


@dataclass
class Budget:
    """The work that may still be done, counted in jobs simulated under one number of bays, and not by the clock."""

    jobs: float

    def spend(self, steps: int, lanes: int, widest_queue: int) -> None:
        self.jobs -= steps * (_JOBS_PER_STEP + lanes * (1 + widest_queue / _BAYS_PER_JOB))
        if self.jobs < 0:
            raise NotEnoughData("too_much_work", "The simulation would take more work than it was allowed.")


@dataclass(frozen=True)
class Effort:
    """How many years to simulate, and among how many plausible cases they are shared."""

    years: int
    cases: int = 1
    budget: Budget | None = None

    @classmethod
    def of(cls, scenario: Scenario, jobs: int = 200_000, most_jobs: int = 500_000) -> "Effort":
        """About `jobs` for each number of bays. A large shop may take `most_jobs`, to have a year for each case."""
        per_year = max(scenario.jobs, 1) * (1 + scenario.warm_up_hours / HOURS_PER_YEAR)
        years = int(min(max(jobs / per_year, min(most_jobs / per_year, _CASES), _FEWEST_YEARS), _MOST_YEARS))
        cases = min(years, _CASES)
        return cls(years // cases * cases, cases)


class Simulator:
    """The same seed gives the same jobs, so differences between numbers of bays are not luck."""

    def __init__(self, scenario: Scenario, effort: Effort, seed: int) -> None:
        if whole_number("years", effort.years) % whole_number("cases", effort.cases):
            raise ValueError("Each case must have the same number of years.")
        self.scenario, self.effort = scenario, effort
        start, end = scenario.bounds[0] - scenario.warm_up_hours, scenario.bounds[-1] + 2 * HOURS_PER_YEAR
        self._arguments = scenario, scenario.shop.calendar.shifts(start, end), effort.years, effort.cases, seed

    @cached_property
    def _plain(self) -> PlainQueue:
        return PlainQueue(*self._arguments)

    @cached_property
    def _full(self) -> FullQueue:
        return FullQueue(*self._arguments)

    def run(self, bays: Sequence[Staffed]) -> list[Tally]:
        if not bays:
            return []
        scenario, months = self.scenario, len(self.scenario.bounds) - 1
        plans = np.array(
            [[whole_number("bays", count) for count in np.broadcast_to(each, months).tolist()] for each in bays]
        )
        if not scenario.is_plain:
            return self._run(self._full, plans)
        if (plans == plans[:, :1]).all():
            return self._run(self._plain, plans)
        # The two loops draw different jobs. So only the difference that a plan makes is taken from the full one.
        steady = np.full((1, months), plans.max())
        *varied, base = map(np.array, self._run(self._full, np.vstack((plans, steady))))
        (known,) = self._run(self._plain, steady)
        return [Tally(*np.maximum(each - base + known, 0)) for each in varied]

    def _run(self, queue: PlainQueue | FullQueue, plans: Integers) -> list[Tally]:
        scenario, months = self.scenario, plans.shape[1]
        batch, tallies = max(_MOST_RESULTS_AT_ONCE // queue.work_a_step // queue.size, 1), []
        for first in range(0, len(plans), batch):
            some = plans[first : first + batch]
            if self.effort.budget:
                widest = int(some.max(where=some < scenario.machines, initial=0))
                self.effort.budget.spend(queue.steps * queue.work_a_step, len(some) * self.effort.years, widest)
            for stops in queue.run(some):
                parts = zip(scenario.demands, stops, queue.working, strict=True)
                totals = np.array(
                    [fleet_totals(demand, own, at.hours_until(scenario.bounds)) for demand, own, at in parts]
                )
                by_case = totals.reshape(*totals.shape[:2], -1, self.effort.cases, months).mean(axis=2)
                tallies.append(Tally(*by_case.swapaxes(0, 1)))
        return tallies
