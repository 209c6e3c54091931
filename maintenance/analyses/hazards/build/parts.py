"""The parts of the section that fail alone."""

import numpy as np

from analytics.hazards import outlook
from analytics.hazards.choice import Choice
from analytics.hazards.cox import cross_check
from analytics.hazards.diagnostics import cumulative_hazards
from analytics.hazards.effects import average_curves, baseline_shape, effects, rivals
from analytics.hazards.frames import model_name
from analytics.hazards.model import Estimate
from analytics.hazards.power_laws import compare_power_laws
from analytics.hazards.subject import Subject
from analytics.hazards.timelines import ages_now
from maintenance.analyses.hazards.result import (
    AverageCurves,
    Cox,
    Diagnostics,
    Effect,
    Frailties,
    FrailtyRow,
    GroupHazards,
    ModelCurves,
    PowerLaws,
    PowerLawTest,
    Rival,
    Rivals,
    WatchList,
    WatchRow,
)

HORIZONS_HOURS = [8, 50, 200]
_CURVE_POINTS = 40


def frailties(subject: Subject, choice: Choice) -> Frailties:
    rows = [FrailtyRow.of(row) for row in outlook.frailties(subject, choice)]
    return Frailties(differ=choice.machines_differ, theta=choice.shared.theta if choice.shared else 0, rows=rows)


def watch_list(subject: Subject, choice: Choice) -> WatchList:
    rows = [WatchRow.of(row) for row in outlook.risks(subject, choice, HORIZONS_HOURS)]
    return WatchList(horizons_hours=HORIZONS_HOURS, rows=rows)


def power_laws(subject: Subject) -> PowerLaws:
    machines, tests = compare_power_laws(subject.rows)
    return PowerLaws(machines=machines, tests=[PowerLawTest.of(test) for test in tests])


def candidates(choice: Choice) -> Rivals:
    rows = [
        Rival(
            model=model_name(choice.kind if found.model.timed else "PHM", bool(found.model.frailty)),
            baseline="weibull" if found.model.weibull else "exponential",
            frailty=found.model.frailty,
            shared=found.model.shared if found.model.frailty else None,
            theta=found.theta if found.model.frailty else None,
            log_likelihood=found.log_likelihood,
            aic=found.aic,
            chosen=found is choice.chosen,
        )
        for found in rivals(choice)
    ]
    return Rivals(rows=rows)


def curves(subject: Subject, choice: Choice) -> AverageCurves:
    rows = subject.rows
    start = float(np.nanmedian(ages_now(rows, len(subject.codes))[0])) if subject.by_age else 0.0
    longest = np.quantile((rows.stop_age - rows.repaired_age)[rows.failed], 0.97)
    hours = np.linspace(0, longest, _CURVE_POINTS + 1)[1:]

    def of(found: Estimate, name: str) -> ModelCurves:
        reliability, hazard = average_curves(found, start, hours)
        return ModelCurves(
            model=name,
            theta=found.theta,
            shape=baseline_shape(found)[0],
            log_likelihood=found.log_likelihood,
            effects=[Effect.of(row) for row in effects(found, choice.kept)],
            reliability=reliability.tolist(),
            hazard=hazard.tolist(),
        )

    frail = choice.chosen if choice.chosen.theta else choice.shared or choice.unshared
    return AverageCurves(
        start_hours=start,
        hours=hours.tolist(),
        without_frailty=of(choice.chosen.without_frailty, choice.kind),
        with_frailty=of(frail, model_name(choice.kind, heterogeneous=True)) if frail else None,
    )


def diagnostics(choice: Choice) -> Diagnostics:
    hours, groups = cumulative_hazards(choice.chosen, choice.kept)
    by_name = {name: [GroupHazards.of(group) for group in each] for name, each in groups.items() if name is not None}
    return Diagnostics(hours=hours.tolist(), fleet=GroupHazards.of(groups[None][0]), covariates=by_name)


def cox(choice: Choice) -> Cox:
    model = choice.chosen.model
    checked = cross_check(model.spells, model.columns, np.random.default_rng(0))
    return Cox.of(checked, sampled=checked.failures < model.spells.failures)
