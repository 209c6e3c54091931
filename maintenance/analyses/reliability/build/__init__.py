"""Builds the reliability section, from dated records or from a table of intervals."""

import numpy as np

from analytics.errors import NotEnoughData
from analytics.recurrence.histories import Histories
from maintenance.analyses.reliability.build.fleet import fleet_parts
from maintenance.analyses.reliability.build.machines import Observed, by_age, by_model
from maintenance.analyses.reliability.build.repairs import repair_times
from maintenance.analyses.reliability.build.samples import KEY
from maintenance.analyses.reliability.build.subsystems import by_subsystem, histories_of
from maintenance.analyses.reliability.result import Reliability
from maintenance.refits.context import Context, Draft, TableContext
from maintenance.refits.parts import part


def build(context: Context) -> Reliability:
    exposure, facts = context.exposure, context.inputs.machines
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    codes = [machine.code for machine in facts]
    observed = Observed(histories_of(exposure.intervals()), codes, exposure.in_service, context.fleet.machines_required)
    model = observed.model()
    metered = np.array([clock.first_reading is not None for clock in exposure.clocks])
    section = Reliability.of(
        fleet_parts(observed, model, context.rng),
        models=part(by_model, observed, [machine.model for machine in facts], section=KEY),
        age_groups=part(by_age, observed, metered, section=KEY),
        repair_times=part(repair_times, context, section=KEY),
        subsystems=part(by_subsystem, context, model, section=KEY),
    )
    context.assume("first_interval_left_out" if section.left_out else "first_interval_from_observation")
    if section.route == "power_law" and not metered.all():
        context.assume("age_from_observation")
    return _assuming_untested(section, context)


def from_table(context: TableContext) -> Reliability:
    table = context.table
    names = sorted(set(table.machines))
    numbers = {name: number for number, name in enumerate(names)}
    recorded = Histories.of([numbers[code] for code in table.machines], table.hours, table.failed)
    if not recorded.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    if not recorded.hours.any():
        raise NotEnoughData("zero_times", "Every time is zero.")
    observed = Observed(recorded, names, np.ones(len(names), dtype=bool))
    section = fleet_parts(observed, observed.model(), np.random.default_rng(0))
    context.assume("intervals_from_new")
    if merged := recorded.failures - observed.histories.failures:
        context.assume("zero_intervals_merged", failures=merged)
    return _assuming_untested(section, context)


def _assuming_untested(section: Reliability, draft: Draft) -> Reliability:
    if section.why == "untested":
        draft.assume("trend_not_tested")
    return section
