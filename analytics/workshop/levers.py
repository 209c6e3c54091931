"""What would cut downtime, and whether it would pay."""

from dataclasses import dataclass
from typing import Literal

from analytics.workshop.outcomes import Outcomes
from analytics.workshop.scenario import Demand, Scenario
from analytics.workshop.simulation import Effort

_EXTRA_HOURS = 2
_FASTER = 0.2

Name = Literal["bay", "hours", "days", "spare", "faster", "parts"]


@dataclass(frozen=True)
class Lever:
    """One change alone, for one fleet. Money is the whole shop's, in a year.

    The price of a bay or of longer hours is for one bay and one open hour. That of the others is for a year.
    """

    lever: Name
    amount: float  # Bays, hours a day, days a week, machines, or the share cut from repairs or from waits for parts.
    machine_hours_saved: float
    p_required_up: float | None
    cost_saved: float | None  # In bays at their usual cost, and in downtime.
    downtime_cost_saved: float | None
    price_a_year: float | None
    net_saving: float | None
    break_even_price: float | None

    @property
    def rank(self) -> tuple[int, float]:
        """Those that pay, by how much; then those with no price, by the hours that they save; then those that lose."""
        if self.net_saving is None:
            return 1, -self.machine_hours_saved
        return 0 if self.net_saving > 0 else 2, -self.net_saving


@dataclass(frozen=True)
class Shelf:
    """Parts kept at hand. By default they end every wait for parts, at an unknown price."""

    avoided_share: float = 1.0
    yearly_cost: float | None = None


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

    def of(self, fleet: int, spare_cost: float | None = None, shelf: Shelf | None = None) -> list[Lever]:
        """In the order of `Lever.rank`."""
        shop, demand, shelf = self._scenario.shop, self._scenario.demands[fleet], shelf or Shelf()
        before = self._as_it_is.option(self.bays, [fleet])

        def lever(name: Name, amount: float, outcomes: Outcomes, price: float | None) -> Lever:
            after = outcomes.option(self.bays + (name == "bay"), [fleet])
            units = after.bay_hours - before.bay_hours if name in ("bay", "hours", "days") else 1
            gain = _less(before.downtime_cost, after.downtime_cost)
            gain, yearly = gain and max(gain, 0), price and price * units
            return Lever(
                name,
                amount,
                machine_hours_saved=max(before.machine_hours_lost - after.machine_hours_lost, 0),
                p_required_up=after.p_required_up,
                cost_saved=_less(before.cost_per_year, after.cost_per_year),
                downtime_cost_saved=gain,
                price_a_year=yearly,
                net_saving=_less(gain, yearly),
                break_even_price=gain / units if gain is not None and units > 0 else None,
            )

        def changed(other: Demand) -> Outcomes:
            return Outcomes(self._scenario.with_demand(fleet, other), self._effort, self._seed)

        levers = [
            lever("bay", 1, self._as_it_is, shop.bay_cost_per_hour),
            lever("spare", 1, changed(demand.changed(spares=demand.spares + 1)), spare_cost),
            lever("faster", _FASTER, changed(demand.with_faster_repairs(1 - _FASTER)), None),
            *(lever(*longer, shop.overtime_cost_per_hour) for longer in self._longer),
        ]
        if shelf.avoided_share and any(pause.for_parts for pause in demand.pauses.values()):
            stocked = changed(demand.with_parts_at_hand(shelf.avoided_share))
            levers.append(lever("parts", shelf.avoided_share, stocked, shelf.yearly_cost))
        return sorted(levers, key=lambda each: each.rank)


def _less(amount: float | None, other: float | None) -> float | None:
    return None if amount is None or other is None else amount - other
