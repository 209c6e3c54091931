"""Builds the reliability section, from dated records or from a table of intervals."""

import numpy as np

from analytics.errors import NotEnoughData
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability.build.fleet import fleet_parts
from maintenance.analyses.reliability.build.machines import by_age, by_model
from maintenance.analyses.reliability.build.observed import of_records, of_table
from maintenance.analyses.reliability.build.repairs import repair_times
from maintenance.analyses.reliability.build.samples import KEY
from maintenance.analyses.reliability.build.subsystems import by_subsystem
from maintenance.analyses.reliability.result import Reliability
from maintenance.refits.context import Context, Draft, TableContext
from maintenance.refits.parts import part


def build(context: Context) -> Reliability:
    if not context.kpis.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    observed = context.once(of_records)
    section = Reliability.of(
        fleet_parts(observed, context.result(Hazards), context.rng),
        models=part(by_model, observed, [machine.model for machine in context.inputs.machines], section=KEY),
        age_groups=part(by_age, observed, section=KEY),
        repair_times=part(repair_times, context, section=KEY),
        subsystems=part(by_subsystem, context, observed.model, section=KEY),
    )
    context.assume("first_interval_left_out" if section.left_out else "first_interval_from_observation")
    if section.route == "power_law" and observed.unmetered.any():
        context.assume("age_from_observation")
    return _assuming_untested(section, context)


def from_table(context: TableContext) -> Reliability:
    observed = context.once(of_table)
    if not observed.recorded.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    if not observed.recorded.hours.any():
        raise NotEnoughData("zero_times", "Every time is zero.")
    section = fleet_parts(observed, context.result(Hazards), np.random.default_rng(0))
    context.assume("intervals_from_new")
    if merged := observed.recorded.failures - observed.histories.failures:
        context.assume("zero_intervals_merged", failures=merged)
    return _assuming_untested(section, context)


def _assuming_untested(section: Reliability, draft: Draft) -> Reliability:
    if section.why == "untested":
        draft.assume("trend_not_tested")
    return section
