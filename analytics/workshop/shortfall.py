"""What would meet a requirement that no number of bays can."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from analytics.workshop.outcomes import Outcomes
from analytics.workshop.scenario import Scenario
from analytics.workshop.simulation import Budget, Effort

_JOBS_PER_TRIAL = 50_000
_MOST_SPARES_PER_MACHINE = 10


@dataclass(frozen=True)
class Shortfall:
    """A requirement that no number of bays meets, and two remedies, each enough alone (None if it cannot be)."""

    best_p_required_up: float
    spare_machines: int | None
    shop_hours_per_day: int | None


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
