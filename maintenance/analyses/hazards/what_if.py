"""Reliability under chosen conditions, from a stored hazards section. Nothing is fitted."""

from collections.abc import Collection, Mapping, Sequence
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _
from pydantic import Field

from analytics.hazards.equation import Z_95, Conditions, Equation, survival
from maintenance.accounts.scoping import company_in_scope
from maintenance.analyses.hazards.result import CovariateFacts, Hazards
from maintenance.analyses.hazards.rosters import is_roster
from maintenance.localization.templatetags.quantities import number
from maintenance.localization.text import unspaced
from maintenance.records.models import Coded, Machine, Operator
from maintenance.records.names import Directory
from maintenance.refits.types import Numbers, Result

FEWEST_HOURS = 0.001
MOST_HOURS = 1_000_000
_POINTS = 40


class Refused(ValueError):
    """`field` is `machine`, `start_hours`, `hours`, or with `of_condition` the name of a covariate."""

    def __init__(self, field: str, message: str, of_condition: bool = False) -> None:
        super().__init__(message)
        self.field, self.of_condition = field, of_condition


class ChanceOfRunning(Result):
    model: str
    time_scale: Literal["since_repair", "age"]
    conditions: dict[str, float | str]
    machine: str | None
    start_hours: float
    hours: list[float]
    reliability: Numbers
    low: Numbers = Field(description="With `high`, a 95% band.")
    high: Numbers
    at_average_conditions: Numbers


def kept_covariates(section: Hazards) -> dict[str, CovariateFacts]:
    """In the fit's order, which the keys of stored JSON do not keep."""
    return {row.covariate: section.covariates[row.covariate] for row in section.effects}


def machine_codes(section: Hazards) -> list[str]:
    """The machines that have a frailty of their own."""
    frailties = section.frailties
    return sorted(row.machine for row in frailties.rows) if frailties and frailties.differ else []


def what_if(
    section: Hazards,
    conditions: Mapping[str, float | str | None],
    machine: str | None = None,
    start_hours: float | None = None,
    hours: Sequence[float] | None = None,
) -> ChanceOfRunning:
    """The chance of running each of `hours` more without a failure, with a 95% band for the coefficients.

    `start_hours` is the time since repair, or on the age scale the age. A condition left out is at its average, and
    with no `machine` the answer is over all frailties.
    """
    given = {name: _checked(section, name, value) for name, value in conditions.items() if value not in (None, "")}
    curves = section.curves
    start = (curves.start_hours if curves else 0.0) if start_hours is None else start_hours
    if not 0 <= start <= MOST_HOURS:
        raise Refused("start_hours", _between(0, MOST_HOURS))
    if hours is not None and not (hours and all(FEWEST_HOURS <= each <= MOST_HOURS for each in hours)):
        raise Refused("hours", _between(FEWEST_HOURS, MOST_HOURS))
    times = np.array(hours or np.linspace(0, curves.hours[-1] if curves else 200, _POINTS + 1)[1:])
    equation, theta = Equation.stored(section.equation.as_json()), section.theta or 0.0
    failures, expected = _record_of(section, machine)

    def reliability(chosen: Conditions, errors: float = 0.0) -> Numbers:
        survived = expected
        if section.frailty == "unshared" and section.time_scale == "since_repair" and start > 0:
            survived = equation.cumulative(chosen, 0.0, [start])[0][0]
        with np.errstate(over="ignore"):
            cumulative, log_error = equation.cumulative(chosen, start, times)
            return survival(cumulative * np.exp(errors * log_error), theta, failures, survived).tolist()

    return ChanceOfRunning(
        model=section.model,
        time_scale=section.time_scale,
        conditions=given,
        machine=machine or None,
        start_hours=start,
        hours=times.tolist(),
        reliability=reliability(given),
        low=reliability(given, Z_95),
        high=reliability(given, -Z_95),
        at_average_conditions=reliability({}),
    )


def _checked(section: Hazards, name: str, value: object) -> float | str:
    kept = kept_covariates(section)
    if name not in kept:
        raise Refused(name, _("The fitted model has no such condition."), of_condition=True)
    facts = kept[name]
    if facts.levels:
        merged = facts.merged or {}
        level = _as_fitted(str(value), [*facts.levels, *merged], Operator if is_roster(name) else None)
        level = merged.get(level, level)
        if level not in facts.levels:
            message = _("Choose one of: %(choices)s.") % {"choices": ", ".join(facts.levels)}
            raise Refused(name, message, of_condition=True)
        return level
    low, high = facts.limits or (0, 0)
    # The limits are shown rounded, and what is shown must be accepted.
    slack = 1e-3 * (high - low)
    if not (isinstance(value, int | float) and low - slack <= value <= high + slack):
        message = _("Enter a number from %(low)s to %(high)s. The records say nothing about other values.")
        raise Refused(name, message % {"low": number(low, 6), "high": number(high, 6)}, of_condition=True)
    return float(value)


def _record_of(section: Hazards, machine: str | None) -> tuple[float, float]:
    if not machine:
        return 0, 0.0
    watched = {row.machine: (0, 0.0) for row in section.watch_list.rows} if section.watch_list else {}
    known = (
        {row.machine: (row.failures, row.expected) for row in section.frailties.rows} if section.frailties else watched
    )
    if (machine := _as_fitted(machine, known, Machine)) not in known:
        raise Refused("machine", _("The fitted model has no such machine."))
    return known[machine] if section.frailty == "shared" else (0, 0.0)


def _as_fitted(name: str, fitted: Collection[str], model: type[Coded] | None) -> str:
    """What the fit calls it. A record may have been renamed before the fit or since, and a label spaced otherwise."""
    if name in fitted:
        return name
    if model and company_in_scope() and (wanted := (directory := Directory(model)).get(name)):
        return next((each for each in fitted if directory.get(each) == wanted), name)
    return next((each for each in fitted if unspaced(each) == unspaced(name)), name)


def _between(low: float, high: float) -> str:
    return _("Enter hours from %(low)s to %(high)s.") % {"low": number(low), "high": number(high)}
