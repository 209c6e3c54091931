"""The parts by which an engineer judges the chosen model: its rivals, its curves and its residuals."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from analytics.errors import NotEnoughData
from analytics.hazards.choice import Choice
from analytics.hazards.cox import cross_check
from analytics.hazards.diagnostics import cumulative_hazards
from analytics.hazards.equation import survival
from analytics.hazards.frames import model_name
from analytics.hazards.model import Estimate, estimate
from analytics.hazards.timelines import ages_now
from maintenance.refits.sections.hazards.subject import Subject

_CURVE_POINTS = 40


def candidates(choice: Choice) -> dict[str, Any]:
    """The kept covariates under each frailty and baseline, and without their time terms. Failed fits are left out."""
    chosen = choice.chosen
    gammas = [found for found in (choice.shared, choice.unshared) if found]
    models = [replace(found.model, frailty="inverse_gaussian") for found in gammas]
    if chosen.model.timed:
        models += [replace(found.model, timed=()) for found in (chosen.without_frailty, *gammas[:1])]
    else:
        models.append(replace(chosen.model, weibull=False))
    fits = [chosen.without_frailty, *gammas]
    for model in models:
        with suppress(NotEnoughData):
            fits.append(estimate(model, near=chosen))
    rows = [
        {
            "model": model_name(choice.kind if found.model.timed else "PHM", bool(found.model.frailty)),
            "baseline": "weibull" if found.model.weibull else "exponential",
            "frailty": found.model.frailty,
            "shared": found.model.shared if found.model.frailty else None,
            "theta": found.theta if found.model.frailty else None,
            "log_likelihood": found.log_likelihood,
            "aic": found.aic,
            "chosen": found is chosen,
        }
        for found in fits
    ]
    return {"rows": rows}


def curves(subject: Subject, choice: Choice) -> dict[str, Any]:
    """At average conditions: from a repair, or on the age scale from the fleet's median age."""
    start = float(np.nanmedian(ages_now(subject.rows, len(subject.codes))[0])) if subject.by_age else 0.0
    rows = subject.rows
    longest = np.quantile((rows.stop_age - rows.repaired_age)[rows.failed], 0.97)
    hours = np.linspace(0, longest, _CURVE_POINTS + 1)[1:]

    def of(found: Estimate) -> dict[str, Any]:
        cumulative = found.equation.cumulative({}, start, hours)[0]
        hazard = found.equation.hazard({}, start + hours) / (1 + found.theta * cumulative)
        return {"reliability": survival(cumulative, found.theta), "hazard": hazard, "theta": found.theta}

    frail = choice.chosen if choice.chosen.theta else choice.shared or choice.unshared
    return {
        "start_hours": start,
        "hours": hours,
        "without_frailty": of(choice.chosen.without_frailty) | {"model": choice.kind},
        "with_frailty": frail and of(frail) | {"model": model_name(choice.kind, heterogeneous=True)},
    }


def diagnostics(choice: Choice) -> dict[str, Any]:
    hours, groups = cumulative_hazards(choice.chosen, choice.kept)
    return {"hours": hours, "fleet": groups.pop(None)[0], "covariates": groups}


def cox(choice: Choice) -> dict[str, Any]:
    model = choice.chosen.model
    checked = cross_check(model.spells, model.columns, np.random.default_rng(0))
    return vars(checked) | {"sampled": checked.failures < model.spells.failures}
