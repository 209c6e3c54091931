"""For each machine in service: the age at which to replace it."""

from functools import cache
from typing import Any

import numpy as np

from analytics import policy
from analytics.errors import NotEnoughData
from maintenance.refits.context import Context
from maintenance.refits.inputs.fleet import MachineFacts

# A machine's own costs set its exponent when they pin it down this closely. Otherwise those of its model do.
_WIDEST_OWN_INTERVAL = 0.6
_MOST_UNCOSTED = 0.1
# An age further out than this many times the oldest machine's rests on the formula, not on records.
_FURTHEST_SEEN = 2


def replacement_ages(context: Context) -> dict[str, Any]:
    exposure, machines = context.exposure, context.inputs.machines
    stops = exposure.log.stops
    histories = [_history(context, number) for number in range(len(machines))]
    if not any(history.usable for history in histories):
        raise NotEnoughData("no_repair_costs", "No cost is recorded.")

    @cache
    def growth_of(model: str) -> policy.CostGrowth | None:
        return _growth([history for history, facts in zip(histories, machines, strict=True) if facts.model == model])

    rows, unmetered = [], []
    oldest = max(history.last_age_hours for history in histories)
    for number in np.flatnonzero(exposure.in_service):
        facts, history = machines[number], histories[number]
        own = _growth([history])
        alone = own is not None and own.high - own.low <= _WIDEST_OWN_INTERVAL
        growth = own if alone else growth_of(facts.model)
        row = {"machine": facts.code, "age_hours": history.last_age_hours, "recorded_cost": history.total}
        if growth is not None:
            row |= {
                "exponent": growth.exponent,
                "exponent_interval": [growth.low, growth.high],
                "exponent_from": "machine" if alone else "model",
            }
        rows.append(row | _advice(facts, history, growth, oldest))
        if rows[-1]["replace_at_hours"] and exposure.clocks[number].first_reading is None:
            unmetered.append(facts.code)

    if unmetered:
        context.assume("age_counted_from_observation", machines=unmetered)
    uncosted = np.isnan(stops.cost[stops.failed])
    if uncosted.mean() > _MOST_UNCOSTED and any(row["replace_at_hours"] for row in rows):
        context.assume("failures_without_cost", missing=int(uncosted.sum()), failures=len(uncosted))
    return {"rows": rows}


def _history(context: Context, number: int) -> policy.CostHistory:
    exposure = context.exposure
    clock, rows = exposure.clocks[number], exposure.stop_rows[number]
    costs, at = exposure.log.stops.cost[rows], exposure.log.stops.stopped_at[rows]
    kept = ~np.isnan(costs) & (at >= clock.start) & (at <= clock.end)
    first, last = clock.age_hours(np.array([clock.start, clock.end]))
    return policy.CostHistory(float(first), float(last), exposure.stop_age_hours[rows][kept], costs[kept])


def _growth(histories: list[policy.CostHistory]) -> policy.CostGrowth | None:
    try:
        return policy.fit_cost_growth(histories)
    except NotEnoughData:
        return None


def _advice(
    facts: MachineFacts, history: policy.CostHistory, growth: policy.CostGrowth | None, oldest_hours: float
) -> dict[str, Any]:
    if growth is None or not history.usable:
        return {"verdict": "too_few_costs", "replace_at_hours": None}
    if growth.low <= 1:
        return {"verdict": "keep", "replace_at_hours": None}
    if not facts.purchase_price:
        return {"verdict": "needs_price", "replace_at_hours": None}
    # The age is not monotone in the exponent, so its range is taken across the exponent's whole interval.
    exponents = [growth.exponent, *np.linspace(growth.low, growth.high, 9)]
    ages = [policy.replacement_age(float(facts.purchase_price), history, exponent) for exponent in exponents]
    hours = [age.hours for age in ages if age is not None]
    # The machine's own cost level is uncertain too. The two errors add in squares, on the log scale.
    level = 1.96 * np.linalg.norm(history.costs) / history.total / growth.exponent
    below, above = np.exp(np.hypot(np.log(np.array([min(hours), max(hours)]) / hours[0]), level))
    return {
        "verdict": "replace_now" if hours[0] <= history.last_age_hours else "replace_later",
        "replace_at_hours": hours[0],
        "replace_at_interval": [hours[0] / below, hours[0] * above],
        "beyond_records": hours[0] > _FURTHEST_SEEN * oldest_hours,
    }
