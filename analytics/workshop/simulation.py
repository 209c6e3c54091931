"""The workshop simulator: first come, first served, with work advancing only while the shop is open.

The queue runs on the shop's own clock, which stands still while it is closed. One step of the loop takes the next offer
of every simulated year under every number of bays, so NumPy does the work and nothing needs compiling.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR, Spans
from analytics.exposure.arrays import Floats, Integers
from analytics.workshop.arrivals import Offers, draw_offers, instant_after
from analytics.workshop.checks import whole_number
from analytics.workshop.scenario import Demand, Scenario

# A job that ends at closing time must end that evening, whatever the rounding.
_EARLY_HOURS = 1e-6
_MOST_RESULTS_AT_ONCE = 8_000_000
# A step of the loop costs as much as so many jobs, and sorting so many bays as much as one.
_JOBS_PER_STEP, _BAYS_PER_JOB = 100, 40
_CASES = 20
_FEWEST_YEARS, _MOST_YEARS = 2, 1000


class Tally(NamedTuple):
    """Totals of an average year, by fleet, plausible case and month. The last five count failures only."""

    down_hours: Floats  # Working hours lost, by all the machines together.
    short_hours: Floats  # Working hours with fewer than the required machines up.
    bay_hours: Floats
    failures: Floats
    repair_hours: Floats
    wait_hours: Floats  # Open hours in which every bay was taken.
    lost_hours: Floats  # Working hours from stop to return.
    clock_hours: Floats  # Clock hours from stop to return.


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
    """The same seed gives the same offers, so differences between numbers of bays are not luck."""

    def __init__(self, scenario: Scenario, effort: Effort, seed: int) -> None:
        if whole_number("years", effort.years) % whole_number("cases", effort.cases):
            raise ValueError("Each case must have the same number of years.")
        self.scenario, self.effort = scenario, effort
        fleets = range(len(scenario.demands))
        self._offers = [draw_offers(scenario, fleet, seed, effort.years, effort.cases) for fleet in fleets]
        start, end = scenario.bounds[0] - scenario.warm_up_hours, scenario.bounds[-1] + 2 * HOURS_PER_YEAR
        self._open = scenario.shop.calendar.shifts(start, end)
        self._arrivals = [self._open.hours_until(offers.at) for offers in self._offers]
        self._order = np.hstack([offers.at for offers in self._offers]).argsort(axis=1, kind="stable")
        firsts = np.cumsum([0, *(demand.size for demand in scenario.demands)])
        machines = [offers.machine + first for offers, first in zip(self._offers, firsts[:-1], strict=True)]
        hours = [offers.job_hours - _EARLY_HOURS for offers in self._offers]
        arrivals, job_hours, machine = (
            np.ascontiguousarray(np.take_along_axis(np.hstack(columns), self._order, axis=1).T)
            for columns in (self._arrivals, hours, machines)
        )
        self._steps = arrivals, job_hours, machine

    def run(self, bays: Sequence[int]) -> list[Tally]:
        counts = [whole_number("bays", count) for count in bays]
        batch = max(_MOST_RESULTS_AT_ONCE // self._order.size, 1)
        tallies = []
        for first in range(0, len(counts), batch):
            some, machines = np.array(counts[first : first + batch]), self.scenario.machines
            if self.effort.budget:
                widest = int(some.max(where=some < machines, initial=0))
                self.effort.budget.spend(self._order.shape[1], len(some) * self.effort.years, widest)
            ends = _serve(*self._steps, machines, some)
            tallies += [self._tally(ends[:, option].T) for option in range(ends.shape[1])]
        return tallies

    def _tally(self, ends_in_order: Floats) -> Tally:
        ends = np.empty(self._order.shape)
        np.put_along_axis(ends, self._order, ends_in_order, axis=1)
        by_fleet = np.split(ends, np.cumsum([each.shape[1] for each in self._arrivals[:-1]], dtype=int), axis=1)
        parts = zip(self.scenario.demands, self._offers, self._arrivals, by_fleet, strict=True)
        totals = np.array([_fleet_totals(*part, self._open, self.scenario.bounds) for part in parts])
        fleets, figures, _years, months = totals.shape
        return Tally(*totals.reshape(fleets, figures, -1, self.effort.cases, months).mean(axis=2).swapaxes(0, 1))


def _serve(arrivals: Floats, hours: Floats, machine: Integers, machines: int, bays: Integers) -> Floats:
    """When each job ends, by step, number of bays and year; -1 for an offer to a machine that is already down.

    `free` holds, in rising order, when each bay is next free (Kiefer and Wolfowitz). Its last row, and bays that an
    option lacks, are infinite. With a bay for every machine nobody waits, and the whole column stays 0.
    """
    steps, years = arrivals.shape
    limited = bays < machines
    places = np.arange(bays.max(where=limited, initial=1) + 1)[:, None]
    free = np.where(limited & (places >= bays), np.inf, 0.0)[:, :, None].repeat(years, axis=2)
    first, lower, upper, pushed = free[0], free[:-1], free[1:], free[:-1].copy()
    back = np.zeros(len(bays) * years * machines)
    lanes = np.arange(len(bays) * years).reshape(len(bays), years) * machines
    ends = np.empty((steps, len(bays), years))
    for at, job, number, end in zip(arrivals, hours, machine, ends, strict=True):
        slots = lanes + number
        due = back[slots]
        down = due > at
        np.maximum(first, at, out=end)
        end += job
        np.putmask(end, down, -1.0)
        back[slots] = np.maximum(due, end, out=due)
        # Takes the first bay out and sorts `end` in. An end of -1 leaves all as it was.
        np.maximum(lower, end, out=pushed)
        np.minimum(pushed, upper, out=pushed)
        lower[...] = pushed
    return ends


def _fleet_totals(
    demand: Demand, offers: Offers, arrivals: Floats, ends: Floats, shop: Spans, bounds: Sequence[float]
) -> list[Floats]:
    """The fields of a Tally, by year and month. An offer that was not taken counts as a stop of no length.

    With stops s and returns r each in rising order, machines beyond the first k are down for Σ (rⱼ − sⱼ₊ₖ)⁺ hours, and
    more than k are down for Σ (rⱼ − max(sⱼ₊ₖ, rⱼ₋₁))⁺.
    """
    taken = ends >= 0
    returned = np.where(taken, np.maximum(instant_after(shop, np.maximum(ends, arrivals)), offers.at), offers.at)
    resumed = np.maximum(offers.working.hours_until(returned), offers.worked)
    returns, month_ends = np.sort(resumed, axis=1), offers.working.hours_until(bounds)
    until_returns = _hours_until(returns, month_ends)
    down = until_returns - _hours_until(np.minimum(_later(offers.worked, demand.spares), returns), month_ends)
    short = np.zeros_like(down)
    if (slack := demand.size - (demand.machines_required or 0)) < 0:
        short += np.diff(month_ends)
    elif demand.machines_required:
        begins = _later(offers.worked, slack)
        np.maximum(begins[:, 1:], returns[:, :-1], out=begins[:, 1:])
        short = until_returns - _hours_until(np.minimum(begins, returns), month_ends)

    years, slots = len(ends), len(bounds) + 1
    cell = np.arange(years)[:, None] * slots + offers.month
    jobs, failures = (cell * taken).ravel(), (cell * (taken & offers.failed)).ravel()

    def total(cells: Integers, values: Floats | None = None) -> Floats:
        """Cell 0 is in the warm-up, so it also takes what is not to be counted."""
        sums = np.bincount(cells, None if values is None else values.ravel(), years * slots)
        return sums.reshape(years, slots)[:, 1:-1].astype(float)

    return [
        np.maximum(down, 0),
        np.maximum(short, 0),
        total(jobs, offers.job_hours),
        total(failures),
        total(failures, offers.job_hours),
        total(failures, np.maximum(ends - offers.job_hours - arrivals, 0)),
        total(failures, resumed - offers.worked),
        total(failures, returned - offers.at),
    ]


def _later(rows: Floats, places: int) -> Floats:
    later = np.full(rows.shape, np.inf)
    later[:, : max(rows.shape[1] - places, 0)] = rows[:, places:]
    return later


def _hours_until(rows: Floats, bounds: Floats) -> Floats:
    """For each row of rising times, and each month, the sum of the month's hours that pass before each time."""
    count, length = rows.shape
    lifts = np.arange(count)[:, None] * (max(rows.max(), bounds[-1]) + 1)
    before = np.searchsorted((rows + lifts).ravel(), bounds + lifts) - np.arange(count)[:, None] * length
    sums = np.take_along_axis(rows.cumsum(axis=1), np.maximum(before - 1, 0), axis=1) * (before > 0)
    return np.diff(sums + (length - before) * bounds, axis=1)
