"""Which conditions go with more failures, and which machines fail more than their conditions explain."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from analytics.hazards.choice import Choice, choose, require_failures
from analytics.hazards.equation import Z_95
from maintenance.refits.context import Context
from maintenance.refits.messages.hazards import ENOUGH_FOR_THETA
from maintenance.refits.sections.hazards import checks, machines
from maintenance.refits.sections.hazards.effects import covariates, effects
from maintenance.refits.sections.hazards.records import from_records
from maintenance.refits.sections.hazards.subject import IntervalTable, Subject, from_table
from maintenance.refits.sections.parts import part

Assume = Callable[..., None]


def build(context: Context) -> dict[str, Any]:
    require_failures(int(context.exposure.intervals().failed.sum()) if context.kpis.failures else 0)
    return analyse(from_records(context, _has_trend(context.results.get("reliability"))), context.assume)


def from_intervals(intervals: IntervalTable, reliability_section: Mapping[str, Any], assume: Assume) -> dict[str, Any]:
    """As `build`, from a table without dates."""
    require_failures(sum(failed and hours > 0 for hours, failed in zip(intervals.hours, intervals.failed, strict=True)))
    return analyse(from_table(intervals, _has_trend(reliability_section)), assume)


def analyse(subject: Subject, assume: Assume) -> dict[str, Any]:
    choice = choose(subject.rows, subject.by_age)
    chosen, spells = choice.chosen, choice.chosen.model.spells
    kept = effects(chosen, choice.kept)
    shape, shape_error = chosen.coefficient(None, with_time=True)
    spread = np.exp(np.array([-Z_95, Z_95]) * chosen.log_theta_error) if chosen.log_theta_error else None
    _state_assumptions(choice, assume)
    return {
        "model": choice.name,
        "theta": chosen.theta if choice.shared or chosen.theta else None,
        "theta_interval": None if spread is None else chosen.theta * spread,
        "frailty": ("shared" if chosen.model.shared else "unshared") if chosen.theta else None,
        "hazard_ratios": {row["name"]: row["hazard_ratio"] for row in kept},
        "time_scale": "age" if subject.by_age else "since_repair",
        "shape": 1 + shape,
        "shape_interval": [1 + shape - Z_95 * shape_error, 1 + shape + Z_95 * shape_error],
        "log_likelihood": chosen.log_likelihood,
        "machines": spells.machines,
        "failures": spells.failures,
        "risk_rows": len(spells),
        "covariates": covariates(subject, choice),
        "effects": kept,
        "full_model": effects(choice.full, choice.terms),
        "proportionality": choice.proportionality,
        "trail": choice.trail,
        "equation": chosen.equation,
        "frailties": part(machines.frailties, subject, choice),
        "watch_list": part(machines.watch_list, subject, choice),
        "power_laws": part(machines.power_laws, subject) if subject.by_age else None,
        "candidates": part(checks.candidates, choice),
        "curves": part(checks.curves, subject, choice),
        "diagnostics": part(checks.diagnostics, choice),
        "cox": part(checks.cox, choice) if kept else None,
    }


def _has_trend(reliability: Mapping[str, Any] | None) -> bool:
    return bool(reliability and reliability.get("route") == "power_law")


def _state_assumptions(choice: Choice, assume: Assume) -> None:
    if choice.kept:
        assume("hazard_ratios_are_associations")
    if choice.machines_differ and (count := choice.chosen.model.spells.machines) < ENOUGH_FOR_THETA:
        assume("few_machines_for_theta", count=count)
    if any(term.covariate.source == "failure" for term in choice.kept):
        assume("conditions_on_failures")
    if gaps := [term.missing_share for term in choice.kept if term.missing_share >= 0.005]:
        assume("conditions_missing", percent=round(100 * max(gaps), 1))
