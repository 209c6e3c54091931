"""The past year simulated with the bays and hours that it had, beside what was recorded."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import Exposure, WorkingCalendar
from analytics.exposure.arrays import NEGLIGIBLE_HOURS, Floats
from analytics.workshop.history import lost_hours, past_months
from analytics.workshop.jobs import Jobs
from analytics.workshop.scenario import LONGEST_WARM_UP_HOURS, DatedBays, Demand, Scenario, Shop
from analytics.workshop.simulation import Effort, Simulator

_FEWEST_JOBS = 10
_LEAST_TIMED = 0.8
_CLOSE_ENOUGH = 0.15
_MOST_YEARS = 400


@dataclass(frozen=True, eq=False)
class Replay:
    """Working hours lost. `low` and `high` hold 95% of the simulated years."""

    recorded_hours: float
    simulated_hours: float
    low: float
    high: float
    agrees: bool
    recorded_by_month: Floats
    simulated_by_month: Floats


class Replays:
    """The scenario's job lengths, with the bays, hours, machines and rates that the shop and each fleet really had.

    Each stretch of months is simulated once, for all the fleets.
    """

    def __init__(
        self,
        scenario: Scenario,
        records: Sequence[tuple[Exposure, Jobs]],
        seed: int,
        opening: WorkingCalendar,
        bays: DatedBays,
    ) -> None:
        self._shop, self._bays = Shop(opening), bays
        self._scenario, self._records, self._seed = scenario, records, seed
        self._simulated = cache(self._simulate)

    def of(self, fleet: int, bounds: tuple[float, ...]) -> Replay:
        """The two disagree when the record is outside the simulated range, and more than 15% from its mean."""
        if not self._bays:
            raise NotEnoughData("bays_not_set", "The workshop has no number of bays.")
        exposure, jobs = self._records[fleet]
        within = (jobs.stopped_at >= bounds[0]) & (jobs.stopped_at < bounds[-1])
        then = _as_it_was(self._scenario.demands[fleet], exposure, jobs, bounds)
        working = Scenario(self._shop, (then,), bounds).working_hours[0]
        if (count := int(within.sum())) < _FEWEST_JOBS or not working.any():
            raise NotEnoughData("too_few_to_replay", "Too few jobs to replay.", jobs=count, needed=_FEWEST_JOBS)
        if (~np.isnan(jobs.returned_at[within])).mean() < _LEAST_TIMED:
            raise NotEnoughData("downtime_not_recorded", "Most jobs lack the time of their stop or return.")

        # Machines that joined or left make a month's fleet larger or smaller than the one simulated.
        share = _per(past_months(exposure, jobs, bounds).working_hours, then.machines * working)
        down = self._simulated(bounds)[fleet] * share
        recorded, totals = lost_hours(exposure, jobs, bounds), down.sum(axis=1)
        total, mean = float(recorded.sum()), float(totals.mean())
        low, high = np.quantile(totals, (0.025, 0.975)).tolist()
        agrees = low <= total <= high or abs(total - mean) <= _CLOSE_ENOUGH * mean
        return Replay(total, mean, low, high, agrees, recorded, down.mean(axis=0))

    def _simulate(self, bounds: tuple[float, ...]) -> Floats:
        """The hours down, by fleet, year and month. A month with two numbers of bays takes its share of each."""
        pairs = zip(self._scenario.demands, self._records, strict=True)
        past = Scenario(self._shop, tuple(_as_it_was(demand, *each, bounds) for demand, each in pairs), bounds)
        years = min(Effort.of(past, 100_000, 250_000).years, _MOST_YEARS)
        shares: dict[int, Floats] = {}
        for (since, bays), until in zip(self._bays, [*(at for at, _ in self._bays[1:]), np.inf], strict=True):
            if since < bounds[-1] and until > bounds[0]:
                shares[bays] = np.diff(np.clip(bounds, since, until)) / np.diff(bounds) + shares.get(bays, 0)
        tallies = Simulator(past, Effort(years, cases=years), self._seed).run(list(shares))
        return np.sum([each.down_hours * share for each, share in zip(tallies, shares.values(), strict=True)], axis=0)


def _as_it_was(demand: Demand, exposure: Exposure, jobs: Jobs, bounds: Sequence[float]) -> Demand:
    months, windows = past_months(exposure, jobs, bounds), exposure.windows
    idle = (
        (bounds[0] - 2 * LONGEST_WARM_UP_HOURS, windows.start),
        *zip(exposure.idle.starts, exposure.idle.ends, strict=True),
        (windows.end, bounds[-1]),
    )
    then = replace(demand, calendar=exposure.calendar, idle=idle, rate_error=0, repair_error=0, machines_required=None)
    fleet_hours = then.working(bounds[0], bounds[-1]).hours
    return replace(
        then,
        machines=max(round(months.working_hours.sum() / max(fleet_hours, NEGLIGIBLE_HOURS)), 1),
        failure_rates=_steadied(months.failures, months.up_hours),
        service_rates=_steadied(months.services, months.up_hours) if demand.service else (),
    )


def _steadied(counts: Floats, hours: Floats) -> tuple[float, ...]:
    """Monthly rates, drawn toward the year's as far as chance explains their spread, which the simulator adds again."""
    mean = counts.sum() / max(hours.sum(), NEGLIGIBLE_HOURS) if hours.any() else 0.0
    expected = mean * hours
    beyond_chance = (((counts - expected) ** 2).sum() - counts.sum()) / max((expected**2).sum(), NEGLIGIBLE_HOURS)
    spread = max(beyond_chance, 0)
    return tuple((mean * (1 + spread * counts) / (1 + spread * expected)).tolist())


def _per(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(part), where=whole > NEGLIGIBLE_HOURS)
