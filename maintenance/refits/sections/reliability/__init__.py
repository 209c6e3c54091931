"""How long the fleet's machines run between failures. docs/report/reliability.md describes the result."""

from collections.abc import Callable, Sequence

import numpy as np

from analytics.errors import NotEnoughData
from analytics.recurrence import Histories
from maintenance.refits.context import Context
from maintenance.refits.sections.parts import Part
from maintenance.refits.sections.reliability.fleet import Observed, fleet_parts
from maintenance.refits.sections.reliability.machines import by_age, by_model, machines
from maintenance.refits.sections.reliability.parts import part
from maintenance.refits.sections.reliability.repairs import repair_times
from maintenance.refits.sections.reliability.subsystems import histories_of, subsystems

Assume = Callable[..., None]


def build(context: Context) -> Part:
    exposure, facts = context.exposure, context.inputs.machines
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    codes = [machine.code for machine in facts]
    observed = Observed(histories_of(exposure.intervals()), codes, exposure.in_service, context.fleet.machines_required)
    model = observed.model()
    metered = np.array([clock.first_reading is not None for clock in exposure.clocks])
    section = fleet_parts(observed, model, context.rng) | {
        "machines": part(machines, observed),
        "models": part(by_model, observed, [machine.model for machine in facts]),
        "age_groups": part(by_age, observed, metered),
        "repair_times": part(repair_times, context),
        "subsystems": part(subsystems, context, model),
    }
    context.assume("first_interval_left_out" if section["left_out"] else "first_interval_from_observation")
    if section["route"] == "power_law" and not metered.all():
        context.assume("age_from_observation")
    _assume_untested(section, context.assume)
    return section


def from_intervals(codes: Sequence[str], hours: Sequence[float], failed: Sequence[bool], assume: Assume) -> Part:
    """The section for a table without dates, which has no repair times, subsystems, models or meters."""
    names = sorted(set(codes))
    numbers = {name: number for number, name in enumerate(names)}
    recorded = Histories.of([numbers[code] for code in codes], hours, failed)
    if not recorded.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    if not recorded.hours.any():
        raise NotEnoughData("zero_times", "Every time is zero.")
    observed = Observed(recorded, names, np.ones(len(names), dtype=bool))
    section = fleet_parts(observed, observed.model(), np.random.default_rng(0)) | {"machines": part(machines, observed)}
    assume("intervals_from_new")
    if merged := recorded.failures - observed.histories.failures:
        assume("zero_intervals_merged", failures=merged)
    _assume_untested(section, assume)
    return section


def _assume_untested(section: Part, assume: Assume) -> None:
    if section["why"] == "untested":
        assume("trend_not_tested")
