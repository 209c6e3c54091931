"""The tables and charts of the Conditions tab."""

from django.utils.translation import gettext as _

from maintenance.analyses.hazards.page import checks, curves, effects, machines
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.words.effects import effect_sentences, why_no_effects
from maintenance.analyses.hazards.words.machines import theta_warning, verdict
from maintenance.analyses.hazards.words.names import MODELS
from maintenance.analyses.hazards.words.trail import left_out, steps
from maintenance.localization.templatetags.quantities import number
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.refits.types import Interval, Refusal
from maintenance.reports.components import Table, Tile, as_stoppages, term

_ON_OVERVIEW = 3


def overview(found: Hazards, report: Report) -> Variables:
    sentences = effect_sentences(found)
    return {
        "sentences": sentences[:_ON_OVERVIEW],
        "no_effects": "" if sentences else why_no_effects(found),
        "verdict": verdict(found),
    }


def section(found: Hazards, report: Report) -> Variables:
    reduced = len(found.full_model) > len(found.effects)
    parts = (found.frailties, found.cox, found.power_laws, found.candidates, found.curves, found.diagnostics)
    return overview(found, report) | {
        "sentences": effect_sentences(found),
        "left_out": left_out(found),
        "forest": effects.forest(found),
        "theta_warning": theta_warning(found),
        "frailties": machines.frailty_figure(found),
        "watch": machines.watch_table(found),
        "tiles": _tiles(found),
        "steps": steps(found),
        "coefficients": effects.coefficients(
            found, found.effects, _("Coefficients of the chosen model"), found.cox or None
        ),
        "full_model": reduced and effects.coefficients(found, found.full_model, _("With every covariate")),
        "side_by_side": effects.side_by_side(found),
        "candidates": checks.candidates_table(found),
        "proportionality": checks.proportionality_table(found),
        "power_laws": checks.power_law_table(found),
        "curves": curves.model_curves(found),
        "check_plots": curves.check_plots(found),
        "unavailable": [each for each in parts if isinstance(each, Refusal)],
    }


def tables(found: Hazards, report: Report) -> list[Table | None]:
    if (found.effects or found.theta) and (compared := effects.side_by_side(found)):
        return [compared, curves.model_curves(found)[0].table]
    return [effects.coefficients(found, found.effects, _("Coefficients of the chosen model"))]


def _tiles(found: Hazards) -> list[Tile]:
    def likely(interval: Interval | None) -> str:
        sentence = _("Likely between %(low)s and %(high)s")
        return sentence % {"low": number(interval[0]), "high": number(interval[1])} if interval else ""

    counts = {"machines": number(found.machines), "rows": number(found.risk_rows)}
    return [
        Tile(_("Model"), found.model, str(MODELS[found.model])),
        Tile(term("theta"), number(found.theta), likely(found.theta_interval)),
        Tile(_("Baseline shape"), number(found.shape), likely(found.shape_interval)),
        Tile(
            as_stoppages(_("Failures")),
            number(found.failures),
            _("Machines: %(machines)s; rows at risk: %(rows)s") % counts,
        ),
    ]
