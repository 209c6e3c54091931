"""What else than bays would cut downtime, or meet a requirement that bays cannot."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from analytics.workshop.outcomes import Outcomes
from analytics.workshop.scenario import Scenario
from analytics.workshop.simulation import Budget, Effort

_EXTRA_HOURS = 2
_FASTER = 0.2
_JOBS_PER_TRIAL = 50_000
_MOST_SPARES_PER_MACHINE = 10

Name = Literal["bay", "hours", "days", "spare", "faster"]


@dataclass(frozen=True)
class Lever:
    """One change alone, for one fleet. The cost saved is the shop's, before the price of a spare or of faster work."""

    lever: Name
    amount: float  # Bays, hours a day, days a week, machines, or the share cut from each repair.
    machine_hours_saved: float
    p_required_up: float | None
    cost_saved: float | None


@dataclass(frozen=True)
class Shortfall:
    """A requirement that no number of bays meets, and two remedies, each enough alone (None if it cannot be)."""

    best_p_required_up: float
    spare_machines: int | None
    shop_hours_per_day: int | None


def compare_levers(scenario: Scenario, bays: int, effort: Effort, seed: int, fleet: int = 0) -> list[Lever]:
    return Levers(scenario, bays, effort, seed).of(fleet)


class Levers:
    """The changes to the shop itself are simulated once, for all its fleets."""

    def __init__(self, scenario: Scenario, bays: int, effort: Effort, seed: int) -> None:
        self._scenario, self.bays, self._effort, self._seed = scenario, bays, effort, seed
        self._as_it_is = Outcomes(scenario, effort, seed)
        self._as_it_is.simulate([bays, bays + 1])
        opening = scenario.shop.calendar
        self._longer: list[tuple[Name, float, Outcomes]] = []
        if hours := min(_EXTRA_HOURS, 24 - opening.hours_per_day):
            longer = scenario.with_opening(opening.with_hours(lambda day: day + hours))
            self._longer.append(("hours", hours, Outcomes(longer, effort, seed)))
        if days := min(1, 7 - opening.days_per_week):
            longer = scenario.with_opening(opening.with_another_day())
            self._longer.append(("days", days, Outcomes(longer, effort, seed)))

    def of(self, fleet: int) -> list[Lever]:
        """From the one that saves the most machine-hours down."""
        before, demand = self._as_it_is.option(self.bays, [fleet]), self._scenario.demands[fleet]

        def lever(name: Name, amount: float, outcomes: Outcomes, more_bays: int = 0) -> Lever:
            after = outcomes.option(self.bays + more_bays, [fleet])
            old, new = before.cost_per_year, after.cost_per_year
            saved = max(before.machine_hours_lost - after.machine_hours_lost, 0)
            return Lever(name, amount, saved, after.p_required_up, None if old is None or new is None else old - new)

        def changed(**changes: object) -> Outcomes:
            return Outcomes(self._scenario.with_fleet(fleet, **changes), self._effort, self._seed)

        faster = replace(demand.repair, mean_hours=demand.repair.mean_hours * (1 - _FASTER))
        levers = [
            lever("bay", 1, self._as_it_is, more_bays=1),
            lever("spare", 1, changed(spares=demand.spares + 1)),
            lever("faster", _FASTER, changed(repair=faster)),
            *(lever(*longer) for longer in self._longer),
        ]
        return sorted(levers, key=lambda each: -each.machine_hours_saved)


def find_shortfall(
    scenario: Scenario, best: float, seed: int, fleet: int = 0, budget: Budget | None = None
) -> Shortfall:
    """With a bay for every machine, no fleet delays another, so this one is simulated alone."""
    demand = scenario.demands[fleet]
    alone = replace(scenario, demands=(demand,))
    required = demand.machines_required or 0

    def meets(changed: Scenario) -> bool:
        outcomes = Outcomes(changed, replace(Effort.of(changed, _JOBS_PER_TRIAL, 0), budget=budget), seed)
        return outcomes.option(changed.machines, [0]).meets_requirement

    def open_for(hours: int) -> Scenario:
        return alone.with_opening(scenario.shop.calendar.with_hours(lambda day: max(day, hours)))

    # A mistyped requirement must not start a simulation of thousands of machines.
    spares = range(max(required - demand.machines, 1), _MOST_SPARES_PER_MACHINE * demand.machines + 1)
    hours = range(math.floor(scenario.shop.calendar.hours_per_day) + 1, 25)
    return Shortfall(
        best,
        _least(spares, lambda count: meets(alone.with_fleet(0, spares=count))),
        _least(hours, lambda day: meets(open_for(day))) if required <= demand.size else None,
    )


def _least(values: Sequence[int], enough: Callable[[int], bool]) -> int | None:
    """Strides grow, so that a small answer costs only small simulations; then the last stride is bisected."""
    low, high = 0, 0
    while high < len(values):
        if enough(values[high]):
            return values[bisect_left(values, True, low, high, key=enough)]
        low = high + 1
        high = min(4 * high + 3, len(values) - 1) if low < len(values) else low
    return None
