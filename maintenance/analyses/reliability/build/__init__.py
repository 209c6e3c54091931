"""Builds the reliability section, from dated records or from a table without dates."""

from analytics.errors import NotEnoughData
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.reliability.build import repairs, subsystems
from maintenance.analyses.reliability.build.fleet import fleet_parts
from maintenance.analyses.reliability.build.machines import by_age, by_model
from maintenance.analyses.reliability.build.observed import of_records, of_table
from maintenance.analyses.reliability.build.samples import KEY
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
        repair_times=part(repairs.repair_times, context, section=KEY),
        subsystems=part(subsystems.by_subsystem, context, observed.model, section=KEY),
    )
    context.assume("first_interval_left_out" if section.left_out else "first_interval_from_observation")
    if section.route == "power_law" and observed.unmetered.any():
        context.assume("age_from_observation")
    return _assuming_untested(section, context)


def from_table(context: TableContext) -> Reliability | None:
    table = context.table
    if table.times is None:
        return None
    if not table.totals.failures:
        raise NotEnoughData("no_failures", "No failure is recorded.")
    if not any(table.times.hours):
        raise NotEnoughData("zero_times", "Every time is zero.")
    observed = context.once(of_table)
    models = [table.models.get(code, "") for code in observed.codes]
    section = Reliability.of(
        fleet_parts(observed, context.result(Hazards), context.rng),
        models=part(by_model, observed, models, section=KEY) if table.models else None,
        age_groups=part(by_age, observed, section=KEY) if len(observed.codes) > 1 else None,
        repair_times=part(repairs.of_jobs, table.jobs, context, section=KEY) if table.jobs else None,
        subsystems=part(subsystems.of_table, context, observed.model, section=KEY) if table.subsystems else None,
        severities=subsystems.table_fits(table.by_severity) if table.by_severity else None,
    )
    if section.left_out:
        context.assume("first_interval_left_out")
    if merged := observed.recorded.failures - observed.histories.failures:
        context.assume("zero_intervals_merged", failures=merged)
    if section.age_groups and not table.times.first_ages and observed.recorded.failed[observed.recorded.last].all():
        context.assume("ages_end_at_failures")
    if not table.ordered:
        context.assume("order_unknown")
        return section
    if table.shape == "intervals" and not table.times.first_ages:
        context.assume("intervals_from_new")
    return _assuming_untested(section, context)


def _assuming_untested(section: Reliability, draft: Draft) -> Reliability:
    if section.why == "untested":
        draft.assume("trend_not_tested")
    return section
