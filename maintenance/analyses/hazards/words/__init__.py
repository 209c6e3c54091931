"""What the hazard models found, in sentences."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.effects import effect_sentences, why_no_effects
from maintenance.analyses.hazards.words.machines import to_watch, verdict
from maintenance.refits.analysis import Action, Terms
from maintenance.refits.report import Report

TERMS: Terms = {
    "frailty": (_("Frailty"), _("How often a machine fails, as a multiple of what its recorded conditions explain.")),
    "hazard_ratio": (
        _("Hazard ratio"),
        _("What a condition multiplies the failure rate by, other things being equal."),
    ),
    "theta": ("θ", _("The variance of the frailties. At 0, machines differ only by their recorded conditions.")),
}


def findings(section: Hazards, report: Report) -> list[str]:
    said = [f"{each.change} — {each.effect} {each.note}".strip() for each in effect_sentences(section)]
    ending = gettext("These are associations in the records, not proof of cause.") if said else why_no_effects(section)
    return [*said, ending, verdict(section)]


def actions(section: Hazards, report: Report) -> list[Action]:
    return [Action("machines", text, reason, gettext("See the evidence")) for text, reason in to_watch(section)]
