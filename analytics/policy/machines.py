"""For each machine in service: whether its costs rise with age, and the age at which to replace it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np

from analytics.errors import NotEnoughData
from analytics.exposure import Exposure
from analytics.policy.replacement import CostGrowth, CostHistory, fit_cost_growth, replacement_age

Verdict = Literal["replace_now", "replace_later", "keep", "needs_price", "too_few_costs"]

# A machine's own costs set its exponent when they pin it down this closely. Otherwise those of its model do.
_WIDEST_OWN_INTERVAL = 0.6
# An age further out than this many times the oldest machine's rests on the formula, not on records.
_FURTHEST_SEEN = 2


@dataclass(frozen=True)
class Replacement:
    age_hours: float
    recorded_cost: float
    verdict: Verdict = "too_few_costs"
    exponent: float | None = None
    exponent_interval: tuple[float, float] | None = None
    exponent_from: Literal["machine", "model"] | None = None
    replace_at_hours: float | None = None
    replace_at_interval: tuple[float, float] | None = None
    beyond_records: bool | None = None


def replacements(exposure: Exposure, models: Sequence[str], prices: Sequence[float]) -> dict[int, Replacement]:
    """By the machine's number. A price of 0 is unknown."""
    histories = [_history(exposure, number) for number in range(len(models))]
    if not any(history.usable for history in histories):
        raise NotEnoughData("no_repair_costs", "No cost is recorded.")
    oldest = max(history.last_age_hours for history in histories)

    @cache
    def growth_of(model: str) -> CostGrowth | None:
        return _growth([history for history, its in zip(histories, models, strict=True) if its == model])

    def advise(history: CostHistory, model: str, price: float) -> Replacement:
        row, own = Replacement(history.last_age_hours, history.total), _growth([history])
        alone = own is not None and own.high - own.low <= _WIDEST_OWN_INTERVAL
        if (growth := own if alone else growth_of(model)) is None:
            return row
        row = replace(
            row,
            exponent=growth.exponent,
            exponent_interval=(growth.low, growth.high),
            exponent_from="machine" if alone else "model",
        )
        if not history.usable:
            return row
        if growth.low <= 1 or not price:
            return replace(row, verdict="keep" if growth.low <= 1 else "needs_price")
        hours, interval = _best_age(history, growth, price)
        return replace(
            row,
            verdict="replace_now" if hours <= history.last_age_hours else "replace_later",
            replace_at_hours=hours,
            replace_at_interval=interval,
            beyond_records=hours > _FURTHEST_SEEN * oldest,
        )

    in_service = np.flatnonzero(exposure.in_service).tolist()
    return {number: advise(histories[number], models[number], prices[number]) for number in in_service}


def _history(exposure: Exposure, number: int) -> CostHistory:
    clock, rows = exposure.clocks[number], exposure.stop_rows[number]
    costs, at = exposure.log.stops.cost[rows], exposure.log.stops.stopped_at[rows]
    kept = ~np.isnan(costs) & (at >= clock.start) & (at <= clock.end)
    first, last = clock.age_hours(np.array([clock.start, clock.end]))
    return CostHistory(float(first), float(last), exposure.stop_age_hours[rows][kept], costs[kept])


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
