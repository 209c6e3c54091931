"""Hazard ratios as sentences."""

import math
from typing import NamedTuple

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.result import CovariateFacts, Effect, Hazards
from maintenance.analyses.hazards.words.names import column_name, covariate_name, level_name, own
from maintenance.localization.templatetags.quantities import about, number, percent, unit


class EffectWords(NamedTuple):
    change: str
    effect: str
    note: str  # What weakens the evidence.


def effect_sentences(section: Hazards) -> list[EffectWords]:
    return [
        EffectWords(change_name(section, row), _effect(*step_ratios(section, row)), _note(section, row))
        for row in strongest_first(section)
    ]


def why_no_effects(section: Hazards) -> str:
    if any(not facts.built_in for facts in section.covariates.values()):
        return _("None of the recorded conditions shows a clear link with failures so far.")
    return _("No conditions are recorded. Record weather, road, load or shift to learn which go with more failures.")


def strongest_first(section: Hazards) -> list[Effect]:
    return sorted(section.effects, key=lambda row: -abs(math.log(step_ratios(section, row)[0])))


def step_ratios(section: Hazards, row: Effect) -> list[float]:
    """For an ordinary step of the covariate: the estimate, then the ends of its interval."""
    step = section.covariates[row.covariate].step or 1
    values = (row.coefficient, *row.coefficient_interval)
    return [math.exp(max(-20, min(step * value, 20))) for value in values]


def is_flag(facts: CovariateFacts) -> bool:
    return facts.limits == (0, 1) and facts.step == 1


def change_name(section: Hazards, row: Effect) -> str:
    name, facts = covariate_name(section, row.covariate), section.covariates[row.covariate]
    if row.level is not None and facts.levels:
        reference = level_name(section, row.covariate, facts.levels[0])
        return _("%(condition)s, against %(reference)s") % {
            "condition": column_name(section, row),
            "reference": reference,
        }
    if is_flag(facts):
        return name if facts.built_in else _("%(covariate)s: 1, against 0") % {"covariate": name}
    if facts.built_in and row.covariate == "machine_age":
        return _("machine age, each %(hours)s h more") % {"hours": number(1000 * (facts.step or 1))}
    return _("%(covariate)s, each %(step)s more") % {"covariate": name, "step": own(unit(facts.step, facts.unit))}


def _effect(ratio: float, low: float, high: float) -> str:
    if low < 1 < high:
        sentence = _("no clear difference: anywhere from %(fewer)s fewer failures to %(more)s more.")
        return sentence % {"fewer": percent(1 - low), "more": percent(high - 1)}
    if ratio >= 2:
        sentence = _("%(ratio)s times as many failures, likely between %(low)s and %(high)s times.")
        return sentence % {"ratio": about(ratio), "low": about(low), "high": about(high)}
    if ratio > 1:
        sentence = _("%(change)s more failures, likely between %(low)s and %(high)s.")
        return sentence % {"change": percent(ratio - 1), "low": percent(low - 1), "high": percent(high - 1)}
    sentence = _("%(change)s fewer failures, likely between %(low)s and %(high)s.")
    return sentence % {"change": percent(1 - ratio), "low": percent(1 - high), "high": percent(1 - low)}


def _note(section: Hazards, row: Effect) -> str:
    facts, notes = section.covariates[row.covariate], []
    if row.time_coefficient is not None:
        if row.time_coefficient > 0:
            sentence = _("That is at %(hours)s h. The ratio is lower before then, and higher after.")
        else:
            sentence = _("That is at %(hours)s h. The ratio is higher before then, and lower after.")
        notes.append(sentence % {"hours": about(section.equation.reference_hours)})
    if facts.source == "failure":
        notes.append(_("Weaker evidence: it was recorded only when machines failed."))
    if (facts.missing_share or 0) >= 0.005:
        notes.append(_("Unknown for %(share)s of the hours.") % {"share": percent(facts.missing_share)})
    return " ".join(notes)
