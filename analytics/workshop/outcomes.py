"""From a simulator's totals to options, for any months and for one fleet or the whole shop."""

from collections.abc import Iterable, Sequence

import numpy as np

from analytics.exposure.arrays import Floats
from analytics.workshop.choice import Option
from analytics.workshop.scenario import Scenario
from analytics.workshop.simulation import Effort, Simulator, Staffed
from analytics.workshop.totals import Tally


class Outcomes:
    """Simulates each number of bays once."""

    def __init__(self, scenario: Scenario, effort: Effort, seed: int) -> None:
        self.scenario, self.effort = scenario, effort
        self.tallies: dict[Staffed, Tally] = {}
        self._simulator = Simulator(scenario, effort, seed)
        self._means: dict[Staffed, Floats] = {}

    def simulate(self, bays: Iterable[Staffed]) -> None:
        new = [each for each in dict.fromkeys(bays) if each not in self.tallies]
        for count, tally in zip(new, self._simulator.run(new), strict=True):
            self.tallies[count], self._means[count] = tally, np.mean(tally, axis=2)

    def option(
        self,
        bays: Staffed,
        fleets: Sequence[int],
        months: Sequence[int] | None = None,
        *,
        case: int | None = None,
        waived: Sequence[int] = (),
    ) -> Option:
        """Bay use and cost are the whole shop's. The chance is that of the fleet and the like months that fare worst.

        The default is all months, and the mean of the plausible cases. The requirements of `waived` fleets are ignored.
        """
        if bays not in self.tallies:
            self.simulate([bays])
        scenario, fleets = self.scenario, list(fleets)
        months = list(range(len(scenario.open_hours)) if months is None else months)
        figures = self._means[bays] if case is None else np.array([each[:, case] for each in self.tallies[bays]])
        by_month, by_fleet = Tally(*figures), Tally(*figures[:, :, months].sum(axis=2))
        total = Tally(*figures[:, fleets][:, :, months].sum(axis=(1, 2)))
        working, staffed = (
            scenario.working_hours[:, months].sum(axis=1),
            np.broadcast_to(bays, len(scenario.open_hours)),
        )
        bay_hours = float(staffed[months] @ scenario.open_hours[months])
        downtime_cost, bay_cost = self._downtime_cost(by_fleet.down_hours), scenario.shop.bay_cost_per_hour
        chances = [
            max(1 - float(by_month.short_hours[fleet, like].sum() / hours), 0.0)
            for like in ([month for month in group if month in months] for group in scenario.like_months)
            for fleet in fleets
            if scenario.demands[fleet].machines_required and fleet not in waived
            if (hours := scenario.working_hours[fleet, like].sum())
        ]
        return Option(
            bays=int(staffed[months].max()),
            bay_hours=bay_hours,
            downtime_cost=downtime_cost,
            machines_down=sum(_ratio(by_fleet.down_hours[fleet], working[fleet]) or 0.0 for fleet in fleets),
            machine_hours_lost=float(total.down_hours),
            mean_downtime_hours=_ratio(total.clock_hours, total.failures),
            mean_lost_hours=_ratio(total.lost_hours, total.failures),
            mean_wait_hours=_ratio(total.wait_hours, total.bay_failures),
            mean_repair_hours=_ratio(total.repair_hours, total.bay_failures),
            bay_use=_ratio(min(by_fleet.bay_hours.sum(), bay_hours), bay_hours),
            p_required_up=min(chances, default=None),
            cost_per_year=None if bay_cost is None or downtime_cost is None else bay_hours * bay_cost + downtime_cost,
        )

    def _downtime_cost(self, down_hours: Floats) -> float | None:
        prices = [demand.downtime_cost_per_hour for demand in self.scenario.demands]
        return None if all(price is None for price in prices) else float(down_hours @ [price or 0 for price in prices])


def _ratio(part: float | Floats, whole: float | Floats) -> float | None:
    return float(part / whole) if whole > 0 else None
