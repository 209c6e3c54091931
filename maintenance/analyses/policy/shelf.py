"""The level at which to keep each part, and what raising the levels would do for the workshop."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analytics.policy.part_use import together
from analytics.policy.part_waits import Change, avoided_share, days_waited
from analytics.policy.prices import PriceLevel
from analytics.policy.shelf import HOLDING_RATE, PartDemand, Shelf, shelf_for, working_hours_a_day
from maintenance.accounts.scoping import scope
from maintenance.analyses.policy.part_use import FleetUse, fleet_use, sharers
from maintenance.records.models.job_cards import Part
from maintenance.refits.context import Context
from maintenance.refits.prices import stated_prices

LeadSource = Literal["stated", "holds", "typical"]
_LATEST_PRICES = 3


@dataclass(frozen=True)
class ShelfLever:
    parts: tuple[str, ...]  # The codes of those to keep more of, the most useful first.
    avoided_share: float  # Of the fleet's hours on hold for parts.
    yearly_cost: float | None  # Of holding what is added. A shared part is charged by the fleet's share of its use.


@dataclass(frozen=True, eq=False)
class Advice:
    """For one part. The level is for all the fleets that use it, and the rest is this fleet's."""

    part: Part
    demand: PartDemand
    other_fleets: int
    share_of_use: float
    shelf: Shelf
    lead_from: LeadSource
    unit_price: float | None  # In today's money.
    keep: int
    by_cost: bool
    hours_a_day: float  # The working hours lost if each of a year's jobs waits for a day.

    @property
    def today(self) -> int:
        return self.part.on_shelf or 0

    @property
    def to_add(self) -> int:
        return max(self.keep - self.today, 0)

    @property
    def hours_saved(self) -> float:
        return self.hours_a_day * (self.shelf.wait_days(self.today) - self.shelf.wait_days(self.today + self.to_add))


def shelf_lever(context: Context) -> ShelfLever | None:
    """None where no part is on record, no lead time is known, or nothing should be added."""
    use, advice = context.once(fleet_use), context.once(advise)
    if use is None or not (added := [each for each in advice if each.to_add]):
        return None
    changes = {each.part.pk: Change(each.shelf, each.today, each.today + each.to_add) for each in advice}
    costs = [each.unit_price * each.to_add * each.share_of_use for each in added if each.unit_price is not None]
    return ShelfLever(
        tuple(each.part.code for each in added),
        avoided_share(context.exposure, use.lines.uses, changes, use.since),
        HOLDING_RATE * sum(costs) if len(costs) == len(added) else None,
    )


def advise(context: Context) -> list[Advice]:
    """The parts whose new level saves most come first, then the most used. Empty if no lead time is known."""
    if (own := context.once(fleet_use)) is None:
        return []
    with scope(context.fleet.company):
        parts, prices = [part for part in Part.objects.all() if part.pk in own.demands], context.once(stated_prices)
    fleets, typical = [own, *sharers(context, own)], _typical_lead_days(context, parts)
    advice = []
    for part in parts:
        users = [fleet for fleet in fleets if part.pk in fleet.demands]
        if lead := _lead_time(part, users, typical):
            price = _unit_price(part, users, prices or PriceLevel(), context.exposure.log.as_of)
            advice.append(_advice(part, users, *lead, price))
    return sorted(advice, key=lambda each: (-each.hours_saved, -each.demand.jobs, each.part.code))


def _advice(part: Part, users: list[FleetUse], lead_days: float, lead_from: LeadSource, price: float | None) -> Advice:
    """The fleet that is being advised is the first of the `users`."""
    demands = [fleet.demands[part.pk] for fleet in users]
    shelf = shelf_for(together(demands) if len(users) > 1 else demands[0], lead_days)
    hours = np.array(
        [
            demand.jobs * working_hours_a_day(demand.daily_jobs, fleet.year.working_hours, lead_days)
            for demand, fleet in zip(demands, users, strict=True)
        ]
    )
    hourly = np.array([fleet.downtime_cost_per_hour for fleet in users])
    keep, by_cost = shelf.fewest_serving(), False
    if price and (priced_hours := hours[hourly > 0].sum()):
        # A fleet with no price for its downtime takes the mean of the others'.
        keep, by_cost = shelf.cheapest(HOLDING_RATE * price, hourly @ hours * hours.sum() / priced_hours), True
    share = demands[0].uses / sum(demand.uses for demand in demands)
    return Advice(part, demands[0], len(users) - 1, share, shelf, lead_from, price, keep, by_cost, float(hours[0]))


def _lead_time(part: Part, users: list[FleetUse], typical: float | None) -> tuple[float, LeadSource] | None:
    if part.lead_days is not None:
        return part.lead_days, "stated"
    if waits := [fleet.waits[part.pk] for fleet in users if part.pk in fleet.waits]:
        return float(np.median(np.concatenate(waits))), "holds"
    return None if typical is None else (typical, "typical")


def _typical_lead_days(context: Context, parts: list[Part]) -> float | None:
    """Of the fleet's waits for parts, or else of the lead times that its other parts have."""
    days = days_waited(context.exposure)
    known = days[days > 0].tolist() or [part.lead_days for part in parts if part.lead_days is not None]
    return float(np.median(known)) if known else None


def _unit_price(part: Part, users: list[FleetUse], prices: PriceLevel, now: float) -> float | None:
    """The part's own price is taken to be today's. Otherwise it is the middle of the last three that were paid."""
    if part.unit_price:
        return float(part.unit_price)
    rows = [(fleet, (fleet.lines.uses.part == part.pk) & (fleet.lines.unit_price > 0)) for fleet in users]
    at = np.concatenate([fleet.used_at[its] for fleet, its in rows])
    paid = np.concatenate([fleet.lines.unit_price[its] for fleet, its in rows]) * prices.growth(at, now)
    return float(np.median(paid[np.lexsort((paid, at))][-_LATEST_PRICES:])) if len(paid) else None
