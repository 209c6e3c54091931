"""For each machine in service: whether its costs rise with age, and the age at which to replace it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import HOURS_PER_YEAR, Exposure
from analytics.exposure.clock import Clock
from analytics.policy.prices import PriceLevel, fit_inflation
from analytics.policy.replacement import CostGrowth, CostHistory, fit_cost_growth, replacement_age

Verdict = Literal["replace_now", "replace_later", "keep", "needs_price", "needs_inflation", "too_few_costs"]

# A machine's own costs set its exponent when they pin it down this closely. Otherwise those of its model do.
_WIDEST_OWN_INTERVAL = 0.6
# An age further out than this many times the oldest machine's rests on the formula, not on records.
_FURTHEST_SEEN = 2
# What prices may have done where nothing says, and how far that may move an age before it must be asked for.
_HIGH_INFLATION = 0.45
_SAME_AGE = 1.15


@dataclass(frozen=True)
class Purchase:
    model: str
    price: float = 0.0  # As paid. 0 is unknown.
    at: float = math.nan


@dataclass(frozen=True)
class Replacement:
    age_hours: float
    recorded_cost: float
    cost_today: float | None = None
    verdict: Verdict = "too_few_costs"
    exponent: float | None = None
    exponent_interval: tuple[float, float] | None = None
    exponent_from: Literal["machine", "model"] | None = None
    replace_at_hours: float | None = None
    replace_at_interval: tuple[float, float] | None = None
    beyond_records: bool | None = None
    at_steady_prices_hours: float | None = None


def replacements(exposure: Exposure, purchases: Sequence[Purchase], level: PriceLevel) -> dict[int, Replacement]:
    """By the machine's number, in the money of the log's `as_of`."""
    histories = [_history(exposure, number, level) for number in range(len(purchases))]
    if not any(history.usable for history in histories):
        raise NotEnoughData("no_repair_costs", "No cost is recorded.")
    oldest = max(history.last_age_hours for history in histories)

    @cache
    def growth_of(model: str) -> CostGrowth | None:
        return _growth([history for history, its in zip(histories, purchases, strict=True) if its.model == model])

    def advise(number: int) -> Replacement:
        history, purchase = histories[number], purchases[number]
        recorded = _history(exposure, number, PriceLevel()).total if level.rate or len(level.at) else history.total
        row = Replacement(history.last_age_hours, recorded, None if history.total == recorded else history.total)
        own = _growth([history])
        alone = own is not None and own.high - own.low <= _WIDEST_OWN_INTERVAL
        if (growth := own if alone else growth_of(purchase.model)) is None:
            return row
        row = replace(
            row,
            exponent=growth.exponent,
            exponent_interval=(growth.low, growth.high),
            exponent_from="machine" if alone else "model",
        )
        if not history.usable:
            return row
        if growth.low <= 1 or not purchase.price:
            return replace(row, verdict="keep" if growth.low <= 1 else "needs_price")
        bought = _new_at(exposure.clocks[number], history) if math.isnan(purchase.at) else purchase.at
        hours, interval = _best_age(history, growth, purchase.price * float(level.growth(bought, exposure.log.as_of)))
        return replace(
            row,
            verdict="replace_now" if hours <= history.last_age_hours else "replace_later",
            replace_at_hours=hours,
            replace_at_interval=interval,
            beyond_records=hours > _FURTHEST_SEEN * oldest,
        )

    return {number: advise(number) for number in np.flatnonzero(exposure.in_service).tolist()}


def at_unknown_prices(exposure: Exposure, purchases: Sequence[Purchase]) -> tuple[dict[int, Replacement], float]:
    """Where the company states no inflation. Also gives the yearly rate that was allowed for, if the costs show one.

    Advice is withheld if it would not stand at the highest inflation that the costs leave open.
    """
    try:
        seen = fit_inflation(exposure, [purchase.model for purchase in purchases])
    except NotEnoughData:
        seen = None
    rate = seen.rate if seen and seen.low > 0 else 0.0
    advice = replacements(exposure, purchases, PriceLevel(rate))
    if not any(row.replace_at_hours for row in advice.values()):
        return advice, rate
    highest = max(min(seen.high, max(_HIGH_INFLATION, rate)), 0) if seen else _HIGH_INFLATION
    for number, then in replacements(exposure, purchases, PriceLevel(highest)).items():
        if hours := (row := advice[number]).replace_at_hours:
            close = seen or (then.replace_at_hours or math.inf) <= _SAME_AGE * hours
            if then.verdict != row.verdict or not close:
                withheld = replace(row, replace_at_hours=None, replace_at_interval=None, beyond_records=None)
                advice[number] = replace(
                    withheld, verdict="needs_inflation", at_steady_prices_hours=None if rate else hours
                )
    return advice, rate


def _history(exposure: Exposure, number: int, level: PriceLevel) -> CostHistory:
    clock, rows = exposure.clocks[number], exposure.stop_rows[number]
    costs, at = exposure.log.stops.cost[rows], exposure.log.stops.stopped_at[rows]
    kept = ~np.isnan(costs) & (at >= clock.start) & (at <= clock.end)
    today = costs[kept] * level.growth(at[kept], exposure.log.as_of)
    return CostHistory(*clock.window_ages, exposure.stop_age_hours[rows][kept], today)


def _new_at(clock: Clock, history: CostHistory) -> float:
    """Had it always worked at the pace of its records, but no more than thirty years before them."""
    before = history.first_age_hours / (history.last_age_hours - history.first_age_hours) * (clock.end - clock.start)
    return clock.start - min(before, 30 * HOURS_PER_YEAR)


def _growth(histories: list[CostHistory]) -> CostGrowth | None:
    try:
        return fit_cost_growth(histories)
    except NotEnoughData:
        return None


def _best_age(history: CostHistory, growth: CostGrowth, price: float) -> tuple[float, tuple[float, float]]:
    # The age is not monotone in the exponent, so its range is taken across the exponent's whole interval.
    exponents = [growth.exponent, *np.linspace(growth.low, growth.high, 9)]
    hours = [age.hours for exponent in exponents if (age := replacement_age(price, history, exponent))]
    # The machine's own cost level is uncertain too. The two errors add in squares, on the log scale.
    level = 1.96 * np.linalg.norm(history.costs) / history.total / growth.exponent
    below, above = np.exp(np.hypot(np.log(np.array([min(hours), max(hours)]) / hours[0]), level))
    return hours[0], (hours[0] / below, hours[0] * above)
