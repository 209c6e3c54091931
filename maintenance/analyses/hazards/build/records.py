"""Covariates from a fleet's records: its conditions, its operators and its machines."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from analytics.exposure.arrays import Floats, Integers
from analytics.hazards.rows import Steps
from analytics.hazards.subject import Subject, as_numbers
from analytics.hazards.timelines import Recorded, over_periods, risk_rows, trait
from maintenance.analyses.hazards.rosters import is_roster
from maintenance.localization.text import fold
from maintenance.records.models import Operator
from maintenance.records.names import Directory
from maintenance.refits.context import Context
from maintenance.refits.inputs import Inputs
from maintenance.refits.inputs.conditions import OperatorFacts, Readout, read_conditions


def from_records(context: Context, by_age: bool) -> Subject:
    inputs, exposure = context.inputs, context.exposure
    readouts, operators = read_conditions(context.fleet, context.as_of)
    staff = Directory(Operator)
    conditions = [_recorded(_by_code(each, staff) if is_roster(each.name) else each, inputs) for each in readouts]
    roster = next((each for each in conditions if is_roster(each.name)), None)
    taken = {each.name for each in conditions}
    built_in = [
        each for each in (*_of_operators(operators, staff, roster, inputs), *_traits(inputs)) if each.name not in taken
    ]
    # The roster itself comes after what is known of its operators, which it would otherwise hide.
    named = [each for each in conditions if each is not roster]
    last = [roster] if roster and roster.levels else []
    rows, present = risk_rows(exposure, named + built_in + last, by_age)
    down = np.bincount(inputs.log.stops.machine[exposure.outages.open], minlength=len(inputs.machines)) > 0
    return Subject(
        rows,
        by_age,
        codes=[machine.code for machine in inputs.machines],
        present=present,
        in_service=exposure.in_service.tolist(),
        down=down.tolist(),
        units={readout.name: readout.unit for readout in readouts},
    )


def _by_code(roster: Readout, staff: Directory[Operator]) -> Readout:
    """An operator is one level, under today's code, whichever of their names the rows give."""
    if not roster.levels:
        return roster
    codes = [operator.code if (operator := staff.get(name)) else name for name in roster.levels]
    levels = {code: place for place, code in enumerate(dict.fromkeys(codes))}
    values = np.array([levels[code] for code in codes], dtype=float)[roster.columns["value"].astype(np.intp)]
    return replace(roster, levels=tuple(levels), columns=roster.columns | {"value": values})


def _recorded(readout: Readout, inputs: Inputs) -> Recorded:
    columns, stops = readout.columns, inputs.log.stops
    machine = _places(columns["machine"], np.array([each.id for each in inputs.machines]))
    periods = ~np.isnan(columns["starts_at"]) & (np.isnan(columns["machine"]) | (machine >= 0))
    starts, ends, values = (columns[name][periods] for name in ("starts_at", "ends_at", "value"))
    timelines = over_periods(len(inputs.machines), machine[periods], starts, ends, values)
    stop = _places(columns["event"], stops.key)
    on_stops = np.full(len(stops), np.nan)
    on_stops[stop[stop >= 0]] = columns["value"][stop >= 0]
    return Recorded(readout.name, readout.levels, "period", timelines, on_stops if (stop >= 0).any() else None)


def _of_operators(
    operators: Sequence[OperatorFacts], staff: Directory[Operator], roster: Recorded | None, inputs: Inputs
) -> Iterator[Recorded]:
    """From the roster where there is one, and else from the operator named on each failure."""
    by_id = {operator.id: place for place, operator in enumerate(operators)}
    named = _places(inputs.log.stops.operator, np.array([operator.id for operator in operators]))

    @cache
    def place_of(code: str) -> int:
        return by_id.get(operator.pk, -1) if (operator := staff.get(code)) else -1

    def rostered(steps: Steps, facts: Floats) -> Steps:
        levels = roster.levels if roster else None
        codes = ["" if np.isnan(at) else levels[int(at)] if levels else f"{at:.15g}" for at in steps.values]
        return Steps(steps.at, facts[[place_of(code) for code in codes]]).changes()

    for name in ("experience_years", "trained"):
        facts = np.array([*(getattr(operator, name) for operator in operators), None], dtype=float)
        timelines = [rostered(steps, facts) for steps in roster.timelines] if roster else []
        if any(len(steps.at) for steps in timelines) or not np.isnan(facts[named]).all():
            yield Recorded(name, None, "period", timelines, facts[named])


def _traits(inputs: Inputs) -> Iterator[Recorded]:
    for name in ("model", "strategy"):
        spellings: dict[str, str] = {}
        texts = [getattr(machine, name) for machine in inputs.machines]
        values, levels = as_numbers([spellings.setdefault(fold(text), text) or None for text in texts])
        if levels and len(levels) > 1:
            yield trait(name, values, levels)


def _places(wanted: Floats | Integers, ids: Integers) -> Integers:
    """Where each wanted id is among `ids`, or −1."""
    if not len(ids):
        return np.full(len(wanted), -1)
    order = ids.argsort()
    found = order[np.minimum(np.searchsorted(ids[order], wanted), len(ids) - 1)]
    return np.where(ids[found] == wanted, found, -1)
