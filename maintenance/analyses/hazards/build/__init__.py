"""Builds the hazards section, from dated records or from a table without dates."""

from analytics.hazards.choice import Choice, choose, require_failures
from analytics.hazards.effects import baseline_shape, effects, theta_interval
from analytics.hazards.subject import Subject, of_intervals
from analytics.recurrence.routes import order_unknown
from maintenance.analyses.hazards.build import parts
from maintenance.analyses.hazards.build.records import from_records
from maintenance.analyses.hazards.result import (
    ChoiceStep,
    CovariateFacts,
    Effect,
    Hazards,
    SchoenfeldTest,
    StoredEquation,
)
from maintenance.analyses.hazards.words.caveats import ENOUGH_FOR_THETA
from maintenance.analyses.reliability.build.observed import of_records, of_table
from maintenance.refits.context import Context, Draft, TableContext
from maintenance.refits.parts import lacking, part


def build(context: Context) -> Hazards:
    require_failures(int(context.exposure.intervals().failed.sum()) if context.kpis.failures else 0)
    return analyse(from_records(context, context.once(of_records).model.route.name == "power_law"), context)


def from_table(context: TableContext) -> Hazards | None:
    table = context.table
    if (times := table.times) is None:
        return None
    require_failures(sum(failed and hours > 0 for hours, failed in zip(times.hours, times.failed, strict=True)))
    by_age = context.once(of_table).model.route.name == "power_law"
    subject = of_intervals(times.machines, times.hours, times.failed, table.covariates, by_age, times.first_ages)
    section = analyse(subject, context)
    # Without an order, no row is a machine's present.
    return section if table.ordered else Hazards.of(section, watch_list=lacking(order_unknown()))


def analyse(subject: Subject, draft: Draft) -> Hazards:
    choice = choose(subject.rows, subject.by_age)
    chosen, spells = choice.chosen, choice.chosen.model.spells
    kept = [Effect.of(row) for row in effects(chosen, choice.kept)]
    shape, shape_interval = baseline_shape(chosen)
    _state_assumptions(choice, draft)
    return Hazards(
        model=choice.name,
        theta=chosen.theta if choice.shared or chosen.theta else None,
        theta_interval=theta_interval(chosen),
        frailty=("shared" if chosen.model.shared else "unshared") if chosen.theta else None,
        hazard_ratios={row.name: row.hazard_ratio for row in kept},
        time_scale="age" if subject.by_age else "since_repair",
        shape=shape,
        shape_interval=shape_interval,
        log_likelihood=chosen.log_likelihood,
        machines=spells.machines,
        failures=spells.failures,
        risk_rows=len(spells),
        covariates=_covariates(subject, choice),
        effects=kept,
        full_model=[Effect.of(row) for row in effects(choice.full, choice.terms)],
        proportionality=[SchoenfeldTest.of(test) for test in choice.proportionality],
        trail=[ChoiceStep.of(step) for step in choice.trail],
        equation=StoredEquation.of(chosen.equation),
        frailties=part(parts.frailties, subject, choice),
        watch_list=part(parts.watch_list, subject, choice),
        power_laws=part(parts.power_laws, subject) if subject.by_age else None,
        candidates=part(parts.candidates, choice),
        curves=part(parts.curves, subject, choice),
        diagnostics=part(parts.diagnostics, choice),
        cox=part(parts.cox, choice) if kept else None,
    )


def _covariates(subject: Subject, choice: Choice) -> dict[str, CovariateFacts]:
    units = subject.units
    described = {
        each.name: CovariateFacts(
            source=each.source, built_in=each.name not in units, unit=units.get(each.name, ""), kept=False
        )
        for each in subject.rows.covariates
    }
    for term in choice.terms:
        facts = CovariateFacts.of(described[term.name], kept=term in choice.kept, missing_share=term.missing_share)
        if term.reference is None:
            described[term.name] = CovariateFacts.of(
                facts, limits=term.limits, mean=term.columns[0].centre, step=term.step
            )
        else:
            described[term.name] = CovariateFacts.of(facts, levels=term.covariate.levels, merged=term.merged)
    return described


def _state_assumptions(choice: Choice, draft: Draft) -> None:
    if choice.kept:
        draft.assume("hazard_ratios_are_associations")
    if choice.machines_differ and (count := choice.chosen.model.spells.machines) < ENOUGH_FOR_THETA:
        draft.assume("few_machines_for_theta", count=count)
    if any(term.covariate.source == "failure" for term in choice.kept):
        draft.assume("conditions_on_failures")
    if gaps := [term.missing_share for term in choice.kept if term.missing_share >= 0.005]:
        draft.assume("conditions_missing", percent=round(100 * max(gaps), 1))
